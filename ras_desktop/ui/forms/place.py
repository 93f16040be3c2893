"""Asks for a place: a client's, a carer's home, or the office."""

from PySide6.QtWidgets import QWidget

from ras_desktop.day import Place
from ras_desktop.ui.forms.fields import POINT, TEXT, Field
from ras_desktop.ui.forms.form import Form, Rows, label_in_role


class PlaceFields:
    def __init__(self, rows: Rows, place: Place) -> None:
        self.address = rows.add("&Address", Field(TEXT, hint="Street and number"))
        self.postcode = rows.add("&Postcode", Field(TEXT))
        self.town = rows.add("T&own", Field(TEXT))
        tip = "Latitude and longitude, such as 52.0907, 5.1214. Leave this empty to look the address up."
        self.point = rows.add("Coordinates", Field(POINT, hint="Found from the address"), tip)
        self.set_value(place)
        for field in (self.address, self.postcode, self.town):
            field.textEdited.connect(self._forget_point)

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
        texts = self.address.value(""), self.postcode.value(""), self.town.value("")
        place = Place(*texts, *self.point.value((None, None)))
        return self._given if (place.text, place.point) == (self._given.text, self._given.point) else place


class OfficeForm(Form[Place]):
    def __init__(self, parent: QWidget | None, office: Place) -> None:
        super().__init__(parent, "The office", "OK", 440)
        text = "Routes start and end here. Without an office, a route starts at its first client."
        self.body.addWidget(label_in_role(text, "muted"))
        rows = Rows()
        self.place = PlaceFields(rows, office)
        self.body.addLayout(rows)

    def read(self) -> Place:
        return self.place.value()
