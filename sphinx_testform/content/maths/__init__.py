"""TeX formulas: the allow-list, as a grammar, and MathML."""
