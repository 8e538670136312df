"""Makes items and stimuli of joined rows, and reads options, keys, parts and IRT parameters."""
