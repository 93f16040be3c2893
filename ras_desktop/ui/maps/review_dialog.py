"""The dialog in which the planner checks addresses: pick a candidate, search, or drop a pin."""

import itertools
import textwrap
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ras_desktop.day import Match, Place
from ras_desktop.day.words import counted
from ras_desktop.geo.lines import Point
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.ui import theme
from ras_desktop.ui.maps.pin_map import KEYS, PinMap
from ras_desktop.ui.maps.review import ReviewedAddress, corrections_in
from ras_desktop.ui.maps.spelling_row import SpellingRow
from ras_desktop.ui.messages import ask, label_for, plain_label, plain_tooltip
from ras_desktop.ui.views.controls import zoom_buttons

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap
    from ras_desktop.geo.addresses.lookup import PlaceOffer

_GRADES = {  # The word, its icon, and the colour of both.
    Match.NOT_FOUND: ("Not found", "error", "danger"),
    Match.AMBIGUOUS: ("Ambiguous", "warning", "warning"),
    Match.STREET: ("Street only", "warning", "warning"),
    Match.CORRECTED: ("Placed by you", "pin", "good"),
    Match.POSTCODE: ("By postcode", "check", "good"),
    Match.EXACT: ("Exact", "check", "good"),
}
_STREET_METRES, _TOWN_METRES = 70, 1200


