"""The plan as an Excel workbook: the day, a summary, a sheet for mail merge and a sheet for each carer."""

import io
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from pathlib import Path

from openpyxl import Workbook

from ras_desktop import APP_NAME
from ras_desktop.day import Day, Plan, Route, Visit, clock, length_of_time
from ras_desktop.day.visit import CellValue
from ras_desktop.day.words import counted
from ras_desktop.exporting.itinerary import day_title, itinerary, partners, remarks, route_summary, routes_of
from ras_desktop.exporting.letters.mail_merge import mail_merge_table
from ras_desktop.exporting.letters.settings import stored_settings
from ras_desktop.exporting.names import sheet_names
from ras_desktop.exporting.progress import reporting
from ras_desktop.exporting.tables import CellFormat, RowLook, SheetColumn, TableWriter
from ras_desktop.storage.atomic import WriteError, write_atomically
from ras_desktop.task import Task

DAY, SUMMARY, NOT_PLANNED, MAIL_MERGE = "Day", "Summary", "Not planned", "Mail merge"

_ORDER = SheetColumn("Order", 7)
_MINUTES = SheetColumn("Duration (min)", 10)
_TRAVEL = SheetColumn("Travel (min)", 8, CellFormat.MINUTES)
_FIGURES = (
    _TRAVEL,
    SheetColumn("Expected idle (min)", 10, CellFormat.MINUTES),
    SheetColumn("Expected waiting (min)", 10, CellFormat.MINUTES),
    SheetColumn("Starts within 15 min", 9, CellFormat.CHANCE),
    SheetColumn("Likely start from", 10, CellFormat.TIME),
    SheetColumn("Likely start until", 10, CellFormat.TIME),
)
_RANGE_NOTE = "9 of 10 starts fall between “Likely start from” and “Likely start until”."


def write_workbook(
    day: Day, plan: Plan, path: Path, carers: Collection[str] | None = None, task: Task | None = None
) -> None:
    """With `carers`, only their routes and clients are written. Visits that are not planned always are."""
    routes = routes_of(plan, carers)
    book = _Book(day, plan, routes)
    book.add_day()
    book.add_summary()
    if plan.unplanned:
        book.add_not_planned()
    book.add_mail_merge()
    titles = sheet_names((route.carer for route in routes), (DAY, SUMMARY, NOT_PLANNED, MAIL_MERGE))
    for route, title in reporting(list(zip(routes, titles, strict=True)), task, "Writing the workbook"):
        book.add_route(route, title)

    content = io.BytesIO()
    try:
        book.workbook.save(content)
    except OSError as error:  # openpyxl builds each sheet in the folder for temporary files.
        raise WriteError(f"{path.name} could not be made: {error.strerror}. Is the disk full?") from error
    if task:
        task.check()
    write_atomically(path, content.getvalue())


