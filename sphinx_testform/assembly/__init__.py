"""Bank, spec and heights in, forms out. No Sphinx, TeX or files. See docs/model.md."""
