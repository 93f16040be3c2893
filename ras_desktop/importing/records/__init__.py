"""Rows to visits, carers, duties, settings and travel times."""
