"""Tries texts in TeX before printing, to learn their heights and their faults."""
