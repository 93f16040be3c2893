"""A day as the solver's problem, and the solver's schedule as a plan."""
