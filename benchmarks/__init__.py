"""Times whole processes against the project's speed targets: `python -m benchmarks`."""
