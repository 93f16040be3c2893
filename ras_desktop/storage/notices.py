"""Tells the planner of trouble with stored data, where that is no reason to stop the work."""

import sys
from collections.abc import Callable

_given: list[str] = []
_listener: Callable[[str], None] | None = None


def notify(message: str) -> None:
    """Gives each message once a run, to the listener or else to standard error. Any thread may call it."""
    if message in _given:
        return
    _given.append(message)
    if _listener:
        _listener(message)
    elif sys.stderr:
        print(message, file=sys.stderr)


def listen(listener: Callable[[str], None] | None) -> None:
    """The listener also gets the notices from before it was there: settings are read before any window."""
    global _listener
    _listener = listener
    if listener:
        for message in tuple(_given):
            listener(message)
