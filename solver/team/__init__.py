"""Many carers, windows, shifts and skills, on the same stochastic cost."""
