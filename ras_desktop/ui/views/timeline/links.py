"""Where the links of the selected visit run on the timeline."""

from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from ras_desktop.day import clock
from ras_desktop.ui import theme
from ras_desktop.ui.views.details import gap_words
from ras_desktop.ui.views.scene import Scene
from ras_desktop.ui.views.timeline.geometry import Geometry
from ras_desktop.ui.views.timeline.rows import Bar


class DrawnLink(NamedTuple):
    start: QPointF
    end: QPointF  # At the other visit, which may be out of view.
    words: str
    colour: QColor  # An alarm if the gap is broken or in doubt.


def links_of(scene: Scene, geometry: Geometry, selected: Bar) -> list[DrawnLink]:
    here = next(spot for spot in geometry.spots_of(selected.visit.id) if geometry.bar(spot) is selected)
    drawn = []
    for link in scene.links_of(selected.visit.id):
        is_second = link.second.id == selected.visit.id
        spots = geometry.spots_of((link.first if is_second else link.second).id)
        if not spots:  # Its carer is filtered out.
            continue
        there = min(spots, key=lambda spot: abs(spot.row - here.row))
        other = geometry.bar(there).stop
        first, second = (other, selected.stop) if is_second else (selected.stop, other)
        amiss = (
            first
            and second
            and (second.gap_in_doubt or not link.holds(second.appointment - first.appointment))
        )
        gap = gap_words(link.least, link.greatest, "after" if is_second else "before")
        drawn.append(
            DrawnLink(
                start=geometry.spot_rect(here).bottomLeft(),
                end=geometry.spot_rect(there).bottomLeft(),
                words=f"{gap} {clock(other.appointment) if other else 'an unplanned visit'}",
                colour=theme.colours().danger if amiss else theme.colours().accent,
            )
        )
    return drawn
