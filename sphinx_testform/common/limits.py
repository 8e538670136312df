"""Limits on input, set well above real use, so that a runaway file is refused quickly."""

# Banks and their items
ITEMS = 200_000
TEXT_CHARACTERS = 100_000  # In one text, such as a stem or a cell.
ID_CHARACTERS = 200
ITEM_LINES = 10_000  # The most that a cell may give as a number of lines.
PARTS = 26  # Of one item: as many as there are letters.

# Files and tables
FILE_BYTES = 200 * 2**20
WORKBOOK_UNPACKED_BYTES = 500 * 2**20
COLUMNS = 2_000
CELLS = 20_000_000
ROWS_ABOVE_HEADER = 50  # Titles and notes that may come before a table's header.

# YAML
YAML_DEPTH = 20
YAML_ALIASED_VALUES = 1_000_000  # The values that a document's aliases repeat, in all.

# Specs
SPEC_BYTES = 5 * 2**20
EXPRESSION_CHARACTERS = 100_000  # In one condition.
EXPRESSION_DEPTH = 50
FORM_LENGTH = 2_000
FORMS = 2_000
VERSIONS = 1_000
SECTIONS = 100
