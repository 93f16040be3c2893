"""Readers that turn each kind of file into sheets of cells."""
