"""Limits on item text, set well above real use."""

# How deep lists, quotes and styles may be nested.
NESTING = 20

# The longest run of characters without a space, and the most marks such as * that are never
# closed. The time that docutils takes grows with the square of each of these two.
RST_UNBROKEN_CHARACTERS = 2_000
RST_UNCLOSED_MARKS = 200

# A formula's length, both as typed and with its macros expanded.
FORMULA_CHARACTERS = 5_000
# How deep a formula's groups and commands may be nested.
FORMULA_DEPTH = 40
# The same for the commands whose arguments TeX typesets several times (`SET_REPEATEDLY`).
FORMULA_STYLE_DEPTH = 5
# How many macros one formula may expand.
MACRO_EXPANSIONS = 1_000
# The longest length that a formula may give, as in \hspace{…} or \rule{…}{…}.
LONGEST_SPACE_EMS = 30

# The columns of a LaTeX tabular.
TABLE_COLUMNS = 40

# An image's file size, its pixel count, and its longer side when the writer gives it a size.
IMAGE_BYTES = 50 * 2**20
IMAGE_PIXELS = 80_000_000
IMAGE_POINTS = 5_000
