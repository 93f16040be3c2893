"""Lays out one carer's route sheet."""

from dataclasses import replace

from ras_desktop.day import Day, Plan, Route, clock, length_of_time
from ras_desktop.exporting.itinerary import ItineraryItem, day_title, itinerary, route_summary
from ras_desktop.exporting.letters.contents import likely_range
from ras_desktop.exporting.letters.stationery import Box, Stationery
from ras_desktop.exporting.pages import PrintedLine, PrintedPage, height_of, wrap
from ras_desktop.exporting.paragraph import Paragraph
from ras_desktop.exporting.text import clean, clean_line

_MARGIN = 14.0
_FOOT = 26.0
_PADDING = 1.6
_SIZE, _SMALL = 11, 9.5
_HEADERS = ("No.", "Time", "Client", "Takes", "Travel there", "Remarks")
_WIDTHS = (10.0, 25.0, 60.0, 22.0, 17.0)  # The remarks have the rest.
_LINES_OF_A_NAME = 3

_WrappedCells = list[list[PrintedLine]]


def route_pages(day: Day, plan: Plan, route: Route, paper: Stationery) -> list[PrintedPage]:
    width, bottom = paper.width - 2 * _MARGIN, paper.height - _FOOT
    widths = (*_WIDTHS, width - sum(_WIDTHS))
    name = wrap([Paragraph(clean_line(route.carer), 18, bold=True)], width)[:_LINES_OF_A_NAME]
    date = wrap([Paragraph(clean_line(day_title(day)), 13)] if day_title(day) else [], width)[:1]
    summary = wrap([Paragraph(route_summary(day, route), _SMALL)], width)
    header = _row([[Paragraph(text, _SMALL, bold=True)] for text in _HEADERS], widths)
    pages: list[PrintedPage] = []

    def new_page() -> float:
        pages.append(PrintedPage())
        top = pages[-1].write([*name, *date, *summary], _MARGIN, _MARGIN)
        return _put(pages[-1], header, widths, top + 4, "#dce6f1")

    top = first_row = new_page()
    for entry in itinerary(day, plan, route):
        row = _row(_cells(entry), widths)
        if bottom - top < _height(row) <= bottom - first_row:
            top = new_page()
        while top + _height(row) > bottom:  # Notes that no page can hold go on over the next.
            here = [_fitting(cell, bottom - top - 2 * _PADDING) for cell in row]
            if any(here):
                _put(pages[-1], here, widths, top, None)
            row = [cell[len(done) :] for cell, done in zip(row, here, strict=True)]
            top = new_page()
        top = _put(pages[-1], row, widths, top, None if entry.stop else "#f0f0f0")

    for number, page in enumerate(pages, 1):
        foot = (
            f"Under each time is the range in which the visit will very likely start. {plan.travel_label}\n"
        )
        foot += f"Confidential: holds clients' details. Page {number} of {len(pages)}"
        page.write(wrap([Paragraph(foot, 8)], width), _MARGIN, bottom + 3)
    return pages


def _cells(entry: ItineraryItem) -> list[list[Paragraph]]:
    plain = Paragraph("", _SIZE)
    strong = replace(plain, bold=entry.stop is not None)
    likely = "–".join(map(clock, likely_range(entry.stop))) if entry.stop else ""
    cells = [
        [replace(plain, text=str(entry.order or ""))],
        [replace(strong, text=clock(entry.time)), Paragraph(likely, _SMALL)],
        [replace(strong, text=clean_line(entry.title)), replace(plain, text=clean(entry.where))],
        [Paragraph("" if entry.minutes is None else length_of_time(entry.minutes), _SMALL)],
        [Paragraph("" if entry.travel is None else length_of_time(entry.travel), _SMALL)],
        [Paragraph(clean(detail).replace("\t", " "), _SMALL) for detail in entry.details],
    ]
    return [[paragraph for paragraph in cell if paragraph.text] for cell in cells]


def _row(cells: list[list[Paragraph]], widths: tuple[float, ...]) -> _WrappedCells:
    return [wrap(cell, width - 2 * _PADDING) for cell, width in zip(cells, widths, strict=True)]


def _height(row: _WrappedCells) -> float:
    return max(map(height_of, row)) + 2 * _PADDING


def _fitting(lines: list[PrintedLine], room: float) -> list[PrintedLine]:
    for count, line in enumerate(lines):
        room -= line.height
        if room < 0:
            return lines[:count]
    return lines


def _put(
    page: PrintedPage, row: _WrappedCells, widths: tuple[float, ...], top: float, shade: str | None
) -> float:
    """Returns where the next row starts."""
    left, height = _MARGIN, _height(row)
    if shade:
        page.shades.append((Box(left, top, sum(widths), height), shade))
    page.rules.append((left, top + height, sum(widths)))
    for cell, width in zip(row, widths, strict=True):
        page.write(cell, left + _PADDING, top + _PADDING)
        left += width
    return top + height
