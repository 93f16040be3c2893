"""Keeps Python's cycle collector in the window's thread while other threads run.

The collector runs in whichever thread happens to allocate. If that is a worker, it destroys the Qt objects
it finds there, which crashes Qt. So while a worker runs, collection is started by a timer instead.
"""

import gc

from PySide6.QtCore import QCoreApplication, QTimer

_MILLISECONDS_BETWEEN_LOOKS = 250

_holders: set[int] = set()
_timer: QTimer | None = None


def hold(holder: object) -> None:
    """Until `release(holder)`, only the calling thread collects."""
    global _timer
    _holders.add(id(holder))
    if _timer is None:
        gc.disable()
        _timer = QTimer(QCoreApplication.instance())
        _timer.timeout.connect(_collect_young_objects)
        _timer.start(_MILLISECONDS_BETWEEN_LOOKS)


def release(holder: object) -> None:
    global _timer
    _holders.discard(id(holder))
    if _timer is not None and not _holders:
        _timer.stop()
        _timer.deleteLater()
        _timer = None
        gc.enable()


def _collect_young_objects() -> None:
    # A full collection would stall the window. It follows by itself once the workers are done.
    counts, limits = gc.get_count(), gc.get_threshold()
    if counts[0] > limits[0]:
        gc.collect(1 if counts[1] > limits[1] else 0)
