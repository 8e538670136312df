"""Items, their responses and the bank that holds them, whatever file they came from."""
