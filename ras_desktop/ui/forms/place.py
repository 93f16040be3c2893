"""Asks for a place: a client's, a carer's home, or the office."""

from PySide6.QtWidgets import QWidget

from ras_desktop.day import Place
from ras_desktop.day.fields import declarations
from ras_desktop.ui.forms.fields import ValueEdit
from ras_desktop.ui.forms.form import Form, FormRows, label_in_role
from ras_desktop.ui.forms.notation import POINT, notation_of


class PlaceFields:
    def __init__(self, rows: FormRows, place: Place, *, folded: bool = False) -> None:
        def add(name: str, hint: str = "") -> ValueEdit:
            field = declarations(Place)[name]
            editor = rows.add(field.heading, ValueEdit(notation_of(field), "", hint, ""), folded=folded)
            editor.textEdited.connect(self._forget_point)
            return editor

        self.address = add("address", "Street and number")
        self.postcode, self.town = add("postcode"), add("town")
        tip = "Latitude and longitude, such as 52.0907, 5.1214. Leave this empty to look the address up."
        point = ValueEdit(POINT, hint="Found from the address")
        self.point = rows.add("Coordinates", point, tip, folded=folded)
        self.editors = self.address, self.postcode, self.town, self.point
        self.set_value(place)

    def set_value(self, place: Place) -> None:
        self._given = place
        self.address.set_value(place.address)
        self.postcode.set_value(place.postcode)
        self.town.set_value(place.town)
        self.point.set_value(place.point)

    def _forget_point(self) -> None:
        """The old coordinates would silently put the new address in the wrong place."""
        if self._given.text and not self.point.changed:
            self.point.clear()

    def value(self) -> Place:
        texts = self.address.value(), self.postcode.value(), self.town.value()
        place = Place(*texts, *(self.point.value() or (None, None)))
        return self._given if (place.text, place.point) == (self._given.text, self._given.point) else place


class OfficeForm(Form[Place]):
    def __init__(self, parent: QWidget | None, office: Place) -> None:
        super().__init__(parent, "The office", "OK", 440)
        text = "Routes start and end here. Without an office, a route starts at its first client."
        self.body.addWidget(label_in_role(text, "muted"))
        rows = FormRows()
        self.place = PlaceFields(rows, office)
        self.body.addLayout(rows)

    def read(self) -> Place:
        return self.place.value()
