"""Sends the plan out, and records who knows what. The exporting code loads on first use."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from ras_desktop.day import Day, Plan
from ras_desktop.day.briefing import assume_briefed, mark_briefed
from ras_desktop.day.promises import mark_promised
from ras_desktop.day.words import counted
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.advice import people_to_tell
from ras_desktop.ui.desk.model import State
from ras_desktop.ui.desk.notice import Notice, Step, Tone


class Exports:
    """All of these need a plan."""

    def __init__(self, steps: Steps) -> None:
        self._window, self._desk = steps.window, steps.desk
        self._last: Path | None = None

    @property
    def _plan(self) -> Plan:
        assert self._desk.plan is not None
        return self._desk.plan

    def _dated_day(self) -> Day:
        from ras_desktop.ui.exporting import flow

        if (day := flow.ensure_date(self._window, self._desk.day)) is None:
            raise Cancelled
        self._desk.change("setting the date", self._desk.state.with_day(day), self._desk.notice)
        return self._desk.day

    def _saved(self, what: str, path: Path, *steps: Step) -> Notice:
        self._last = path
        return Notice(f"{what} saved in {path.name}.", Tone.GOOD, (Step.OPEN_EXPORT, *steps))

    def open_last(self) -> None:
        if self._last and not QDesktopServices.openUrl(QUrl.fromLocalFile(self._last)):
            raise UserError(
                f"This PC has no program that opens {self._last.name}. It is in {self._last.parent}."
            )

    def workbook(self) -> None:
        from ras_desktop.ui.exporting import flow

        if path := flow.export_workbook(self._window, self._desk.day, self._plan):
            self._desk.say(
                self._saved("The plan is", path, *([] if self._desk.day.promises else [Step.LETTERS]))
            )

    def route_sheets(self, changed_only: bool = False) -> None:
        from ras_desktop.ui.exporting import flow

        state = self._desk.state
        carers: Collection[str] | None = state.carers_to_tell if changed_only else None
        if path := flow.export_route_sheets(self._window, state.day, self._plan, carers):
            notice = self._saved("The route sheets are", path)
            day = mark_briefed(state.day, self._plan, carers, on_paper=True)
            self._desk.change("handing out route sheets", state.with_day(day), notice)

    def calendars(self) -> None:
        from ras_desktop.ui.exporting import flow

        if folder := flow.export_calendars(self._window, self._dated_day(), self._plan):
            self._desk.say(self._saved("A calendar for each carer is", folder))

    def letters(self, changed_only: bool = False) -> None:
        from ras_desktop.ui.exporting import flow

        if issued := flow.issue_letters(self._window, self._dated_day(), self._plan, changed_only):
            state = self._told(issued.clients)
            what, still = f"Letters to {counted(len(issued.clients), 'client')} are", people_to_tell(state)
            made = self._saved(what, issued.saved) if issued.saved else Notice(f"{what} sent to the printer.")
            text = f"{made.text} Their times are now promised. {still}".strip()
            steps = (*made.steps, Step.SEE_CHANGES if still else Step.SAVE)
            self._desk.change("promising the times", state, Notice(text, Tone.GOOD, steps))

    def _told(self, clients: Collection[str] | None) -> State:
        """Carers know the routes of the first letters, until they are handed new ones."""
        state = self._desk.state
        return state.with_day(mark_promised(assume_briefed(state.day, self._plan), self._plan, clients))

    def mark_told(self) -> None:
        """For changes passed on by telephone."""
        state = self._told(None) if self._desk.day.promises else self._desk.state
        notice = Notice("Everyone is marked as told.", Tone.GOOD, (Step.UNDO,))
        self._desk.change(
            "marking everyone as told", state.with_day(mark_briefed(state.day, self._plan)), notice
        )
