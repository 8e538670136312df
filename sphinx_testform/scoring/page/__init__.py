"""The page of results for staff: one HTML file that needs no other, and no script."""
