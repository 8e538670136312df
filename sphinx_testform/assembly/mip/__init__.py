"""The Pyomo models, which bound and prove, and the solvers that run them."""
