"""Selects, orders and pages items. `docs/architecture.md` is the map."""
