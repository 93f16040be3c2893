"""The parts of the main window. Each shows the desk and reports what the planner asks for."""
