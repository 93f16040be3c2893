"""Asks for a new carer, or for changes to one."""

from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QTabWidget, QVBoxLayout, QWidget

from ras_desktop.day import Carer, Day, Duty, Place, Shift
from ras_desktop.day.edits import put_carer
from ras_desktop.errors import UserError
from ras_desktop.ui.forms.declared import RecordEditors
from ras_desktop.ui.forms.fields import ChoiceEdit, FieldError, ValueEdit
from ras_desktop.ui.forms.form import Form, FormRows
from ras_desktop.ui.forms.notation import ABSENCE, ANY_SKILL, SKILLS
from ras_desktop.ui.forms.place import PlaceFields
from ras_desktop.ui.messages import menu_text

_HINTS = {"gender": "Not given", "avoids": "Such as dog, smoking"}
_HINTS |= {"max_hours": "No limit", "weekly_hours": "No limit"}
_SHIFT_HINTS = {"end": "No fixed end", "break_minutes": "No break"}
_SHIFT_HINTS |= {"break_earliest": "Any time", "break_latest": "Any time"}
_LONGEST_TAB = 16  # Characters.


class ShiftPage(QWidget):
    def __init__(self, day: Day, shift: Shift) -> None:
        super().__init__()
        self.rows, self.fields = FormRows(), RecordEditors(shift, day, hints=_SHIFT_HINTS)
        self.fields.add_the_rest(self.rows)
        self.setLayout(self.rows)
        self.naming = self.fields["start"]

    @property
    def title(self) -> str:
        return f"From {self.naming.text()}" if self.naming.text() else "New shift"

    def value(self) -> Shift:
        if not self.naming.text().strip():
            raise FieldError(self.naming, "Fill this in.")
        return self.fields.value()


class DutyPage(QWidget):
    def __init__(self, day: Day, duty: Duty) -> None:
        super().__init__()
        self.rows, self.fields = FormRows(), RecordEditors(duty, day)
        self.fields.add_the_rest(self.rows)
        places = [("Wherever the carer is", None), ("At the office", True), ("At this address", False)]
        where = None if duty.place.is_empty and not duty.at_office else duty.at_office
        self.at_office = self.rows.add("Where", ChoiceEdit(places, where))
        self.place = PlaceFields(self.rows, duty.place)
        self.setLayout(self.rows)
        self.naming = self.fields["title"]
        self.at_office.currentIndexChanged.connect(self._show_address)
        self._show_address()

    def _show_address(self) -> None:
        for editor in self.place.editors:
            self.rows.setRowVisible(editor, self.at_office.value() is False)

    @property
    def title(self) -> str:
        return str(self.naming.text()[:_LONGEST_TAB])

    def value(self) -> Duty:
        if not self.at_office.changed and self.at_office.value() is not False:
            return self.fields.value()
        place = self.place.value() if self.at_office.value() is False else Place()
        if self.at_office.value() is False and place.is_empty:
            raise FieldError(self.place.address, "Fill this in.")
        return self.fields.value(at_office=bool(self.at_office.value()), place=place)


