"""Decides which of an item's options may change places."""
