"""Moodle's question formats: Moodle XML, GIFT and Aiken."""
