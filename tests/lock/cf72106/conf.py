project = "Stored by cf72106"
extensions = ["sphinx_testform"]
exclude_patterns = ["_build"]
latex_elements = {"papersize": "a4paper"}
