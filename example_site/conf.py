project = "Grade 5 Assessments"
author = "An example for sphinx-testform"

extensions = ["sphinx_testform"]

exclude_patterns = ["_build", "tools"]
# The review page shows keys, so only a build with `-t review` reads it.
if "review" not in tags:  # noqa: F821 (Sphinx defines it)
    exclude_patterns.append("staff/review.rst")

html_theme = "alabaster"
html_theme_options = {"page_width": "1140px"}
html_show_copyright = False

latex_elements = {
    "pointsize": "11pt",
    "sphinxsetup": "hmargin=0.85in, vmargin=0.78in",  # room for 50 lines
    "preamble": r"\usepackage{mathptmx}",  # the same digits in formulas as in text
}
latex_documents = [("index", "assessments.tex", project, author, "howto")]
