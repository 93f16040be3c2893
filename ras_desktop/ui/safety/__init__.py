"""Keeps the day through crashes and unexpected errors, and erases what is stored."""
