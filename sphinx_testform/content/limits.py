"""Limits on item text, set well above real use."""

NESTING = 20
# The time that docutils takes grows with the square of each of these two.
RST_UNBROKEN_CHARACTERS = 2_000
RST_UNCLOSED_MARKS = 200
FORMULA_CHARACTERS = 5_000
FORMULA_DEPTH = 40
FORMULA_STYLE_DEPTH = 5
LONGEST_SPACE_EMS = 30
IMAGE_BYTES = 50 * 2**20
IMAGE_PIXELS = 80_000_000
IMAGE_POINTS = 5_000
