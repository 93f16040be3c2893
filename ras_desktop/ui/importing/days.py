"""Asks whether to plan all the days of a list, or which one."""

import datetime
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QDate, QSignalBlocker
from PySide6.QtWidgets import QDateEdit, QDialog, QHBoxLayout, QVBoxLayout, QWidget

from ras_desktop.day.week import MOST_DAYS
from ras_desktop.day.words import counted
from ras_desktop.importing.choices import Choices
from ras_desktop.importing.dating.choosing import on_or_after, tomorrow
from ras_desktop.importing.dating.days import label
from ras_desktop.importing.layout.occasions import When
from ras_desktop.importing.reading import Reading
from ras_desktop.ui.importing.buttons import closing_buttons
from ras_desktop.ui.importing.tables import TextModel, row_view
from ras_desktop.ui.importing.work import with_choices
from ras_desktop.ui.messages import label_for, temporary


class _Span(NamedTuple):
    title: str
    first: When | None
    days: int
    visits: int


class _OneStopDateEdit(QDateEdit):
    def focusNextPrevChild(self, forwards: bool) -> bool:
        """Tab leaves at once, and does not visit the day, the month and the year in turn."""
        return QWidget.focusNextPrevChild(self, forwards)


def ask_day(parent: QWidget | None, reading: Reading) -> Reading | None:
    with temporary(DayDialog(parent, reading)) as dialog:
        choices = dialog.answers() if dialog.exec() else None
    return with_choices(parent, reading, choices) if choices else None


def _together(reading: Reading) -> list[_Span]:
    """The whole list, or each of its weeks if it is too long for that."""
    days = reading.clues.of_visits if reading.clues else ()
    dates = [when for when in days if isinstance(when, datetime.date)]
    if len(days) <= MOST_DAYS:
        title = "The whole week" if len(days) <= 7 else f"All {len(days)} days"
        return [_Span(title, None, MOST_DAYS, sum(reading.days.values()))] * (len(days) > 1)
    weeks = (list(week) for _, week in groupby(dates, lambda date: date.isocalendar()[:2]))
    return [
        _Span(
            f"The week from {label(week[0])}",
            week[0],
            7 - week[0].weekday(),
            sum(reading.days[label(date)] for date in week),
        )
        for week in weeks
        if len(week) > 1
    ]


class DayDialog(QDialog):
    def __init__(self, parent: QWidget | None, reading: Reading) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose what to plan")
        self._choices, clues = reading.choices, reading.clues
        offered = clues.offered if clues else ()
        self._spans = [
            *_together(reading),
            *(_Span(label(day), day, 1, reading.days[label(day)]) for day in offered),
        ]
        model = TextModel(self, ("Days", "In the list"))
        model.show([(span.title, counted(span.visits, "visit")) for span in self._spans])
        self.view = row_view(model, "Days")
        self.view.setColumnWidth(0, 280)
        self.view.doubleClicked.connect(self.accept)
        # Planners plan ahead, so in a long list the first week or day that is not over is the likeliest.
        ahead = (
            not isinstance(s.first, datetime.date) or (s.first - tomorrow()).days + s.days > 0
            for s in self._spans
        )
        self.view.selectRow(next((line for line, is_ahead in enumerate(ahead) if is_ahead), 0))
        self._has_dates = not all(isinstance(day, int) for day in offered)
        first = (clues and clues.week_from) or on_or_after(tomorrow(), 0)
        self.week_from = _OneStopDateEdit(QDate(first.year, first.month, first.day), self)
        self.week_from.setCalendarPopup(True)
        self.week_from.setDisplayFormat("dddd d MMMM yyyy")
        self.week_from.setHidden(self._has_dates)
        self._is_told = bool(clues and clues.week_from)
        self.week_from.dateChanged.connect(self._keep_date)
        self.view.selectionModel().currentRowChanged.connect(self._suggest_date)
        buttons, _ = closing_buttons(self, "&Open")
        layout, dating = QVBoxLayout(self), QHBoxLayout()
        layout.addWidget(label_for("The list holds several days. &What do you want to plan?", self.view))
        layout.addWidget(self.view)
        if not self._has_dates:
            dating.addWidget(label_for("It has no dates. Plan &from:", self.week_from))
            dating.addWidget(self.week_from, 1)
            layout.addLayout(dating)
        layout.addWidget(buttons)
        self.view.setFocus()
        self.resize(460, 380)

    def _keep_date(self) -> None:
        self._is_told = True

    def _suggest_date(self) -> None:
        """Until the list or the planner names a week, a weekday is the next one to come."""
        if not self._is_told:
            day = self._spans[self.view.currentIndex().row()].first
            first = on_or_after(tomorrow(), day if isinstance(day, int) else 0)
            with QSignalBlocker(self.week_from):
                self.week_from.setDate(QDate(first.year, first.month, first.day))

    def answers(self) -> Choices:
        span, date = self._spans[self.view.currentIndex().row()], self.week_from.date()
        if self._has_dates:
            return replace(
                self._choices, day=None if span.first is None else label(span.first), span=span.days
            )
        first = datetime.date(date.year(), date.month(), date.day())
        return replace(
            self._choices,
            day=on_or_after(first, span.first) if isinstance(span.first, int) else first,
            span=span.days,
        )
