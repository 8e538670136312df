"""Paper forms: measuring items with LaTeX, and printing and checking booklets."""
