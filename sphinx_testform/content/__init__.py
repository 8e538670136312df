"""Item text in any markup, parsed to one small tree that each medium writes out."""
