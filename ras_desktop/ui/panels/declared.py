"""Makes the columns of a table from the declarations of a record's fields."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ras_desktop.day.fields import Declaration, ValueKind
from ras_desktop.errors import UserError
from ras_desktop.ui.forms.notation import Notation, is_used, notation_of, options_of
from ras_desktop.ui.panels.columns import TableCell, TableColumn

R = TypeVar("R")


def declared_column(
    field: Declaration,
    records_of: Callable[[R], Sequence[Any]],
    *,
    change: Callable[[R, dict[str, Any]], object] | None = None,
    notation: Notation | None = None,
    always: bool = False,
) -> TableColumn[R]:
    """It shows once a row uses the field. A row may hold several records, such as a carer's shifts.

    With `change`, which is given the row and the new value by name, its cells can be typed in.
    """
    written = notation or notation_of(field)
    unsaid = None if always or field.choices else field.default

    def cell(row: R) -> TableCell:
        values = [getattr(record, field.name) for record in records_of(row)]
        texts = ["" if value == unsaid else written.text(value) for value in values]
        order = values[0] if isinstance(values[0], int | float) else None
        if len(set(texts)) == 1:
            return TableCell(texts[0], order)
        return TableCell(" / ".join(text or "–" for text in texts), order, locked=True)

    def edit(row: R, text: str) -> object:
        assert change is not None
        value = written.parse(text) if text.strip() else None
        if value is None and field.needed:
            raise UserError("This cannot be left empty.")
        return change(row, {field.name: field.default if value is None else value})

    return TableColumn(
        title=field.heading,
        cell=cell,
        tip=field.help,
        used=None if always else lambda row: any(is_used(field, record) for record in records_of(row)),
        edit=edit if change and field.kind is not ValueKind.LONG_TEXT else None,
        options=tuple(text for text, _ in options_of(field)),
    )
