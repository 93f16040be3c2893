"""The dialogs that open a list: the day, the columns, the problems, and past visits."""
