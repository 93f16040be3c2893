"""Text fields that take a value as a planner types it, just as a cell of a list would."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtWidgets import QLineEdit

from ras_desktop.day import clock
from ras_desktop.errors import UserError
from ras_desktop.importing import values


class Kind(NamedTuple):
    """How a value is read and written. Neither is asked about a blank, which is None."""

    parse: Callable[[str], Any]
    write: Callable[[Any], str]

    def text(self, value: Any) -> str:
        return "" if value is None else self.write(value)


def _number(value: float) -> str:
    return f"{round(value, 2):g}"


TEXT = Kind(str.strip, str)
TIME = Kind(values.parse_time, clock)
MINUTES = Kind(values.parse_duration, _number)
NUMBER = Kind(lambda text: values.parse_number(text, highest=100_000), _number)
CHANCE = Kind(
    lambda text: values.parse_chance(text, percent=True), lambda chance: f"{_number(100 * chance)}%"
)
NAMES = Kind(values.parse_names, ", ".join)
POINT = Kind(values.parse_point, lambda point: f"{point[0]:.6f}, {point[1]:.6f}")


class FieldError(UserError):
    def __init__(self, field: QLineEdit, message: str) -> None:
        super().__init__(f"{field.accessibleName()}: {message}")
        self.field = field


class Field(QLineEdit):
    """Left as it was, it gives back exactly the value it was given, however that was rounded on screen."""

    def __init__(self, kind: Kind, value: Any = None, hint: str = "") -> None:
        super().__init__()
        self._kind = kind
        self.setPlaceholderText(hint)
        self.set_value(value)

    def set_value(self, value: Any) -> None:
        self.setText(self._kind.text(value))
        self.setCursorPosition(0)
        self._given = value, self.text()

    @property
    def changed(self) -> bool:
        return self.text() != self._given[1]

    def value(self, blank: Any = None) -> Any:
        if not self.text().strip():
            return blank
        if not self.changed:
            return self._given[0]
        try:
            value = self._kind.parse(self.text())
        except UserError as error:
            raise FieldError(self, str(error)) from None
        return blank if value is None else value

    def required(self) -> Any:
        if (value := self.value()) is None:
            raise FieldError(self, "Fill this in.")
        return value
