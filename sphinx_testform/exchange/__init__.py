"""Banks from other tools, and forms for other platforms."""
