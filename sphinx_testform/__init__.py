"""Assemble, page and print test forms from an item bank."""

__version__ = "0.1.0"
