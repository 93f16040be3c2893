"""Cells that hold one of a few known words."""

from collections.abc import Mapping
from typing import TypeVar

from ras_desktop.day import Transport
from ras_desktop.errors import UserError
from ras_desktop.importing.cells import Cell
from ras_desktop.importing.values.numbers import parse_number, readings
from ras_desktop.importing.values.text import key, keys_of, plain, quoted

T = TypeVar("T")


def _by_word(spellings: Mapping[T, str]) -> dict[str, T]:
    return {key(word) or word: value for value, words in spellings.items() for word in words.split()}


_TICKS = _by_word(
    {
        True: "x v y yes j ja true waar wahr 1 ✓ ✔ √ ☑ ☒ ✅ • ● * +",
        False: "n no nee nein false onwaar falsch 0 ☐ "
        "off dayoff vrij frei holiday leave vakantie verlof urlaub sick ziek krank",
    }
)
_TRANSPORT = _by_word(
    {
        Transport.CAR: "car bycar owncar drive driver driving van auto eigenauto pkw kfz wagen dienstwagen",
        Transport.BICYCLE: "bicycle bike bybike cycle cycling ebike fiets elektrischefiets "
        "fahrrad rad velo pedelec",
        Transport.FOOT: "foot onfoot walk walker walking lopen lopend tevoet voet zufuß fuß laufen",
    }
)
_AT_HOME = _by_word(
    {
        True: "home athome thuis huis zuhause wohnung daheim",
        False: "office base depot kantoor büro station",
    }
)
_PRIORITIES = _by_word(
    {
        0.5: "low laag niedrig gering",
        1.0: "normal medium standard normaal gemiddeld midden standaard mittel no nee nein",
        2.0: "high hoog hoch yes ja x",
        3.0: "urgent critical spoed dringend",
    }
)
_CREWS = _by_word(
    {1: "one single een enkel eins einzel", 2: "two double doubleup twee dubbel duo zwei doppelt"}
)
_CANCELLED = keys_of(
    "cancelled canceled deleted inactive suspended discharged inhospital geannuleerd afgezegd vervallen "
    "afgemeld "
    "inactief uitzorg storniert abgesagt entfällt ausgefallen inaktiv pausiert"
)


def _look_up(cell: Cell, words: Mapping[str, T], complaint: str) -> T | None:
    if not (text := plain(cell)):
        return None
    if (word := key(text) or text) not in words:
        raise UserError(f"{quoted(cell)} {complaint}")
    return words[word]


def tick(cell: Cell) -> bool | None:
    """Whether the cell says yes. A blank says no; None if it says something else."""
    text = plain(cell)
    if numbers := readings(text):
        return {0.0: False, 1.0: True}.get(numbers[0])
    return _TICKS.get(key(text) or text) if text else False


def parse_yes(cell: Cell) -> bool:
    if (answer := tick(cell)) is None:
        raise UserError(f"{quoted(cell)} is neither yes nor no. Type one of the two.")
    return answer


def parse_transport(cell: Cell) -> Transport | None:
    return _look_up(cell, _TRANSPORT, "is not a known way to travel. Type car, bicycle or foot.")


def parse_at_home(cell: Cell) -> bool | None:
    return _look_up(cell, _AT_HOME, "is not a place to start or end. Type office or home.")


def parse_priority(cell: Cell) -> float | None:
    if readings(plain(cell)):
        return parse_number(cell, highest=100)
    return _look_up(cell, _PRIORITIES, "is not a priority. Type a number (1 is normal), low, normal or high.")


def parse_crew(cell: Cell) -> int | None:
    """The number of carers on a visit."""
    numbers = readings(plain(cell).removesuffix(":1"))
    if numbers and numbers[0] in (1, 2):
        return int(numbers[0])
    return _look_up(cell, _CREWS, "is not a number of carers that a visit can have. Type 1 or 2.")


def says_cancelled(cell: Cell) -> bool:
    return isinstance(cell, str) and any(key(cell).startswith(word) for word in _CANCELLED)
