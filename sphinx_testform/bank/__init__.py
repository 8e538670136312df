"""Items and stimuli, and the readers that bring them in."""
