"""Checks TeX formulas against an allow-list, which is a grammar, and writes them in MathML.

`formula` is the way in. It hands `tokens` to the `parser`, which builds a `tree` and spells the
TeX in a standard way as it reads. `mathml` writes the tree for a browser.
"""
