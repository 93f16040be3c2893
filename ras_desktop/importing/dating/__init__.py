"""Which days a list holds, and which rows count on each."""
