"""CommonMark as item writers use it."""
