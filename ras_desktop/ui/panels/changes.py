"""The "Who to tell" tab: how the plan differs from the letters and the route sheets that went out."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from PySide6.QtGui import QAction

from ras_desktop.day import Plan
from ras_desktop.ui import theme
from ras_desktop.ui.desk.model import Desk, State
from ras_desktop.ui.panels.findings import MOST_ROWS_WRAPPED
from ras_desktop.ui.panels.panel import Panel
from ras_desktop.ui.panels.table import Cell, Column, Table

_TELEPHONE = re.compile(r"\b(tel|mobile|mobiel|mobil|handy)\b|phone|telefo", re.IGNORECASE)


class Row(NamedTuple):
    who: str
    change: str
    is_carer: bool = False
    visit_id: str = ""
    address: str = ""
    telephone: str = ""


def rows_of(state: State) -> list[Row]:
    return list(_rows(state, state.plan)) if state.plan else []


def _telephones(state: State) -> dict[str, str]:
    """By client, from the list's own columns. The list still has the clients whose visits are cancelled."""
    listed = state.reading.day.visits if state.reading else ()
    return {
        visit.client.key: str(value).removesuffix(".0")
        for visit in (*listed, *state.day.visits)
        for heading, value in reversed(visit.extra)
        if value and _TELEPHONE.search(heading)
    }


def _rows(state: State, plan: Plan) -> Iterator[Row]:
    telephones = _telephones(state) if state.changes else {}
    for change in state.changes:
        visit_id = change.visit_id
        unplanned = visit_id in state.day.visit_by_id and visit_id not in plan.stop_by_visit
        advice = ", unless you find it a place. See To check" if unplanned else ""
        yield Row(
            change.client.name,
            change.description + advice,
            visit_id=visit_id,
            address=change.client.place.text,
            telephone=telephones.get(change.client.key, ""),
        )
    yield from (Row(change.carer, change.description, is_carer=True) for change in state.route_changes)


_COLUMNS: list[Column[Row]] = [
    Column(
        "Who", lambda row: Cell(row.who, icon=theme.icon("route" if row.is_carer else "letters", "muted"))
    ),
    Column("Is a", lambda row: Cell("Carer" if row.is_carer else "Client", tip=row.address)),
    Column("Telephone", lambda row: Cell(row.telephone)),
    Column("What to tell", lambda row: Cell(row.change)),
]


class ChangesPanel(Panel):
    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(desk)
        self.table = Table("Who to tell", _COLUMNS, lambda row: row)
        self.table.chosen.connect(self._lead_to)
        self.add_buttons(actions[name] for name in ("changed_letters", "changed_sheets", "mark_told"))
        self.body.addWidget(self.table)
        self.main_control = self.table

    def draw(self, new_day: bool) -> None:
        rows = rows_of(self.desk.state)
        self.table.wrap_rows(len(rows) <= MOST_ROWS_WRAPPED)
        self.table.show_rows(rows)
        self.table.show_columns(["Telephone"], any(row.telephone for row in rows))
        self.table.fit_columns((0, 1, 2))
        self.remark.setText("" if rows else "Everyone has been told.")

    def _lead_to(self, row: Row | None) -> None:
        if row and row.is_carer:
            self.desk.select_route(row.who)
        elif row:
            self.desk.select(row.visit_id)
