"""Sends the plan out, and records who knows what. The exporting code loads on first use."""

import contextlib
import datetime
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from ras_desktop.day import Rule
from ras_desktop.day.words import counted
from ras_desktop.errors import Cancelled, UserError
from ras_desktop.office.changes import Change
from ras_desktop.office.changes.telling import TellByLetter, TellBySheet, TellByWord
from ras_desktop.office.changes.untelling import NotToldAfterAll
from ras_desktop.office.news import News
from ras_desktop.office.record.pages import Telling
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.advice import people_to_tell
from ras_desktop.ui.desk.notice import Notice, Step, Tone
from ras_desktop.ui.desk.state import State
from ras_desktop.ui.messages import ask

_MOST_NAMED = 8
_GO_ON = "Send it out all the same"


class Exports:
    """Documents cover every open day that has a plan."""

    def __init__(self, steps: Steps) -> None:
        self._window, self._desk = steps.window, steps.desk
        self._last: Path | None = None
        self._unticking: dict[str, NotToldAfterAll] = {}  # By person: takes back their last tick.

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

        week = self._desk.week
        if path := flow.export_workbook(self._window, week):
            promised = any(each.day.promises for each in week.days)
            self._desk.say(self._saved("The plan is", path, *([] if promised else [Step.LETTERS])))

    def route_sheets(self, changed_only: bool = False) -> None:
        from ras_desktop.exporting.settings import stored_settings
        from ras_desktop.ui.exporting import flow

        desk = self._desk
        self._check_exclusions()
        if issued := flow.issue_route_sheets(self._window, desk.week, changed_only):
            what = "rotas" if len(desk.week.planned) > 1 and not changed_only else "route sheets"
            change = TellBySheet(desk.dates, issued.people, stored_settings().sheet_columns)
            self._log(change, f"The {what} for {counted(len(issued.people), 'carer')} are", issued.saved)

    def calendars(self) -> None:
        from ras_desktop.office.keeping.earlier import LogCalendars, calendar_logs
        from ras_desktop.ui.exporting import flow

        desk = self._desk
        assert desk.office is not None
        before = calendar_logs(desk.office.record, desk.dates)
        logs = dict(before)
        try:
            folder = flow.export_calendars(self._window, desk.week, logs)
        finally:  # Some files may have been written before a failure.
            if logs != before:
                with self._saying_if_not_logged("Calendars are saved."):
                    desk.do(LogCalendars(logs))
        if folder:
            desk.say(self._saved("A calendar for each carer is", folder))

    def letters(self, changed_only: bool = False) -> None:
        from ras_desktop.ui.exporting import flow

        self._check_exclusions()
        if issued := flow.issue_letters(self._window, self._desk.week, changed_only):
            what = f"Letters to {counted(len(issued.people), 'client')} are"
            change = TellByLetter(self._desk.dates, issued.people)
            self._log(change, what, issued.saved, "Their times are now promised.")

    def _check_exclusions(self) -> None:
        """The list's own plan, or a move by hand, can send a carer whom the client will not let in."""
        broken = [rule for _, plan in self._desk.week.planned for rule in plan.broken_rules]
        messages = list(dict.fromkeys(each.message for each in broken if each.rule is Rule.EXCLUSION))
        text = "\n".join(
            (*messages[:_MOST_NAMED], "", "Press Plan first, or give the visit to another carer.")
        )
        if messages and ask(self._window, "An excluded carer", text, "Go back", _GO_ON) != _GO_ON:
            raise Cancelled

    def _log(self, change: Change, what: str, saved: Path | None, outcome: str = "") -> None:
        made = self._saved(what, saved) if saved else Notice(f"{what} sent to the printer.")

        def report(_: State, after: State) -> Notice:
            still = people_to_tell(after)
            has_sheets = any(route.on_paper for each in after.week.days for route in each.day.known_routes)
            steps = [Step.SEE_CHANGES] * bool(still) + [Step.ROUTE_SHEETS] * (not has_sheets)
            return Notice(
                " ".join(filter(None, (made.text, outcome, still))), Tone.GOOD, (*made.steps, *steps)
            )

        with self._saying_if_not_logged(made.text):
            self._desk.do(*self._desk.plans_not_stored(), change, report=report)

    @contextlib.contextmanager
    def _saying_if_not_logged(self, made: str) -> Iterator[None]:
        """The office's own message says that nothing has changed, but the documents are made."""
        try:
            yield
        except UserError as error:
            text = f"{made} The office could not log that, so it does not know that anyone was told."
            self._desk.say(Notice(text, Tone.WARNING))
            raise UserError(f"{text} Make them again when this is put right:\n\n{error}") from error

    def tick_off(self, news: News) -> None:
        """Logs that one client or carer has been told by telephone."""
        desk = self._desk
        assert desk.office is not None

        def report(_: State, after: State) -> Notice:
            if after.news:
                return Notice(f"{news.name} has been told. {counted(len(after.news), 'call')} to go.")
            return Notice(f"{news.name} has been told. That was the last call.", Tone.GOOD)

        way_back = NotToldAfterAll.before_telling(desk.office.record, news)
        desk.do(TellByWord(news.dates, {news.person}), report=report)
        self._unticking[news.person] = way_back

    def untick(self, telling: Telling) -> None:
        """For a line that was ticked by mistake."""
        change = self._unticking.get(telling.person)
        if (
            change is None
            or not self._desk.office
            or not change.takes_back(self._desk.office.record, telling)
        ):
            raise UserError(
                f"Only the last tick for {telling.name}, made since the program was started, can be taken "
                "back. If they have not been told this, ring them now."
            )
        notice = Notice(f"{telling.name} must be told after all.", Tone.WARNING)
        self._desk.do(change, report=lambda *_: notice)
        del self._unticking[telling.person]

    def mark_told(self) -> None:
        """For changes passed on by telephone."""
        news = self._desk.state.news
        question = f"Have all {len(news)} been told? The office logs that, and Undo does not take it back."
        if len(news) == 1 or ask(self._window, "Mark everyone as told", question, "They have been told"):
            dates: set[datetime.date] = {date for each in news for date in each.dates}
            change = TellByWord(sorted(dates), {each.person for each in news})
            self._desk.do(change, report=lambda *_: Notice("Everyone is marked as told.", Tone.GOOD))
