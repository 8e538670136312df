"""What every other folder may use: errors, diagnostics, limits and file helpers."""
