"""What is kept on this PC: prepared maps, and where the planner has put addresses."""
