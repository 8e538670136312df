"""The test spec: its schema, its expression language, and how it is read."""
