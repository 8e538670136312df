"""Reads an item's fields from its joined row: options, key, parts and IRT parameters."""
