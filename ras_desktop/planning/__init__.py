"""A day to the solver's problem, and the solver's answer to a plan."""
