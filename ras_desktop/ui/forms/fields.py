"""The widgets that hold one value. Left as it was, each gives back exactly the value that it was given."""

from collections.abc import Collection, Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter, QLineEdit, QPlainTextEdit, QSizePolicy, QWidget

from ras_desktop.day.words import one_line
from ras_desktop.errors import UserError
from ras_desktop.ui import theme
from ras_desktop.ui.forms.notation import Notation


class FieldError(UserError):
    def __init__(self, field: QWidget, message: str) -> None:
        super().__init__(f"{field.accessibleName()}: {message}")
        self.field = field


class ValueEdit(QLineEdit):
    """An empty one gives `blank`."""

    def __init__(self, notation: Notation, value: Any = None, hint: str = "", blank: Any = None) -> None:
        super().__init__()
        self._notation, self._blank = notation, blank
        self.setPlaceholderText(hint)
        self.set_value(value)

    def set_value(self, value: Any) -> None:
        self.setText("" if not value and value == self._blank else self._notation.text(value))
        self.setCursorPosition(0)
        self._given = value, self.text()

    @property
    def changed(self) -> bool:
        return self.text() != self._given[1]

    def value(self) -> Any:
        if not self.text().strip():
            return self._blank
        if not self.changed:
            return self._given[0]
        try:
            value = self._notation.parse(self.text())
        except UserError as error:
            raise FieldError(self, str(error)) from None
        return self._blank if value is None else value

    def required(self) -> Any:
        if (value := self.value()) is None:
            raise FieldError(self, "Fill this in.")
        return value

    def suggest(self, texts: Iterable[str]) -> None:
        completer = QCompleter(list(texts), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)
        if popup := completer.popup():
            popup.setAccessibleName("Suggestions")
            theme.set_role(popup, "suggestions")


class CarersEdit(ValueEdit):
    """Takes only the names of the day's carers, in any case."""

    def __init__(self, notation: Notation, names: Collection[str]) -> None:
        known = {name.casefold(): name for name in names}

        def parse(text: str) -> tuple[str, ...]:
            # A name may itself hold a comma.
            typed = (text.strip(),) if text.strip().casefold() in known else notation.parse(text)
            for name in typed:
                if name.casefold() not in known:
                    raise UserError(f"There is no carer called {name}. See the Carers tab for the names.")
            return tuple(known[name.casefold()] for name in typed)

        super().__init__(Notation(parse, notation.write), (), "Names, with commas", ())
        self.suggest(names)


class NotesEdit(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setTabChangesFocus(True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)
        self.set_value("")

    def set_value(self, value: str) -> None:
        self.setPlainText(value)
        self._given = value, self.toPlainText()

    @property
    def changed(self) -> bool:
        return self.toPlainText() != self._given[1]

    def value(self) -> str:
        return self.toPlainText() if self.changed else self._given[0]


class ChoiceEdit(QComboBox):
    """A drop-down list of (text, value) that a long text does not widen."""

    def __init__(self, options: Iterable[tuple[str, Any]] = (), value: Any = None) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(12)
        self.setMaxVisibleItems(16)
        self.offer(options, value)

    def offer(self, options: Iterable[tuple[str, Any]], value: Any = None) -> None:
        pairs = list(options)
        self.values = [each for _, each in pairs]  # Kept here, since Qt would turn an enum into plain text.
        self.clear()
        self.addItems([one_line(text) for text, _ in pairs])
        self.set_value(value)

    def set_value(self, value: Any) -> None:
        """The first option stands in for a value that is not offered."""
        self.setCurrentIndex(self.values.index(value) if value in self.values else 0)
        self._given = value, self.currentIndex()

    @property
    def changed(self) -> bool:
        return self.currentIndex() != self._given[1]

    def value(self) -> Any:
        return self.values[self.currentIndex()] if self.values else None


Editor = ValueEdit | NotesEdit | ChoiceEdit
