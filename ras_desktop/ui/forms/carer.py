"""Asks for a new carer, or for changes to one."""

from PySide6.QtWidgets import QCheckBox, QWidget

from ras_desktop.day import Carer, Day, Transport
from ras_desktop.day.edits import put_carer
from ras_desktop.ui.forms.fields import MINUTES, NAMES, TEXT, TIME, Field, FieldError, Kind
from ras_desktop.ui.forms.form import Form, Rows, choice
from ras_desktop.ui.forms.place import PlaceFields

TRANSPORTS = [(transport.value.capitalize(), transport.value) for transport in Transport]
ANY_SKILL, NO_SKILL = "Any", "None"


def _parse_skills(text: str) -> tuple[str, ...] | None:
    words = {ANY_SKILL.casefold(): None, NO_SKILL.casefold(): ()}
    return words.get(text.strip().casefold(), NAMES.parse(text))


SKILLS = Kind(_parse_skills, lambda skills: NAMES.write(skills) or NO_SKILL)


def skills_as_text(carer: Carer) -> str:
    return SKILLS.text(carer.skills) or ANY_SKILL


class CarerForm(Form[Carer]):
    """Without a `carer` it asks for a new one, who starts out with the last carer's shift."""

    def __init__(self, parent: QWidget | None, day: Day, carer: Carer | None) -> None:
        super().__init__(parent, "Change carer" if carer else "Add a carer", "OK" if carer else "Add", 760)
        self._day, self._old_name = day, carer.name if carer else None
        like = day.carers[-1] if day.carers else Carer("?")
        c = carer or Carer("?", like.shift_start, like.shift_end, None if like.skills is None else ())

        left = Rows("Carer and shift")
        self.name = left.add("&Name", Field(TEXT, self._old_name))
        tip = f"Separate skills with commas. “{ANY_SKILL}” may do every visit."
        self.skills = left.add("S&kills", Field(TEXT, skills_as_text(c), NO_SKILL), tip)
        self._skills = c.skills
        self.start = left.add("&Shift starts", Field(TIME, c.shift_start))
        self.end = left.add("Shift &ends", Field(TIME, c.shift_end, "No fixed end"))
        tip = "The carer takes no visit from this time on. 00:00 is all day."
        self.absent = left.add("Absent &from", Field(TIME, c.absent_from, "Not absent"), tip)
        self.rest = left.add("&Break (min)", Field(MINUTES, c.break_minutes or None, "No break"))
        self.rest_from = left.add("Break, earliest start", Field(TIME, c.break_earliest, "Any time"))
        self.rest_until = left.add("Break, latest start", Field(TIME, c.break_latest, "Any time"))

        right = Rows("Travel")
        self.transport = right.add("&Transport", choice(TRANSPORTS, c.transport.value))
        self.from_home, self.to_home = QCheckBox("Starts at &home"), QCheckBox("Ends at ho&me")
        for box, ticked in ((self.from_home, c.starts_at_home), (self.to_home, c.ends_at_home)):
            box.setChecked(ticked)
            right.addRow("", box)
        right.add_heading("Home")
        self.home = PlaceFields(right, c.home)
        self.add_columns(left, right)

    def read(self) -> Carer:
        carer = Carer(
            name=self.name.required(),
            shift_start=self.start.required(),
            shift_end=self.end.value(),
            skills=SKILLS.parse(self.skills.text()) if self.skills.changed else self._skills,
            transport=Transport(self.transport.currentData()),
            home=self.home.value(),
            starts_at_home=self.from_home.isChecked(),
            ends_at_home=self.to_home.isChecked(),
            break_minutes=self.rest.value(0.0),
            break_earliest=self.rest_from.value(),
            break_latest=self.rest_until.value(),
            absent_from=self.absent.value(),
        )
        table = put_carer(self._day, carer, self._old_name).travel_table  # Refuses a name that is taken.
        home_known = not carer.home.is_empty or (table and carer.name in table.names)
        if (carer.starts_at_home or carer.ends_at_home) and not home_known:
            raise FieldError(self.home.address, "To start or end at home, give the home address.")
        return carer
