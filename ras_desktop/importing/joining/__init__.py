"""Puts the records together into days, and checks what no single row shows."""
