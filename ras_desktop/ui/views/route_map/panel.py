"""The route map as the window holds it: the canvas, the streets under it, its buttons and its notes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QGridLayout, QToolTip, QVBoxLayout, QWidget

from ras_desktop.day import Day, Plan
from ras_desktop.day.words import counted
from ras_desktop.ui import theme
from ras_desktop.ui.messages import plain_label
from ras_desktop.ui.views.controls import zoom_buttons
from ras_desktop.ui.views.day_view import DayView
from ras_desktop.ui.views.details import Details, carer_details, visit_details
from ras_desktop.ui.views.route_map.atlas import EMPTY, Pin, build_atlas, centred_projection, points_of
from ras_desktop.ui.views.route_map.canvas import Canvas
from ras_desktop.ui.views.route_map.roads import Roads

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap
    from ras_desktop.ui.maps.street_layer import StreetLayer


class RouteMap(DayView):
    """The view moves by itself only for another day or filter, or for a selection made elsewhere."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._selected = ""
        self._route = ""  # The carer of the selected visit.
        self._zoomed_to_route = False
        self._region: RegionMap | None = None
        self._streets: StreetLayer | None = None
        self._streets_of: object = ()
        self._projection = centred_projection([])
        self._filter_framed = self.scene.only_carers
        self._roads = Roads(self)
        self._roads.arrived.connect(self._show_scene)
        self.canvas = Canvas(self)
        self.canvas.clicked.connect(self._choose)
        self.canvas.activated.connect(self._activate)
        self.canvas.menu_wanted.connect(self._ask_for_menu)
        self.canvas.tooltip_wanted.connect(self._show_tooltip)
        self.canvas.fit_wanted.connect(self.fit)
        self.setFocusProxy(self.canvas)
        theme.changed.connect(self._show_scene)
        self._lay_out()
        self._show_scene()

    def _lay_out(self) -> None:
        self.message = plain_label()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(30)
        self.note = plain_label(wrap=False)
        self.credit = plain_label("© OpenStreetMap contributors", wrap=False)
        self.credit.setFont(theme.scaled_font(self.font(), 0.8))
        for label, role in ((self.message, "muted"), (self.note, "warning-banner"), (self.credit, "credit")):
            theme.set_role(label, role)
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._buttons = QWidget()
        column = QVBoxLayout(self._buttons)
        column.setContentsMargins(6, 6, 6, 6)
        column.setSpacing(3)
        for button in zoom_buttons("map", self.canvas.zoom, self.fit):
            theme.set_role(button, "floating")
            column.addWidget(button)
        align = Qt.AlignmentFlag
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas, 0, 0)
        layout.addWidget(self.message, 0, 0)
        layout.addWidget(self.note, 0, 0, align.AlignTop | align.AlignHCenter)
        layout.addWidget(self.credit, 0, 0, align.AlignBottom | align.AlignRight)
        layout.addWidget(self._buttons, 0, 0, align.AlignTop | align.AlignRight)

    def show_day(self, day: Day, plan: Plan | None) -> None:
        afresh = self.scene.is_another_day(day)
        if afresh or day.visits is not self.scene.day.visits:
            # Addresses that have just been found make a new picture too.
            afresh = afresh or 2 * len(points_of(self.scene.day)) < len(points_of(day))
        if afresh:
            self._projection = centred_projection(points_of(day))
        super().show_day(day, plan)
        if afresh:
            self.fit()

    def select(self, visit_id: str | None, carer: str = "", others: Sequence[str] = ()) -> None:
        """Zooms to the visit's route: of two, that of `carer`. Without a selection it zooms out again."""
        crew = self.scene.crew_of(visit_id or "")
        route = carer if carer in crew else next(iter(crew), "")
        if (visit_id or "", route) == (self._selected, self._route):
            return
        is_new_route, self._selected, self._route = route != self._route, visit_id or "", route
        self.canvas.show_atlas(self.canvas.atlas, self._focus, self._selected)
        if route and (is_new_route or not self._zoomed_to_route) and not others:
            self.canvas.frame(self.canvas.atlas.sites_of(route))
            self._zoomed_to_route = True
        elif not route:
            self._zoom_out()
        if self._selected and (site := self.canvas.atlas.site_of(self._selected)) is not None:
            self.canvas.reveal(site)

    def _zoom_out(self) -> None:
        if self._zoomed_to_route and self.canvas.is_framed:
            self.fit()

    def set_region(self, region: "RegionMap | None") -> None:
        if region is not self._region:
            self._region = region
            self._roads.set_region(region)
            self._show_scene()

    def fit(self) -> None:
        self._zoomed_to_route = False
        self.canvas.frame(self.canvas.atlas.sites)

    def shut_down(self) -> None:
        """Ends the fetching of road shapes. To be called before the map goes away."""
        self.set_region(None)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.shut_down()

    def hasHeightForWidth(self) -> bool:
        return False

    def sizeHint(self) -> QSize:
        return QSize(600, 300)

    def minimumSizeHint(self) -> QSize:
        return QSize(260, 150)

    @property
    def _focus(self) -> tuple[str, ...]:
        shown = self.scene.only_carers
        return tuple(carer for carer in self.scene.crew_of(self._selected) if shown is None or carer in shown)

    def _show_scene(self) -> None:
        atlas = build_atlas(self.scene, self._projection, self._roads.shapes)
        self.canvas.show_atlas(atlas, self._focus, self._selected)
        self._roads.want(atlas.legs)
        if self._filter_framed != self.scene.only_carers:
            self._frame_filter()
        self._filter_framed = self.scene.only_carers
        day = self.scene.day
        missing = sum(visit.place.point is None for visit in day.visits)
        self.message.setText("" if atlas.pins and missing < max(1, len(day.visits)) else _why_empty(day))
        self.message.setVisible(bool(self.message.text()))
        if self.message.text():
            self.canvas.show_atlas(EMPTY, (), "")
        self.note.setText(f"{counted(missing, 'visit')} not on the map")
        self.note.setVisible(0 < missing < len(day.visits))
        self._buttons.setVisible(not self.message.text())
        self._lay_streets()
        if self._streets is not None:
            self._streets.keep_clear(atlas.sites)

    def _frame_filter(self) -> None:
        """Unplanned visits, which always show, do not count."""
        routes = [self.canvas.atlas.sites_of(carer) for carer in self.scene.only_carers or ()]
        self.fit()
        if routes:
            self.canvas.frame(np.concatenate(routes))

    def _lay_streets(self) -> None:
        wanted = (self._region, self._projection) if self.canvas.atlas.pins else None
        if wanted == self._streets_of:
            return
        self._streets_of = wanted
        if self._streets is not None:
            self.canvas.box.removeItem(self._streets)
            self._streets = None
        if self._region is not None and self.canvas.atlas.pins:
            from ras_desktop.ui.maps.street_layer import StreetLayer

            self._streets = StreetLayer(self._region, self._projection)
            self.canvas.box.addItem(self._streets, ignoreBounds=True)
        self.credit.setVisible(self._streets is not None)

    def _choose(self, pin: Pin | None) -> None:
        visit_id = pin.visit_id if pin else ""
        route = pin.carer if pin and visit_id else ""
        if (visit_id, route) != (self._selected, self._route):
            self._selected, self._route = visit_id, route
            self.canvas.show_atlas(self.canvas.atlas, self._focus, visit_id)
            self.visit_selected.emit(visit_id)
            if route:
                self.carer_selected.emit(route)
            elif not visit_id:
                self._zoom_out()

    def _activate(self, pin: Pin) -> None:
        self._choose(pin)
        self.visit_activated.emit(pin.visit_id)

    def _ask_for_menu(self, pin: Pin, where: QPoint) -> None:
        if pin.visit_id:
            self._choose(pin)
        if pin.visit_id or pin.carer:
            self.menu_requested.emit(pin.visit_id, pin.carer, where)

    def _show_tooltip(self, pin: Pin | None, where: QPoint) -> None:
        QToolTip.showText(where, self._details(pin).html if pin else "", self.canvas)

    def _details(self, pin: Pin) -> Details:
        scene = self.scene
        if pin.visit_id:
            stop = scene.stops_of(pin.carer)[pin.number - 1] if pin.carer else None
            return visit_details(scene, scene.day.visit_by_id[pin.visit_id], stop)
        if pin.carer:
            carer = scene.day.carer_by_name[pin.carer]
            return Details(pin.name, carer.home.text, carer_details(scene, carer).facts)
        return Details(pin.name, scene.day.settings.office.text)


def _why_empty(day: Day) -> str:
    if not day.visits:
        return "Clients appear here once the day has visits."
    if any(visit.place.point for visit in day.visits):
        return "The chosen carers have no visits to show."
    if any(visit.place.text for visit in day.visits):
        return "These addresses have not been placed yet.\nAdd a map of your region to see them here."
    return (
        "This list does not say where the clients live, so there is no map.\n"
        "Add addresses, or latitude and longitude, to see the routes here."
    )
