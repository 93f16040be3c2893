"""Who goes to a visit in the office's own plan."""

import re
from collections.abc import Collection

from ras_desktop.day import Code
from ras_desktop.importing.dating.days import Occurrence
from ras_desktop.importing.layout.contents import names_carers
from ras_desktop.importing.layout.headers import word_list
from ras_desktop.importing.layout.meanings import Meaning
from ras_desktop.importing.layout.occasions import Aspect
from ras_desktop.importing.layout.tables import SAMPLE, ListTable
from ras_desktop.importing.layout.vocabulary import NAMED_CARER
from ras_desktop.importing.past.learning import name_tag
from ras_desktop.importing.records.rows import ListRow
from ras_desktop.importing.values.text import is_blank, key, shown

_BETWEEN_NAMES = re.compile(r"[;|&+/\n]| (?:and|en|und) ")


class CrewReader:
    """Tells "Smith, Ann" from "Ann, Bob" by the sheet of carers, or else by the column's other cells."""

    def __init__(self, table: ListTable, carers: Collection[str]) -> None:
        self._carers = carers
        columns = table.columns_of.get(Meaning.CURRENT_CARERS, ())
        cells = [shown(cell) for column in columns for cell in table.cells(column, SAMPLE)]
        self._alone = {name_tag(cell) for cell in cells if "," not in cell and _is_somebody(cell)}
        self._commas_in_names = not self._alone or sum("," in cell for cell in cells) > 0.8 * len(cells)

    def named(
        self, row: ListRow, occurrence: Occurrence | None = None, most: int | None = 2
    ) -> tuple[str, ...]:
        columns = row.columns(Meaning.CURRENT_CARERS)
        for aspect, column in occurrence.columns.items() if occurrence else ():
            cell = row.cell(column)
            is_name = (
                isinstance(cell, str) and not shown(cell).isdecimal() and names_carers(cell, self._carers)
            )
            if row.filled(column) and (aspect is Aspect.CARER or cell == NAMED_CARER or is_name):
                columns = [column]
        is_pair = shown(row.cell(Meaning.CARERS_NEEDED)) == "2" and len(columns) == 1
        texts = [shown(row.written(column)) for column in columns if row.text(column)]
        if first_name := row.text(Meaning.CARER_FIRST_NAME):
            texts[:1] = [" ".join([first_name, *texts[:1]])]
        parts = [part.strip() for text in texts for part in self._split(text)]
        names = [name for part in parts for name in self._at_commas(part, is_pair and len(parts) == 1)]
        crew = tuple(dict.fromkeys(" ".join(name.split()) for name in names if _is_somebody(name)))
        if most and len(crew) > most:
            message = (
                "More than two carers are named in {rows}, and a visit has two at most. The first two were "
                "taken."
            )
            row.tally(Code.UNLIKELY_VALUE, message, Meaning.CURRENT_CARERS, warn=True)
        return crew[:most]

    def _split(self, text: str) -> list[str]:
        return [text] if name_tag(text) in self._carers else _BETWEEN_NAMES.split(text)

    def _at_commas(self, text: str, is_pair: bool) -> list[str]:
        parts = [part.strip() for part in text.split(",")]
        if name_tag(text) in self._carers:
            return [text]
        are_known = any(name_tag(part) in self._carers or name_tag(part) in self._alone for part in parts)
        are_whole = all(" " in part for part in parts) or (
            is_pair and len(parts) == 2 and not self._alone and not self._carers
        )
        if are_known or are_whole or len(parts) % 2 or not self._commas_in_names:
            return parts
        return [", ".join(parts[at : at + 2]) for at in range(0, len(parts), 2)]


def _is_somebody(name: str) -> bool:
    return not is_blank(name) and bool(key(name)) and key(name) not in word_list("nobody")
