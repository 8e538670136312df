"""Decides which of an item's options may change places.

These heuristics are frozen: locked forms are verified against what they decide.
"""
