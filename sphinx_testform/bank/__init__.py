"""Reads bank files into a `Bank`."""
