"""Makes the editors of a record from the declarations of its fields."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, Generic, TypeVar

from ras_desktop.day import Day, Plan
from ras_desktop.day.fields import Declaration, ValueKind
from ras_desktop.ui.forms.fields import CarersEdit, ChoiceEdit, Editor, NotesEdit, ValueEdit
from ras_desktop.ui.forms.form import FormRows
from ras_desktop.ui.forms.notation import is_used, notation_of, options_of, other_fields, visit_line

R = TypeVar("R")


def visit_options(day: Day, plan: Plan | None, first_client: str = "") -> list[tuple[str, str]]:
    """(line, ID) by client and time. The visits of the client with this key come first."""
    lines = sorted((v.client.key != first_client, visit_line(v, plan).casefold(), v.id) for v in day.visits)
    return [(visit_line(day.visit_by_id[name], plan), name) for *_, name in lines]


def editor_for(field: Declaration, day: Day, hint: str = "") -> Editor:
    if options := options_of(field):
        return ChoiceEdit((text or hint, value) for text, value in options)
    if field.kind is ValueKind.VISIT:
        return ChoiceEdit([(hint, ""), *visit_options(day, None)])
    if field.kind is ValueKind.LONG_TEXT:
        return NotesEdit()
    notation = notation_of(field)
    if field.kind is ValueKind.CARERS:
        return CarersEdit(notation, day.carer_by_name)
    blank = None if field.needed else field.default
    return ValueEdit(notation, blank, hint or notation.text(blank), blank)


class RecordEditors(Generic[R]):
    """An editor for each declared field but those `left_out`. A field needs no mention to get one."""

    def __init__(
        self,
        record: R,
        day: Day,
        *,
        hints: Mapping[str, str] | None = None,
        own: Mapping[str, Editor] | None = None,
        left_out: Collection[str] = (),
    ) -> None:
        hints, own = hints or {}, own or {}
        self._fields = {field.name: field for field in other_fields(type(record), left_out)}
        self._editors = {
            name: own[name] if name in own else editor_for(field, day, hints.get(name, ""))
            for name, field in self._fields.items()
        }
        self._rows: dict[str, FormRows] = {}
        self.start_from(record)

    def __getitem__(self, name: str) -> Any:
        return self._editors[name]

    def start_from(self, record: R) -> None:
        """What has been typed stays."""
        self.record = record
        for name, editor in self._editors.items():
            if not editor.changed:
                editor.set_value(getattr(record, name))
            if name in self._rows and is_used(self._fields[name], record):
                self._rows[name].keep_in_view(editor)

    def add(self, rows: FormRows, *names: str) -> None:
        for name in names:
            field, self._rows[name] = self._fields[name], rows
            folded = not (field.common or is_used(field, self.record))
            rows.add(field.heading, self._editors[name], field.help, folded=folded)

    def add_the_rest(self, rows: FormRows) -> None:
        self.add(rows, *(name for name in self._fields if name not in self._rows))

    def changes(self) -> dict[str, Any]:
        return {
            name: editor.required() if needed and isinstance(editor, ValueEdit) else editor.value()
            for name, editor in self._editors.items()
            if (needed := self._fields[name].needed) or editor.changed
        }

    def value(self, **more: Any) -> R:
        return replace(self.record, **self.changes() | more)  # type: ignore[type-var]