class _Book:
    def __init__(self, day: Day, plan: Plan, routes: Sequence[Route]) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        self.workbook.properties.creator = APP_NAME
        self._day, self._plan, self._routes = day, plan, routes
        self._letters = stored_settings()
        self._paper = self._letters.stationery.excel_paper
        self._title = day_title(day)
        self._sheet: Callable[[str, Sequence[SheetColumn]], TableWriter] = partial(
            TableWriter, self.workbook, styles={}
        )

    def add_day(self) -> None:
        day, plan = self._day, self._plan
        own = _own_columns(day.visits)
        columns = [
            *(
                SheetColumn("Carer", 17),
                _ORDER,
                SheetColumn("Appointment", 14, CellFormat.TIME),
                SheetColumn("Client", 23),
            ),
            *(SheetColumn("Visit ID", 9), _MINUTES, *_FIGURES, SheetColumn("Remarks", 24)),
        ]
        rows: list[tuple[Visit, list[CellValue], RowLook, bool]] = []
        for route in self._routes:
            for order, stop in enumerate(route.stops, 1):
                visit = day.visit_by_id[stop.visit_id]
                said = [*remarks(plan, stop), *(f"Together with {n}" for n in partners(plan, stop, route))]
                values: list[CellValue] = [route.carer, order, stop.appointment, visit.client.name, visit.id]
                values += [visit.duration, stop.travel, stop.idle, stop.wait, stop.on_time, *stop.start_range]
                look = RowLook.WARNING if remarks(plan, stop) else RowLook.PLAIN
                rows.append((visit, [*values, "\n".join(said)], look, order == 1))
        for number, left in enumerate(plan.unplanned):
            visit = day.visit_by_id[left.visit_id]
            values = [None, None, "Not planned", visit.client.name, visit.id, visit.duration]
            rows.append(
                (visit, [*values, *[None] * len(_FIGURES), left.reason], RowLook.WARNING, number == 0)
            )

        sheet = self._sheet(DAY, [*columns, *_headed(own, columns)])
        sheet.add_header()
        for visit, values, look, first in rows:
            sheet.add_row([*values, *(column.get(visit.id) for column in own.values())], look, first)
        sheet.finish(f"{plan.travel_label} {self._title}", self._paper, fixed_columns=4)

    def add_summary(self) -> None:
        day, plan = self._day, self._plan
        columns = [
            *(SheetColumn("Carer", 26), SheetColumn("Visits", 7), SheetColumn("Leaves", 9, CellFormat.TIME)),
            *(SheetColumn("Break at", 9, CellFormat.TIME), SheetColumn("Break (min)", 8)),
            *(
                SheetColumn("Expected finish", 11, CellFormat.TIME),
                SheetColumn("Shift ends", 9, CellFormat.TIME),
            ),
            *(SheetColumn("Workload (h:mm)", 11, CellFormat.LENGTH), *_FIGURES[:3]),
            *(
                SheetColumn("Expected overtime (min)", 11, CellFormat.MINUTES),
                SheetColumn("Chance of overtime", 11, CellFormat.CHANCE),
            ),
        ]
        sheet = self._sheet(SUMMARY, columns)
        sheet.add_line(self._title or "The day", 16, bold=True)
        for sentence in _day_in_sentences(plan):
            sheet.add_line(sentence)
        if len(self._routes) < len(plan.routes):
            shown = f"{len(self._routes)} of the day's {len(plan.routes)} routes"
            sheet.add_line(f"This workbook holds {shown}.", bold=True)
        sheet.add_line("")
        sheet.add_header()
        for route in self._routes:
            rest = (route.rest.planned, route.rest.minutes) if route.rest else (None, None)
            times = (route.leave, *rest, route.finish, day.shifts[route.key][1].end)
            figures = (route.workload, route.travel, route.idle, sum(stop.wait for stop in route.stops))
            sheet.add_row(
                [route.carer, len(route.stops), *times, *figures, route.overtime, route.overtime_chance]
            )
        for carer in day.carers:
            if carer.name not in plan.routes_by_carer:
                sheet.add_row(
                    [carer.name, 0, "Free" if carer.absent_from is None else "Absent"], RowLook.ASIDE
                )
        sheet.add_line("")
        sheet.add_line(f"Workload is the expected time of care and travel. {_RANGE_NOTE}")
        sheet.finish(self._title, self._paper)

    def add_not_planned(self) -> None:
        columns = [
            SheetColumn("Visit ID", 10),
            SheetColumn("Client", 26),
            SheetColumn("Address", 34),
            _MINUTES,
        ]
        columns += [
            SheetColumn("Earliest", 10, CellFormat.TIME),
            SheetColumn("Latest", 10, CellFormat.TIME),
            SheetColumn("Reason", 56),
        ]
        sheet = self._sheet(NOT_PLANNED, columns)
        sheet.add_header()
        for left in self._plan.unplanned:
            v = self._day.visit_by_id[left.visit_id]
            sheet.add_row([v.id, v.client.name, v.place.text, v.duration, v.earliest, v.latest, left.reason])
        sheet.finish(f"{NOT_PLANNED} · {self._title}", self._paper, fixed_columns=0)

    def add_mail_merge(self) -> None:
        keys = {self._day.visit_by_id[s.visit_id].client.key for route in self._routes for s in route.stops}
        whole_day = len(self._routes) == len(self._plan.routes)
        headers, rows = mail_merge_table(self._day, self._plan, self._letters, None if whole_day else keys)
        widths = {"Client": 26, "Address": 28, "Date": 30, "Remarks": 50}
        sheet = self._sheet(MAIL_MERGE, [SheetColumn(header, widths.get(header, 16)) for header in headers])
        sheet.add_header()
        for row in rows:
            sheet.add_row(row)
        sheet.finish(self._title, self._paper)  # Word would list a filter as one more table.

    def add_route(self, route: Route, title: str) -> None:
        columns = [
            _ORDER,
            SheetColumn("Time", 8, CellFormat.TIME),
            SheetColumn("Client", 21),
            SheetColumn("Address", 24),
        ]
        sheet = self._sheet(title, [*columns, _MINUTES, *_FIGURES, SheetColumn("Remarks", 28)])
        sheet.add_line(" · ".join(filter(None, (route.carer, self._title))), 16, bold=True)
        sheet.add_line(route_summary(self._day, route))
        sheet.add_header()
        for entry in itinerary(self._day, self._plan, route):
            values: list[CellValue] = [entry.order, entry.time, entry.title, entry.where, entry.minutes]
            values.append(entry.travel)
            if stop := entry.stop:
                values += [stop.idle, stop.wait, stop.on_time, *stop.start_range, "\n".join(entry.details)]
            sheet.add_row(
                values, RowLook.ASIDE if not stop else RowLook.WARNING if stop.likely_late else RowLook.PLAIN
            )
        sheet.add_line(f"{_RANGE_NOTE} {self._plan.travel_label}".strip())
        sheet.finish(" · ".join(filter(None, (self._title, route.carer))), self._paper)


