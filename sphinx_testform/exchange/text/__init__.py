"""Turns the HTML, MathML and plain text of other tools into our Markdown."""
