"""Reads past visits, and learns durations and spreads from them."""
