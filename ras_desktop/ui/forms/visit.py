"""Asks for a new visit, or for changes to one."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QCompleter, QPlainTextEdit, QWidget

from ras_desktop.day import Client, Day, Place, Source, Visit
from ras_desktop.day.edits import new_visit
from ras_desktop.day.visit import DEFAULT_SPREAD_SHARE
from ras_desktop.ui import theme
from ras_desktop.ui.forms.fields import CHANCE, MINUTES, NAMES, NUMBER, TEXT, TIME, Field, FieldError
from ras_desktop.ui.forms.form import Form, Rows
from ras_desktop.ui.forms.place import PlaceFields

_SPREAD = "How many minutes the visit typically runs shorter or longer (its standard deviation)."
_WINDOW = "A limit on the appointment time, not on the end of the visit."


class VisitForm(Form[Visit]):
    """Without a `visit` it asks for a new one. A client whom the day knows brings their address along."""

    def __init__(
        self, parent: QWidget | None, day: Day, visit: Visit | None, title: str, action: str
    ) -> None:
        super().__init__(parent, title, action, 800)
        self._day = day
        self._visit = v = visit or new_visit(day, Client(name="?"))
        self._known: Visit | None = None

        left = Rows("Who and where")
        self.client = left.add("&Client", Field(TEXT, visit and v.client.name, "Name"))
        self.place = PlaceFields(left, v.place)
        left.add_heading("How long")
        self.duration = left.add("&Duration (min)", Field(MINUTES, v.duration))
        spread = None if v.spread_source is Source.ASSUMED else v.spread
        assumed = f"Assumed: {DEFAULT_SPREAD_SHARE:.0%} of the duration"
        self.spread = left.add("&Spread (min)", Field(MINUTES, spread, assumed), _SPREAD)
        tip = "The chance that the carer finds on arrival that the visit is off."
        chance = Field(CHANCE, v.cancellation_chance or None, "0%")
        self.chance = left.add("Chance of cancelling", chance, tip)
        self.notes = left.add("&Notes", QPlainTextEdit(v.notes), "For the office. Never shown in a letter.")
        self.notes.setTabChangesFocus(True)
        self.notes.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)

        right = Rows("When")
        self.earliest = right.add("&Earliest", Field(TIME, v.earliest, "Any time, or such as 08:30"), _WINDOW)
        self.latest = right.add("&Latest", Field(TIME, v.latest, "Any time"), _WINDOW)
        tip = "Holds the appointment at exactly this time."
        self.pinned_time = right.add("Pinned &time", Field(TIME, v.pinned_time, "Not pinned"), tip)
        tip = "1 is normal. With 2, this client's waiting counts double."
        priority = Field(NUMBER, None if v.priority == 1 else v.priority, "Normal. 2 is high, 3 is urgent")
        self.priority = right.add("P&riority", priority, tip)
        right.add_heading("Which carer")
        self.skills = right.add("S&kills needed", Field(NAMES, v.skills, "None"))
        self.preferred = right.add(
            "Pre&ferred carers", Field(NAMES, v.preferred_carers, "Names, with commas")
        )
        self.excluded = right.add("E&xcluded carers", Field(NAMES, v.excluded_carers, "Names, with commas"))
        self.two_carers = QCheckBox("Needs t&wo carers at once")
        self.two_carers.setChecked(v.carers_needed == 2)
        right.addRow("", self.two_carers)
        self.add_columns(left, right)

        for field in (self.preferred, self.excluded):
            self._complete(field, list(day.carer_by_name))
        if visit is None:
            self._complete(self.client, sorted({other.client.name for other in day.visits}))
            self.client.textChanged.connect(self._recognise_client)

    def _complete(self, field: Field, names: list[str]) -> None:
        completer = QCompleter(names, field)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        field.setCompleter(completer)
        if popup := completer.popup():
            popup.setAccessibleName("Suggestions")
            theme.set_role(popup, "suggestions")

    def _recognise_client(self, name: str) -> None:
        namesakes = {
            v.client.key: v for v in self._day.visits if v.client.name.casefold() == name.strip().casefold()
        }
        known = namesakes.popitem()[1] if len(namesakes) == 1 else None
        if known or self._known:
            self.place.set_value(known.place if known else Place())
            self.preferred.set_value(known.preferred_carers if known else ())
            self.excluded.set_value(known.excluded_carers if known else ())
        self._known = known

    def _carers(self, field: Field) -> tuple[str, ...]:
        if not field.changed:
            return field.value(())
        known = {name.casefold(): name for name in self._day.carer_by_name}
        whole = field.text().strip().casefold()
        names = (whole,) if whole in known else field.value(())  # A name may itself hold a comma.
        for name in names:
            if name.casefold() not in known:
                raise FieldError(field, f"There is no carer called {name}. See the Carers tab for the names.")
        return tuple(known[name.casefold()] for name in names)

    def read(self) -> Visit:
        old, client, place = self._visit, self.client.required(), self.place.value()
        if self._known and place == self._known.place:
            client, old = self._known.client.name, replace(old, client=self._known.client)
        if place.is_empty and not {client, old.client.name} & self._day.tabled_names:
            raise FieldError(self.place.address, "Give an address or coordinates, so that it can be planned.")
        duration, spread = self.duration.required(), self.spread.value()
        spread_source = Source.GIVEN if self.spread.changed else old.spread_source
        if spread is None:
            untouched = old.spread and not (self.spread.changed or self.duration.changed)
            spread, spread_source = (
                old.spread if untouched else DEFAULT_SPREAD_SHARE * duration,
                Source.ASSUMED,
            )
        return replace(
            old,
            client=replace(old.client, name=client, place=place),
            duration=duration,
            duration_source=Source.GIVEN if self.duration.changed else old.duration_source,
            spread=spread,
            spread_source=spread_source,
            cancellation_chance=self.chance.value(0.0),
            notes=self.notes.toPlainText() if self.notes.document().isUndoAvailable() else old.notes,
            earliest=self.earliest.value(),
            latest=self.latest.value(),
            pinned_time=self.pinned_time.value(),
            priority=self.priority.value(1.0),
            skills=self.skills.value(()),
            preferred_carers=self._carers(self.preferred),
            excluded_carers=self._carers(self.excluded),
            carers_needed=2 if self.two_carers.isChecked() else 1,
        )
