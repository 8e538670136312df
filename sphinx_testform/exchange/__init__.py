"""Imports banks from other tools, and exports forms to other platforms.

A reader in `moodle/` or `qti/` turns each question into a draft (`drafts.py`), with a key from
`grading.py` and a type from `item_types.py`. `bank_document.py` writes the drafts as a YAML bank,
and `importing.py` runs these steps.
"""
