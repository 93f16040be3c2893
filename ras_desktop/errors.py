"""The failures that are not our faults, and that a planner can act on."""


class UserError(Exception):
    """Something the planner can put right. The message says what, where and how, in plain words.

    The message may name clients, so it is shown but never logged.
    """


class Cancelled(Exception):
    """The planner stopped a task that has no partial result to give."""
