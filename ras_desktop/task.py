"""What long work and whoever waits for it share: progress, partial results and the stop flag."""

import threading
import time
from collections.abc import Callable
from typing import Any

from ras_desktop.errors import Cancelled

_SECONDS_BETWEEN_REPORTS = 0.05


class Task:
    """Passed to long-running functions. `Task()` reports to nobody. Any thread may call `stop`."""

    def __init__(
        self,
        on_progress: Callable[[float | None, str], None] | None = None,
        on_partial: Callable[[Any], None] | None = None,
    ) -> None:
        self._on_progress = on_progress
        self._on_partial = on_partial
        self._stop = threading.Event()
        self._last_report = (0.0, "")

    def report(self, fraction: float | None, status: str) -> None:
        """Says how far the work is, from 0 to 1, or None if unknown. Repeats of a status are throttled."""
        now = time.monotonic()
        then, last_status = self._last_report
        if self._on_progress and (status != last_status or now - then >= _SECONDS_BETWEEN_REPORTS):
            self._last_report = (now, status)
            self._on_progress(fraction, status)

    @property
    def wants_partial(self) -> bool:
        """Whether anyone looks at partial results, so that it pays to make them."""
        return self._on_partial is not None

    def partial(self, result: Any) -> None:
        """Hands over the best result so far."""
        if self._on_partial:
            self._on_partial(result)

    def part(
        self, done: float, share: float, status: str, as_whole: Callable[[Any], Any] | None = None
    ) -> "Task":
        """A task for the `share` of this one that follows `done`. It stops when this one does.

        With `as_whole`, its partial results become this one's.
        """
        part = Task(lambda fraction, _: self.report(done + share * (fraction or 0.0), status))
        if as_whole and self.wants_partial:
            part._on_partial = lambda result: self.partial(as_whole(result))
        part._stop = self._stop
        return part

    def stop(self) -> None:
        self._stop.set()

    def stopped(self) -> bool:
        return self._stop.is_set()

    def check(self) -> None:
        """Raises `Cancelled` once a stop has been asked for."""
        if self.stopped():
            raise Cancelled