class ReviewDialog(QDialog):
    """Writes the planner's choices into the entries."""

    def __init__(
        self,
        parent: QWidget | None,
        region: "RegionMap",
        entries: list[ReviewedAddress],
        postcodes: PostcodeTable | None = None,
        table_would_help: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check addresses")
        self._region, self._entries, self._postcodes = region, entries, postcodes
        self.wants_postcodes = False
        self._offered: tuple[PlaceOffer, ...] = ()
        self._was_doubtful = [entry.is_doubtful for entry in entries]
        self.summary, self.heading, self.verdict = plain_label(), plain_label(), plain_label()
        self.addresses, self.candidates = QListWidget(), QListWidget()
        self.show_all = QCheckBox("Show a&ll addresses")
        self.search = QLineEdit(placeholderText="Street, number and town")
        self.find_button = QPushButton(theme.icon("search"), "&Find")
        self.spelling = SpellingRow()
        self.add_postcodes = QPushButton("Add a postcode &table…", autoDefault=False)
        self.add_postcodes.setToolTip("A free table places addresses by their postcode, without checking.")
        self.map = PinMap(self, region)
        self.undo = QPushButton("&Undo my choice")
        self.confirm = QPushButton("&Confirm and go to next")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.done_button = self.buttons.addButton("&Done", QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out()
        self.add_postcodes.setVisible(table_would_help)
        for entry in entries:
            self._describe(QListWidgetItem(self.addresses), entry)
        self.show_all.setChecked(not any(self._was_doubtful))
        self._connect()
        self._filter()
        self.addresses.setCurrentRow(0)
        self.addresses.setFocus()

    def _lay_out(self) -> None:
        theme.set_role(self.heading, "heading")
        theme.make_primary(self.confirm)
        hint, credit = plain_label(KEYS), plain_label("© OpenStreetMap contributors", wrap=False)
        theme.set_role(hint, "muted")
        theme.set_role(credit, "credit")
        credit.setFont(theme.scaled_font(self.font(), 0.8))
        self.addresses.setFixedWidth(320)
        self.candidates.setFixedHeight(5 * self.fontMetrics().height() + 8)
        for box in (self.addresses, self.candidates):
            box.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        left, right, finder, choices, zooms = (
            QVBoxLayout(),
            QVBoxLayout(),
            QHBoxLayout(),
            QHBoxLayout(),
            QVBoxLayout(),
        )
        for widget in (
            label_for("&Addresses", self.addresses),
            self.addresses,
            self.show_all,
            self.add_postcodes,
        ):
            left.addWidget(widget)
        finder.addWidget(label_for("&Places that may be meant", self.candidates), 1)
        finder.addWidget(label_for("&Search", self.search))
        finder.addWidget(self.search, 1)
        finder.addWidget(self.find_button)
        chart, corner = QGridLayout(), Qt.AlignmentFlag.AlignRight
        chart.addWidget(self.map, 0, 0)
        chart.addWidget(credit, 0, 0, corner | Qt.AlignmentFlag.AlignBottom)
        chart.addLayout(zooms, 0, 0, corner | Qt.AlignmentFlag.AlignTop)
        zooms.setContentsMargins(6, 6, 6, 6)
        zoomers = zoom_buttons("map", self.map.zoom, self._look_at_entry)[:2]
        for button in zoomers:
            theme.set_role(button, "floating")
            zooms.addWidget(button)
        choices.addWidget(hint, 1)
        choices.addWidget(self.undo)
        choices.addWidget(self.confirm)
        right.addWidget(self.heading)
        right.addWidget(self.verdict)
        right.addLayout(finder)
        right.addWidget(self.candidates)
        right.addWidget(self.spelling)
        right.addLayout(chart, 1)
        right.addLayout(choices)
        layout = QGridLayout(self)
        layout.setSpacing(10)
        layout.addLayout(left, 0, 0)
        layout.addLayout(right, 0, 1)
        bottom = QHBoxLayout()
        bottom.addWidget(self.summary, 1)
        bottom.addWidget(self.buttons)
        layout.addLayout(bottom, 1, 0, 1, 2)
        layout.setColumnStretch(1, 1)
        layout.setRowStretch(0, 1)
        order: tuple[QWidget, ...] = (
            self.addresses,
            self.show_all,
            self.add_postcodes,
            self.search,
            self.find_button,
            self.candidates,
            self.spelling.use,
            *self.spelling.fields,
            self.map,
            *zoomers,
        )
        for first, second in itertools.pairwise((*order, self.undo, self.confirm, self.done_button)):
            self.setTabOrder(first, second)
        self.resize(1040, 640)

    def _connect(self) -> None:
        self.addresses.currentRowChanged.connect(self._show_entry)
        self.candidates.itemSelectionChanged.connect(self._pick)
        self.show_all.toggled.connect(self._filter)
        self.find_button.clicked.connect(self._find)
        self.map.dropped.connect(self._drop)
        self.spelling.changed.connect(self._take_spelling)
        self.add_postcodes.clicked.connect(self._leave_for_postcodes)
        self.map.fit_wanted.connect(self._look_at_entry)
        self.undo.clicked.connect(self._take_back)
        self.confirm.clicked.connect(self._confirm)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    @property
    def _entry(self) -> ReviewedAddress:
        return self._entries[self.addresses.currentRow()]

    def _describe(self, item: QListWidgetItem, entry: ReviewedAddress) -> None:
        grade, icon, colour = _GRADES[entry.match]
        item.setText(f"{' '.join(entry.listed.text.split())}\n{grade} · {', '.join(entry.names)}")
        item.setIcon(theme.icon(icon, colour))
        item.setToolTip(plain_tooltip(item.text()))

    def _filter(self) -> None:
        for row, was_doubtful in enumerate(self._was_doubtful):
            self.addresses.setRowHidden(row, not (was_doubtful or self.show_all.isChecked()))
        if self.addresses.isRowHidden(self.addresses.currentRow()):
            self.addresses.setCurrentRow(0)
        self.show_all.setEnabled(any(self._was_doubtful))

    def _show_entry(self) -> None:
        entry = self._entry
        if entry.answer is None:
            entry.answer = self._region.geocoder.look_up(entry.listed, self._postcodes)
            if entry.spelling is None:
                entry.offer_spelling(entry.answer.candidates)
        self.heading.setText(
            textwrap.shorten(f"{entry.listed.text} · {', '.join(entry.names)}", 160, placeholder="…")
        )
        self.search.setText(entry.place.text)
        self.search.setCursorPosition(0)
        self._offer(entry.answer.candidates)
        self._look_at_entry()

    def _offer(self, candidates: "tuple[PlaceOffer, ...]") -> None:
        self._offered = candidates
        with QSignalBlocker(self.candidates):
            self.candidates.clear()
            self.candidates.addItems(
                [each.label[:1].upper() + each.label[1:] for each in candidates]
                or ["Nothing like it on this map"]
            )
        self.candidates.setEnabled(bool(candidates))
        self._show_choice()

    def _look_at_entry(self) -> None:
        entry = self._entry
        if entry.point:
            self.map.look_at(entry.point, _STREET_METRES)
        else:
            others = (other.point for other in self._entries if other.point)
            self.map.look_at(
                (entry.answer and entry.answer.look_near) or next(others, self._region.centre), _TOWN_METRES
            )

    def _show_choice(self) -> None:
        entry = self._entry
        grade, _, colour = _GRADES[entry.match]
        if entry.chosen:
            advice = "This position is remembered for later lists."
        elif entry.is_doubtful:
            action = (
                "Confirm the pin, or choose another place."
                if entry.point
                else "Pick a place, search, or drop a pin."
            )
            advice = f"{(entry.answer and entry.answer.doubt) or 'It was looked up on another map'}. {action}"
        elif entry.match is Match.POSTCODE:
            advice = "Its postcode is near enough to plan on."
        else:
            advice = "The map has this house."
        self.verdict.setText(f"{grade}. {advice}")
        theme.set_role(self.verdict, f"{colour}-banner")
        with QSignalBlocker(self.candidates):
            self.candidates.setCurrentRow(
                next((i for i, c in enumerate(self._offered) if c.point == entry.point), -1)
            )
        self._describe(self.addresses.currentItem(), entry)
        self.map.show_pin(entry.point)
        self.spelling.offer(entry.spelling, entry.takes_spelling)
        self.undo.setEnabled(entry.chosen is not None)
        self.confirm.setEnabled(entry.point is not None)
        left = sum(each.is_doubtful for each in self._entries)
        self.summary.setText(
            f"Still to check: {left} of {len(self._entries)}." if left else "Every address has its place."
        )
        (self.confirm if left else self.done_button).setDefault(True)

    def _choose(self, point: Point | None) -> None:
        self._entry.chosen = point
        self._show_choice()

    def _drop(self, point: Point) -> None:
        if not self._entry.chosen:  # The planner has passed the match over, and so its spelling too.
            self._entry.takes_spelling = False
        self._choose(point)

    def _pick(self) -> None:
        if self.candidates.selectedItems():
            offer = self._offered[self.candidates.row(self.candidates.selectedItems()[0])]
            self._entry.chosen = offer.point
            self._entry.offer_spelling([offer], is_picked=True)
            self._show_choice()
            self._look_at_entry()

    def _take_spelling(self) -> None:
        entry = self._entry
        entry.spelling, entry.takes_spelling = self.spelling.texts, self.spelling.use.isChecked()
        self._choose(entry.point if entry.takes_spelling else entry.chosen)

    def _take_back(self) -> None:
        entry = self._entry
        entry.chosen = None
        entry.offer_spelling(entry.answer.candidates if entry.answer else ())
        self._show_choice()
        self._look_at_entry()

    def _leave_for_postcodes(self) -> None:
        self.wants_postcodes = True
        self.accept()

    def _find(self) -> None:
        answer = self._region.geocoder.look_up(Place(self.search.text()), self._postcodes)
        self._offer(answer.candidates)
        if answer.candidates:
            self.map.look_at(answer.candidates[0].point, _STREET_METRES)
            self.candidates.setFocus()
        elif answer.look_near:
            self.map.look_at(answer.look_near, _TOWN_METRES)

    def _confirm(self) -> None:
        if self._entry.is_doubtful:
            self._choose(self._entry.point)
        now = self.addresses.currentRow()
        waiting = [row for row, entry in enumerate(self._entries) if entry.is_doubtful]
        if waiting:
            self.addresses.setCurrentRow(next((row for row in waiting if row > now), waiting[0]))
        else:
            self.done_button.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.focusWidget() is self.search:
            self._find()
        else:
            super().keyPressEvent(event)

    def reject(self) -> None:
        changes = len(corrections_in(self._entries))
        question = f"Drop the {counted(changes, 'correction')} that you made?"
        if not changes or ask(self, self.windowTitle(), question, "Drop", cancel="Go back"):
            super().reject()
