"""The review report and the answer key, for a project's own pages."""
