"""Runs TeX with a project's settings, and reads what it reports."""
