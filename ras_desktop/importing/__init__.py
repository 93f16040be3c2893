"""Cells of any file to columns, to a day and its problems."""
