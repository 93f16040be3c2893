"""Lays out tables that run on over as many pages as they need."""

from collections.abc import Sequence
from dataclasses import dataclass

from ras_desktop.exporting.pages import PrintedLine, PrintedPage, height_of, wrap
from ras_desktop.exporting.paragraph import Paragraph
from ras_desktop.exporting.stationery import Box, Stationery

SMALL = 9.5

_MARGIN = 14.0
_FOOT = 26.0
_PADDING = 1.6
_SPACE_ABOVE_A_TABLE = 4.0
_LINES_OF_A_TITLE = 3

_WrappedCells = list[list[PrintedLine]]


@dataclass(frozen=True)
class PrintedRow:
    """A row of one cell spans the table, and stays on the page of the row below it."""

    cells: Sequence[Sequence[Paragraph]]
    shade: str | None = None


class TablePages:
    """Every page starts with `head`, and repeats the title and the headings of the table that runs on."""

    def __init__(self, paper: Stationery, head: Sequence[Paragraph]) -> None:
        self.pages: list[PrintedPage] = []
        self._width, self._bottom = paper.width - 2 * _MARGIN, paper.height - _FOOT
        self._head = self._title(head)
        self._top = self._bottom

    def add_table(
        self,
        title: Sequence[Paragraph],
        headings: Sequence[str],
        widths: Sequence[float],
        rows: Sequence[PrintedRow],
    ) -> None:
        """The last column has the width that is left. A table that fits on one page is not broken."""
        widths = (*widths, self._width - sum(widths))
        lines = self._title(title)
        header = self._wrapped([[Paragraph(text, SMALL, bold=True)] for text in headings], widths)
        wrapped = [self._wrapped(row.cells, widths) for row in rows]
        opening = height_of(lines) + _SPACE_ABOVE_A_TABLE + _height(header)
        room = self._bottom - _MARGIN - height_of(self._head) - opening  # For rows, on a page of their own.

        def open_table(on_a_new_page: bool) -> None:
            if on_a_new_page:
                self.pages.append(PrintedPage())
                self._top = self.pages[-1].write(self._head, _MARGIN, _MARGIN)
            self._top = self.pages[-1].write(lines, _MARGIN, self._top) + _SPACE_ABOVE_A_TABLE
            self._put(header, widths, "#dce6f1")

        heights = list(map(_height, wrapped))
        self._top += 2 * _SPACE_ABOVE_A_TABLE
        open_table(self._top + opening + (sum(heights) if sum(heights) <= room else room / 3) > self._bottom)
        for number, (row, cells) in enumerate(zip(rows, wrapped, strict=True)):
            needed = sum(heights[number : number + (3 if len(cells) == 1 else 1)])
            if self._bottom - self._top < needed <= room:
                open_table(True)
            while self._top + _height(cells) > self._bottom:  # Notes that no page can hold.
                here = [_fitting(cell, self._bottom - self._top - 2 * _PADDING) for cell in cells]
                if any(here):
                    self._put(here, widths, None)
                cells = [cell[len(done) :] for cell, done in zip(cells, here, strict=True)]
                open_table(True)
            self._put(cells, widths, row.shade)

    def add_foot(self, page: PrintedPage, text: str) -> None:
        page.write(wrap([Paragraph(text, 8)], self._width), _MARGIN, self._bottom + 3)

    def _title(self, paragraphs: Sequence[Paragraph]) -> list[PrintedLine]:
        return [line for p in paragraphs if p.text for line in wrap([p], self._width)[:_LINES_OF_A_TITLE]]

    def _wrapped(self, cells: Sequence[Sequence[Paragraph]], widths: Sequence[float]) -> _WrappedCells:
        return [
            wrap((paragraph for paragraph in cell if paragraph.text), width - 2 * _PADDING)
            for cell, width in zip(cells, widths if len(cells) > 1 else [self._width], strict=True)
        ]

    def _put(self, cells: _WrappedCells, widths: Sequence[float], shade: str | None) -> None:
        page, left, height = self.pages[-1], _MARGIN, _height(cells)
        if shade:
            page.shades.append((Box(left, self._top, self._width, height), shade))
        page.rules.append((left, self._top + height, self._width))
        for cell, width in zip(cells, widths, strict=False):
            page.write(cell, left + _PADDING, self._top + _PADDING)
            left += width
        self._top += height


def _height(cells: _WrappedCells) -> float:
    return max(map(height_of, cells)) + 2 * _PADDING


def _fitting(lines: list[PrintedLine], room: float) -> list[PrintedLine]:
    for count, line in enumerate(lines):
        room -= line.height
        if room < 0:
            return lines[:count]
    return lines
