"""Adding a map, reviewing addresses on it, and drawing its streets."""
