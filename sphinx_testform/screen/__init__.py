"""Forms in a browser: the computer form, and the preview of a paper form."""
