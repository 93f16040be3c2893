"""Tells a row of totals from a visit, also from that of a client who is called Sum."""

import re
from collections.abc import Mapping, Sequence

from ras_desktop.importing.cells import NO_RESULT, Cell
from ras_desktop.importing.layout.meanings import NAMES, PLACES, Meaning
from ras_desktop.importing.layout.tables import ListTable
from ras_desktop.importing.values import parse_duration
from ras_desktop.importing.values.numbers import readings
from ras_desktop.importing.values.text import attempt, shown

_SURE_WORDS = (
    r"(?:sub|grand |eind|tussen)?-?(?:totals?|totaal|totalen)|(?:zwischen|gesamt|end)?summe|gesamt\w*"
    r"|insgesamt|ergebnis|average|gemiddelde?|durchschnitt|number of|aantal|anzahl"
)
_WORDS = rf"{_SURE_WORDS}|sum|som|count"
_COUNTED = r"\d+ (?:clients|visits|calls|rows|cliënten|klanten|bezoeken|klienten|kunden|besuche|einsätze)"
_TOTAL = re.compile(rf"\W*(?:{_WORDS}|[Σ∑]|{_COUNTED})\W*", re.IGNORECASE)
_SURELY = re.compile(rf"\W*(?:{_SURE_WORDS})\b.*|.* (?:{_SURE_WORDS})\W*", re.IGNORECASE)
_PERHAPS = re.compile(rf"\W*(?:{_WORDS})\b.*|.* (?:{_WORDS})\W*|{_TOTAL.pattern}", re.IGNORECASE)
_DETAILS = (Meaning.EARLIEST, Meaning.LATEST, Meaning.START, Meaning.WINDOW)


class TotalRows:
    """Is told of each visit's row in turn, and so knows what a total below them would be."""

    def __init__(self, table: ListTable) -> None:
        self._table = table
        self._name, self._duration = table.column(*NAMES, Meaning.CARER), table.column(Meaning.DURATION)
        self._all = self._group = (0, 0.0)  # How many rows, and the sum of their durations.
        self._has_subtotals = False

    def count(self, cells: Mapping[int, Cell]) -> None:
        amount = self._amount(cells)
        self._all, self._group = ((rows + 1, total + amount) for rows, total in (self._all, self._group))

    def end_group(self) -> None:
        self._group, self._has_subtotals = (0, 0.0), True

    def is_total(self, row: int, cells: Mapping[int, Cell]) -> bool:
        texts = (column for column, cell in cells.items() if isinstance(cell, str))
        # A remark such as "total care" does not make a total of a client's row.
        at = self._name if self._name is not None and self._name in cells else next(texts, None)
        if _PERHAPS.fullmatch(label := "" if at is None else shown(cells[at])[:100]):
            return self._is_labelled_so(label, {c: cell for c, cell in cells.items() if c != at})
        if at is not None and at == self._name:
            # "Total" in the first column, and a count under the names.
            first = shown(cells[min(cells)])
            return bool(_TOTAL.fullmatch(first) and readings(shown(cells[at])))
        if all(cell == NO_RESULT for cell in cells.values()):
            return row == self._table.rows[-1]
        are_figures = all(shown(cell)[:1].isdecimal() for cell in cells.values())
        return are_figures and not _any_in(self._table, (*PLACES, *_DETAILS), cells) and self._adds_up(cells)

    def _is_labelled_so(self, label: str, rest: Mapping[int, Cell]) -> bool:
        """The more a row looks like a client's, the more its label and its figure must prove."""
        table = self._table
        if _any_in(table, PLACES, rest):
            only_counts = bool(_TOTAL.fullmatch(label)) and not self._amount(rest)
            return bool(_SURELY.fullmatch(label)) and (only_counts or self._adds_up(rest, label))
        if _TOTAL.fullmatch(label):
            return True
        may_be_name = not (_SURELY.fullmatch(label) or (table.has(*PLACES) and self._duration is not None))
        return not (may_be_name or _any_in(table, _DETAILS, rest))

    def _amount(self, cells: Mapping[int, Cell]) -> float:
        cell = None if self._duration is None else cells.get(self._duration)
        if numbers := readings(text := shown(cell)):
            return numbers[0]
        if clock := re.fullmatch(r"(\d{1,6}):(\d\d)", text):  # A total may pass 24 hours.
            return int(clock[1]) * 60 + int(clock[2])
        return attempt(parse_duration, cell) or 0.0

    def _adds_up(self, cells: Mapping[int, Cell], label: str = "") -> bool:
        own, is_mean = self._amount(cells), re.search("average|gemiddeld|durchschnitt", label.casefold())
        return own > 0 and any(
            abs(total / rows - own) < 0.5 if is_mean else abs(total - own) < 0.01
            for rows, total in (self._all, self._group)
            if rows >= (1 if label or self._has_subtotals else 2)
        )


def _any_in(table: ListTable, meanings: Sequence[Meaning], cells: Mapping[int, Cell]) -> bool:
    return any(table.column(meaning) in cells for meaning in meanings)
