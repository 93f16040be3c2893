"""Routing and appointment scheduling under random travel and visit times."""
