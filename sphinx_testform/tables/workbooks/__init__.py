"""Reads XLSX, XLS and ODS workbooks, each to the same table."""
