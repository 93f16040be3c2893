"""The dialogs in which the planner changes a day."""
