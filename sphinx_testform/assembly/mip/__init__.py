"""The Pyomo models. Importing any of them loads Pyomo, so the search does that late."""
