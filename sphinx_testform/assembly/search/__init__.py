"""The search: local search finds forms, and models bound them. `schedule` has the order."""
