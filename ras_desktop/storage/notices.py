"""Tells the planner of trouble with stored data, where that is no reason to stop the work."""

import logging

# Without a handler, as on the command line, Python prints these to standard error. They reach no file.
NOTICES = logging.getLogger("ras_desktop.notices")

_given: set[str] = set()


def notify(message: str) -> None:
    """Gives each message once a run. Any thread may call it."""
    if message not in _given:
        _given.add(message)
        NOTICES.warning(message)
