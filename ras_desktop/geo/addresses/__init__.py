"""From an address as it is written to a graded position."""