def _day_in_sentences(plan: Plan) -> list[str]:
    late = sum(stop.likely_late for stop in plan.stop_by_visit.values())
    sentences = [
        f"{counted(len(plan.stop_by_visit), 'visit')} planned for {counted(len(plan.routes), 'carer')}."
    ]
    if plan.unplanned:
        sentences.append(
            f"{counted(len(plan.unplanned), 'visit')} could not be planned: see “{NOT_PLANNED}”."
        )
    if plan.finish is not None:
        sentences.append(
            f"{plan.on_time:.0%} of visits are expected to start within 15 minutes of their appointment."
            + (f" Likely to be late: {counted(late, 'visit')}." if late else "")
        )
        totals = {
            "travel": plan.travel,
            "idle time": plan.idle,
            "waiting": plan.waiting,
            "overtime": plan.overtime,
        }
        expected = ", ".join(f"{name} {length_of_time(minutes)}" for name, minutes in totals.items())
        sentences.append(f"Expected in all: {expected}. Expected finish: {clock(plan.finish)}.")
    return [*sentences, plan.travel_label] if plan.travel_label else sentences


def _own_columns(visits: Sequence[Visit]) -> dict[tuple[str, int], dict[str, CellValue]]:
    """What the list says beyond the plan, as values by visit ID. A header may occur more than once."""
    columns: dict[tuple[str, int], dict[str, CellValue]] = {}
    for visit in visits:
        place = visit.place
        known = {"Address": place.address, "Postcode": place.postcode, "Town": place.town}
        known |= {"Client ID": visit.client.id, "Notes": visit.notes}
        seen: Counter[str] = Counter()
        for header, value in (*known.items(), *visit.extra):
            columns.setdefault((header, seen[header]), {})[visit.id] = value
            seen[header] += 1
    return {key: values for key, values in columns.items() if set(values.values()) != {""}}


def _headed(
    own: dict[tuple[str, int], dict[str, CellValue]], beside: Sequence[SheetColumn]
) -> list[SheetColumn]:
    """Columns as wide as their content, under headers that are not mistaken for the plan's."""
    taken = {column.header.casefold() for column in beside}
    columns = []
    for (header, _), values in own.items():
        while header.casefold() in taken:
            header += " (list)"
        taken.add(header.casefold())
        longest = max(len(header), *(len(str(value or "")) for value in values.values()))
        columns.append(SheetColumn(header, min(36, max(8, longest + 3))))
    return columns
