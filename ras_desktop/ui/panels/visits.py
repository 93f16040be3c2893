"""The Visits tab."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import QLineEdit

from ras_desktop.day import Day, Plan, Source, Stop, Visit, clock
from ras_desktop.day.words import counted, sentence
from ras_desktop.ui import theme
from ras_desktop.ui.desk.model import Desk
from ras_desktop.ui.panels.panel import Panel
from ras_desktop.ui.panels.table import Cell, Column, Table, carer_dot
from ras_desktop.ui.views.details import clock_span

_SOURCES = {
    Source.GIVEN: "As given in the list, or typed.",
    Source.LEARNED: "Learned from past visits.",
    Source.ASSUMED: "Assumed, because the list does not say.",
}


class Row(NamedTuple):
    visit: Visit
    day: Day
    plan: Plan | None

    @property
    def stop(self) -> Stop | None:
        return self.plan.stop_by_visit.get(self.visit.id) if self.plan else None

    @property
    def crew(self) -> tuple[str, ...]:
        return self.plan.carers_by_visit.get(self.visit.id, ()) if self.plan else ()


class _Mark(NamedTuple):
    text: str
    icon: str
    colour: str
    meaning: str


def _marks(row: Row) -> Iterator[_Mark]:
    """The most pressing first."""
    visit, stop, plan = row.visit, row.stop, row.plan or Plan()
    if broken := [sentence(rule.message) for rule in plan.broken_rules if rule.visit_id == visit.id]:
        yield _Mark("Rule broken", "warning", "danger", "\n".join(broken))
    for left in () if stop else plan.unplanned:
        if left.visit_id == visit.id:
            yield _Mark("Unplanned", "error", "danger", sentence(left.reason))
    if stop and stop.likely_late:
        yield _Mark("Likely late", "late", "warning", f"Expected to start at about {clock(stop.start)}.")
    promise = row.day.promise_by_visit.get(visit.id)
    told = (
        f"The client was told {clock(promise.appointment)}, with {' and '.join(promise.carers)}."
        if promise
        else ""
    )
    kept = (
        promise and stop and (promise.appointment, set(promise.carers)) == (stop.appointment, set(row.crew))
    )
    if row.day.promises and not kept and (promise or stop):
        yield _Mark("To tell", "letters", "warning", told or "The client has not been told of this visit.")
    if pins := [*([] if visit.pinned_time is None else [clock(visit.pinned_time)]), *visit.pinned_carers]:
        yield _Mark("Pinned", "pin", "text", f"Pinned to {' and '.join(pins)}.")
    if kept:
        yield _Mark("Promised", "check", "accent", told)


def _status(row: Row) -> Cell:
    if not (marks := list(_marks(row))):
        return Cell()
    text = ", ".join(mark.text for mark in marks).capitalize()
    first, tip = marks[0], "\n".join(mark.meaning for mark in marks)
    urgency = ("danger", "warning", "text", "accent").index(first.colour)
    return Cell(text, urgency, first.colour, theme.icon(first.icon, first.colour), tip)


def _appointment(row: Row) -> Cell:
    if (stop := row.stop) is None:
        return Cell()
    tip = f"9 times in 10 the visit starts {clock_span(*stop.start_range)}."
    return Cell(clock(stop.appointment), stop.appointment, tip=tip)


def _carer(row: Row) -> Cell:
    if not row.crew:
        return Cell()
    return Cell(" and ".join(row.crew), icon=carer_dot(list(row.day.carer_by_name).index(row.crew[0])))


def _on_time(row: Row) -> Cell:
    stop = row.stop
    return (
        Cell(f"{stop.on_time:.0%}", stop.on_time, "warning" if stop.likely_late else "") if stop else Cell()
    )


def _wait(row: Row) -> Cell:
    return Cell(f"{row.stop.wait:.0f} min", row.stop.wait) if row.stop else Cell()


def _minutes(minutes: float, source: Source) -> Cell:
    text = f"{round(minutes, 1):g} min{'' if source is Source.GIVEN else f', {source}'}"
    return Cell(text, minutes, "muted" if source is Source.ASSUMED else "", tip=_SOURCES[source])


def _window(row: Row) -> Cell:
    visit = row.visit
    return Cell(clock_span(visit.earliest, visit.latest), visit.earliest or 0.0)


def _needs(row: Row) -> Cell:
    visit = row.visit
    carers = [
        *(f"prefers {name}" for name in visit.preferred_carers),
        *(f"not {n}" for n in visit.excluded_carers),
    ]
    return Cell(", ".join([*visit.skills, *["two carers"] * (visit.carers_needed > 1), *carers]))


_COLUMNS: list[Column[Row]] = [
    Column("Client", lambda row: Cell(row.visit.client.name)),
    Column("Appointment", _appointment),
    Column("Carer", _carer),
    Column("Status", _status, least_width=13),
    Column("On time", _on_time, "The chance of starting within 15 minutes of the appointment."),
    Column("Window", _window, "The earliest and the latest appointment time."),
    Column("Duration", lambda row: _minutes(row.visit.duration, row.visit.duration_source)),
    Column(
        "Spread",
        lambda row: _minutes(row.visit.spread, row.visit.spread_source),
        "How much shorter or longer the visit typically runs.",
    ),
    Column("Client waits", _wait, "Expected waiting after the appointment."),
    Column("Address", lambda row: Cell(row.visit.place.text)),
    Column("Needs", _needs),
    Column("Visit ID", lambda row: Cell(row.visit.id)),
    Column("Notes", lambda row: Cell(row.visit.notes)),
]
_PLAN_COLUMNS = ("Appointment", "Carer", "Status", "On time", "Client waits")
_SHOWN_IF_USED = [c for c in _COLUMNS if c.title in ("Window", "Address", "Needs", "Notes")]
_SEARCHED = [c for c in _COLUMNS if c.title not in ("On time", "Window", "Client waits")]


class VisitsPanel(Panel):
    visit_activated = Signal(str)
    menu_requested = Signal(str, str, QPoint)

    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(desk)
        self.search = QLineEdit(placeholderText="Search visits", clearButtonEnabled=True)
        self.search.setAccessibleName("Search visits")
        self.search.setFixedWidth(170)
        self.search.addAction(theme.icon("search", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_first)
        down = QShortcut(Qt.Key.Key_Down, self.search, context=Qt.ShortcutContext.WidgetShortcut)
        down.activated.connect(self._go_to_first)
        self.table = Table("Visits", _COLUMNS, lambda row: row.visit.id)
        self.table.addAction(actions["remove_visit"])
        self.table.chosen.connect(lambda row: desk.select(row.visit.id if row else ""))
        self.table.opened.connect(lambda row: self.visit_activated.emit(row.visit.id))
        self.table.menu_requested.connect(self._request_menu)
        self.bar.insertWidget(0, self.search)
        self.add_buttons(
            actions[name] for name in ("add_visit", "change_visit", "move_to", "pin", "remove_visit")
        )
        self.body.addWidget(self.table)
        self.main_control = self.table

    def refresh(self) -> None:
        super().refresh()
        self.table.select(self.desk.selected and self.desk.selected.id)

    def draw(self, new_day: bool) -> None:
        if new_day:
            self.search.clear()
        day, plan, only = self.desk.day, self.desk.shown_plan, self.desk.only_carers
        rows = everything = [Row(visit, day, plan) for visit in day.visits]
        if only is not None:
            rows = [row for row in rows if not row.crew or not only.isdisjoint(row.crew)]
        if words := self.search.text().casefold().split():
            rows = [row for row in rows if _matches(row, words)]
        self.table.show_rows(rows)
        self.table.show_columns(_PLAN_COLUMNS, plan is not None)
        for column in _SHOWN_IF_USED:
            self.table.show_columns([column.title], any(column.cell(row).text for row in everything))
        if new_day:
            self.table.fit_columns()
        elif not self.desk.planning:
            self.table.widen_columns(("Client", "Window", "Duration", "Spread", "Carer", "Status"))
        total = counted(len(day.visits), "visit")
        self.remark.setText(total if len(rows) == len(day.visits) else f"{len(rows)} of {total}")

    def _search(self) -> None:
        self.redraw()
        if self.table.selected_row() is None:
            self.table.rewind()

    def _go_to_first(self) -> None:
        if self.table.rows:
            self.desk.select(self.table.rows[0].visit.id)
            self.table.setFocus()

    def _request_menu(self, row: Row | None, where: QPoint) -> None:
        self.menu_requested.emit(row.visit.id if row else "", "", where)


def _matches(row: Row, words: list[str]) -> bool:
    text = " ".join(column.cell(row).text for column in _SEARCHED).casefold()
    return all(word in text for word in words)
