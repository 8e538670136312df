"""Locked forms as candidates meet them. Every output is written from this model."""
