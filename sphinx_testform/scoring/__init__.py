"""Scores candidates' responses against the locked forms, and works out item statistics."""
