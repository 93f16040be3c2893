"""Keeps a copy of unsaved work, and offers it again after a crash."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

from ras_desktop import APP_NAME
from ras_desktop.day import Week
from ras_desktop.day.words import counted
from ras_desktop.errors import UserError
from ras_desktop.storage.atomic import WriteError
from ras_desktop.storage.autosaves import Autosave, AutosaveSlot, abandoned_slots
from ras_desktop.storage.day_file import NewerVersionError
from ras_desktop.storage.notices import notify
from ras_desktop.ui.messages import ask, warn
from ras_desktop.ui.safety.errors import report_error
from ras_desktop.ui.worker import Worker

_TITLE = "Recover unsaved work"


class Autosaver(QObject):
    """One a window. It writes at most `delay_ms` after a change, beside the window's thread."""

    def __init__(self, parent: QObject | None = None, delay_ms: int = 2000) -> None:
        super().__init__(parent)
        self._slot: AutosaveSlot | None = None
        self._wanted: Autosave | None = None
        self._written: Autosave | None = None
        self._worker: Worker | None = None
        self._timer = QTimer(self, singleShot=True, interval=delay_ms)
        self._timer.timeout.connect(self._start_writing)

    def note(self, week: Week, path: Path | None) -> None:
        """Call at each unsaved change. `path` is where the planner last saved the day."""
        self._wanted = Autosave(week, path)
        if not self._timer.isActive():  # Not restarted, or steady editing would put it off for ever.
            self._timer.start()

    def flush(self) -> None:
        """Writes the last change before it returns."""
        self._settle()
        if self._wanted is not None and self._wanted is not self._written:
            self._write(self._wanted)

    def holds(self, week: Week) -> bool:
        """Whether this very week is what is on disk."""
        return self._written is not None and self._written.week is week

    def discard(self) -> None:
        """Removes the copy: the work is saved, or the planner has dropped it."""
        self._settle()
        self._wanted = self._written = None
        if self._slot:
            self._slot.clear()

    def close(self) -> None:
        """For a clean exit, after which there is nothing to recover."""
        self.discard()
        if self._slot:
            self._slot.release()

    def _start_writing(self) -> None:
        if self._worker:
            self._timer.start()
        elif (autosave := self._wanted) is not None:
            self._worker = Worker(lambda _task: self._write(autosave), self)
            self._worker.failed.connect(report_error)
            self._worker.done.connect(self._end_worker)
            self._worker.start()

    def _write(self, autosave: Autosave) -> None:
        self._slot = self._slot or AutosaveSlot()
        try:
            self._slot.write(autosave)
            self._written = autosave
        except WriteError as error:
            cause = str(error).replace(self._slot.file.name, "The copy")
            notify(
                f"No copy of your work can be kept in case of a crash, so save the day yourself.\n\n{cause}"
            )

    def _settle(self) -> None:
        self._timer.stop()
        self._end_worker()

    def _end_worker(self) -> None:
        if self._worker:
            self._worker.shut_down()
            self._worker.deleteLater()
            self._worker = None


def offer_recovery(parent: QWidget | None) -> Autosave | None:
    """Offers what crashed windows left, newest first, until one is taken. The others stay for later."""
    for slot in abandoned_slots():
        try:
            if autosave := _offer(parent, slot):
                _hand_over(parent, autosave, slot)
                return autosave
        finally:
            slot.release()
    return None


def _offer(parent: QWidget | None, slot: AutosaveSlot) -> Autosave | None:
    when = f"{slot.written_at():%Y-%m-%d at %H:%M}"
    try:
        autosave = slot.read()
    except NewerVersionError:
        return None  # That version offers it when it next starts.
    except UserError:
        slot.set_aside()
        warn(parent, _TITLE, f"The copy of unsaved work from {when} is damaged and cannot be recovered.")
        return None
    name = (autosave.path.name if autosave.path else autosave.week.days[0].day.name) or "A day without a name"
    days = autosave.week.days
    visits = counted(sum(len(each.day.visits) for each in days), "visit")
    visits += f" on {len(days)} days" if len(days) > 1 else ""
    content = f"{visits}, {'planned' if autosave.week.planned else 'not planned yet'}"
    text = f"{APP_NAME} closed before this work was saved:\n\n{name}\n{content}\nLast changed on {when}"
    answer = ask(parent, _TITLE, text, "Recover", "Delete it", cancel="Decide later")
    if answer == "Delete it":
        slot.clear()
    return autosave if answer == "Recover" else None


def _hand_over(parent: QWidget | None, autosave: Autosave, slot: AutosaveSlot) -> None:
    """The old copy goes only once the window has its own, so that a second crash loses nothing either."""
    autosaver = parent.findChild(Autosaver) if parent else None
    if autosaver:
        autosaver.note(autosave.week, autosave.path)
        autosaver.flush()
    if autosaver is None or autosaver.holds(autosave.week):
        slot.clear()
