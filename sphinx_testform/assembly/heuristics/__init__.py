"""Local searches. They find forms quickly and prove nothing."""
