project = "Quiz"
extensions = ["sphinx_testform"]
exclude_patterns = ["_build"]
latex_elements = {"preamble": r"\newcommand\testformletter[1]{(\the\numexpr`#1-64\relax)}"}
