"""Asks for a new carer, or for changes to one."""

from PySide6.QtWidgets import QCheckBox, QWidget

from ras_desktop.day import Base, Carer, Day, Shift, Transport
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
        like = day.carers[-1] if day.carers else Carer(name="?")
        c = carer or Carer(
            name="?",
            shifts=(Shift(start=like.shifts[0].start, end=like.shifts[0].end),),
            skills=None if like.skills is None else (),
        )

        left = Rows("Carer and shift")
        self.name = left.add("&Name", Field(TEXT, self._old_name))
        tip = f"Separate skills with commas. “{ANY_SKILL}” may do every visit."
        self.skills = left.add("S&kills", Field(TEXT, skills_as_text(c), NO_SKILL), tip)
        self._skills = c.skills
        self.start = left.add("&Shift starts", Field(TIME, c.shifts[0].start))
        self.end = left.add("Shift &ends", Field(TIME, c.shifts[0].end, "No fixed end"))
        tip = "The carer takes no visit from this time on. 00:00 is all day."
        self.absent = left.add("Absent &from", Field(TIME, c.absent_from, "Not absent"), tip)
        self.rest = left.add("&Break (min)", Field(MINUTES, c.shifts[0].break_minutes or None, "No break"))
        self.rest_from = left.add(
            "Break, earliest start", Field(TIME, c.shifts[0].break_earliest, "Any time")
        )
        self.rest_until = left.add("Break, latest start", Field(TIME, c.shifts[0].break_latest, "Any time"))

        right = Rows("Travel")
        self.transport = right.add("&Transport", choice(TRANSPORTS, c.shifts[0].transport.value))
        self.from_home, self.to_home = QCheckBox("Starts at &home"), QCheckBox("Ends at ho&me")
        for box, ticked in (
            (self.from_home, (c.shifts[0].starts_at is Base.HOME)),
            (self.to_home, (c.shifts[0].ends_at is Base.HOME)),
        ):
            box.setChecked(ticked)
            right.addRow("", box)
        right.add_heading("Home")
        self.home = PlaceFields(right, c.home)
        self.add_columns(left, right)

    def read(self) -> Carer:
        name = self.name.required()
        shift = Shift(
            start=self.start.required(),
            end=self.end.value(),
            transport=Transport(self.transport.currentData()),
            starts_at=Base.HOME if self.from_home.isChecked() else Base.OFFICE,
            ends_at=Base.HOME if self.to_home.isChecked() else Base.OFFICE,
            break_minutes=self.rest.value(0.0),
            break_earliest=self.rest_from.value(),
            break_latest=self.rest_until.value(),
        )
        carer = Carer(
            name=name,
            shifts=(shift,),
            skills=SKILLS.parse(self.skills.text()) if self.skills.changed else self._skills,
            home=self.home.value(),
            absent_from=self.absent.value(),
        )
        tabled = put_carer(self._day, carer, self._old_name).tabled_names  # Refuses a name that is taken.
        if carer.uses_home and carer.home.is_empty and carer.name not in tabled:
            raise FieldError(self.home.address, "To start or end at home, give the home address.")
        return carer
