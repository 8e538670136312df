"""The lock: the record of a test's forms, and of all that they were made from."""
