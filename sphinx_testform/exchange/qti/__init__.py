"""QTI items and packages, read and written."""
