"""How many digits of a computed number count. Machines differ in the last ones."""

# A solver's values, and the costs that rank choices, are rounded to these decimals, so that the
# same choice is made everywhere.
VALUE_DECIMALS = 6
COST_DECIMALS = 7
# A solver's value counts as whole if it is this near to a whole number.
INTEGER_TOLERANCE = 1e-5
