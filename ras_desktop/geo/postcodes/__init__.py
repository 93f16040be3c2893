"""Postcodes, and tables of their positions for where the map knows few."""
