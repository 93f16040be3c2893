"""The final times of given routes, and their figures, from the phase-type chain."""
