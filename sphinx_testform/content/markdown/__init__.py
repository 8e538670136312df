"""Parses CommonMark as item writers use it: with maths, some LaTeX, and no text lost."""
