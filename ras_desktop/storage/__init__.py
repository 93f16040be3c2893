"""What the program keeps on the PC, and how it writes without losing anything."""