class CarerForm(Form[Carer]):
    """Without a `carer` it asks for a new one, who starts out with the hours of the day's last carer."""

    def __init__(self, parent: QWidget | None, day: Day, carer: Carer | None) -> None:
        super().__init__(parent, "Change carer" if carer else "Add a carer", "OK" if carer else "Add", 800)
        self._day, self._old_name = day, carer.name if carer else None
        like = day.carers[-1] if day.carers else Carer(name="?")
        start = carer or Carer(
            name="?",
            shifts=(Shift(start=like.shifts[0].start, end=like.shifts[-1].end),),
            skills=None if like.skills is None else (),
        )
        own = {
            "skills": ValueEdit(SKILLS, hint=ANY_SKILL),
            "absent_from": ValueEdit(ABSENCE, hint="Not absent"),
        }
        self.carer = RecordEditors(start, day, hints=_HINTS, own=own)
        if carer is None:
            self.carer["name"].clear()
        left = FormRows("Who")
        self.carer.add_the_rest(left)
        left.add_heading("Home")
        self.home = PlaceFields(left, start.home, folded=start.home.is_empty and not start.uses_home)

        self.pages: list[ShiftPage | DutyPage] = []
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Shifts and duties")
        self.add_shift = QPushButton("Add a shift", autoDefault=False)
        self.add_duty = QPushButton("Add a duty", autoDefault=False)
        self.add_duty.setToolTip("A fixed thing that is no visit, such as a meeting or a second break")
        self.remove = QPushButton("Remove this", autoDefault=False)
        self.add_shift.clicked.connect(self._new_shift)
        self.add_duty.clicked.connect(self._new_duty)
        self.remove.clicked.connect(self._remove_page)
        self.tabs.currentChanged.connect(self._show_tabs)
        buttons, right = QHBoxLayout(), QVBoxLayout()
        for button in (self.add_shift, self.add_duty, self.remove):
            buttons.addWidget(button)
        buttons.setSpacing(6)
        buttons.addStretch()
        right.addWidget(self.tabs, 1)
        right.addLayout(buttons)
        self.add_columns(left, right)
        for shift in start.shifts:
            self._add_page(ShiftPage(day, shift))
        for duty in start.duties:
            self._add_page(DutyPage(day, duty))

    @property
    def _shift_pages(self) -> list[ShiftPage]:
        return [page for page in self.pages if isinstance(page, ShiftPage)]

    def _add_page(self, page: ShiftPage | DutyPage) -> None:
        index = len(self._shift_pages) if isinstance(page, ShiftPage) else len(self.pages)
        page.rows.setContentsMargins(0, 8, 0, 0)
        if self.unfolded:
            page.rows.unfold()
        self.pages.insert(index, page)
        self.tabs.insertTab(index, page, "")
        page.naming.textChanged.connect(self._show_tabs)
        self._show_tabs()

    def _show_tabs(self) -> None:
        for index, page in enumerate(self.pages):
            self.tabs.setTabText(index, menu_text(page.title))
        if len(shifts := self._shift_pages) == 1:
            self.tabs.setTabText(0, "Shift")
        self.remove.setVisible(len(self.pages) > 1)
        self.remove.setEnabled(shifts != [self.tabs.currentWidget()])

    def _new_shift(self) -> None:
        """It is like the last, but for its hours and its break."""
        last = self._shift_pages[-1].fields
        travel = {name: last[name].value() for name in ("transport", "starts_at", "ends_at")}
        self._start_on(ShiftPage(self._day, Shift(**travel)))

    def _new_duty(self) -> None:
        self._start_on(DutyPage(self._day, Duty(title="Meeting", start=0.0, minutes=30.0)))

    def _start_on(self, page: ShiftPage | DutyPage) -> None:
        page.fields["start"].clear()
        page.fields["start"].setPlaceholderText("Such as 16:00")
        self._add_page(page)
        self.tabs.setCurrentWidget(page)
        page.fields["start"].setFocus()

    def _remove_page(self) -> None:
        index = self.tabs.currentIndex()
        page = self.pages.pop(index)
        self.tabs.removeTab(index)
        page.deleteLater()
        self._show_tabs()

    def read(self) -> Carer:
        carer, parts = self.carer.value(home=self.home.value()), list[Shift | Duty]()
        for page in self.pages:
            try:
                parts.append(page.value())
            except UserError:
                self.tabs.setCurrentWidget(page)
                raise
        parts.sort(key=lambda part: part.start)
        duties = tuple(part for part in parts if isinstance(part, Duty))
        carer = replace(
            carer,
            shifts=tuple(part for part in parts if isinstance(part, Shift)),
            duties=carer.duties if set(duties) == set(carer.duties) else duties,
        )
        tabled = put_carer(self._day, carer, self._old_name).tabled_names  # Refuses a name that is taken.
        if carer.uses_home and carer.home.is_empty and carer.name not in tabled:
            raise FieldError(self.home.address, "To start or end at home, give the home address.")
        return carer
