"""A still picture of one order of visits."""

import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from ras_desktop.day import Carer, Day, Place, Settings
from ras_desktop.day.parts.call import Call
from ras_desktop.ui import theme
from ras_desktop.ui.views.route_map.atlas import tour_atlas
from ras_desktop.ui.views.route_map.drawing import draw_atlas, draw_scale_bar
from ras_desktop.ui.views.route_map.markers import arrange
from ras_desktop.ui.views.route_map.trails import lens_around


class TourSketch(QWidget):
    """If a place has no coordinates, all stand in a ring, in the order of `visit_ids`."""

    def __init__(self, day: Day, carer: Carer, visit_ids: Sequence[str]) -> None:
        super().__init__()
        self.is_map = all(day.visit_by_id[visit_id].place.point for visit_id in visit_ids)
        self._colour = theme.carer_colour(day.carers.index(carer)).name()
        self._day, self._carer = (day, carer) if self.is_map else _in_a_ring(day, carer, visit_ids)
        calls = [Call.of(day.visit_by_id[name]) for name in visit_ids]
        times = [(call.earliest + call.latest) / 2 for call in calls if call.latest < math.inf]
        self._shift = self._carer.shifts[self._carer.nearest_shift(min(times, default=0.0))]
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(240, 150)
        self.show_tour(())

    def show_tour(self, visit_ids: Sequence[str]) -> None:
        visits = [self._day.visit_by_id[visit_id] for visit_id in visit_ids]
        self.atlas = tour_atlas(self._day, self._carer, self._shift, self._colour, visits)
        self.setAccessibleDescription(", then ".join(visit.client.name for visit in visits))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(440, 270)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            area = QRectF(self.rect())
            painter.fillRect(area, theme.colours().land)
            if self.atlas.trails:
                lens = lens_around(self.atlas.sites, area)
                painter.setFont(theme.scaled_font(self.font(), 0.9))
                draw_atlas(painter, self.atlas, lens, arrange(self.atlas, lens))
                if self.is_map:
                    draw_scale_bar(painter, lens)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(theme.colours().border)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(area.adjusted(0, 0, -1, -1))


def _in_a_ring(day: Day, carer: Carer, visit_ids: Sequence[str]) -> tuple[Day, Carer]:
    def seat(number: int) -> Place:
        angle = math.tau * number / (len(visit_ids) + 1)
        return Place(latitude=0.01 * math.cos(angle), longitude=0.016 * math.sin(angle))

    visits = (
        replace(v, client=replace(v.client, place=seat(number)))
        for number, v in enumerate(map(day.visit_by_id.__getitem__, visit_ids), 1)
    )
    return Day(visits=tuple(visits), settings=Settings(office=seat(0))), Carer(name=carer.name)
