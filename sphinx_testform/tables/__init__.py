"""Reads CSV files and workbooks into tables of text, and writes CSV."""
