"""Writes text, passages and questions as LaTeX."""
