"""Sets a past plan beside what really happened."""
