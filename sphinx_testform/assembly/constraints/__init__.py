"""The few kinds of constraint that every rule compiles to. Each owns its behaviour."""
