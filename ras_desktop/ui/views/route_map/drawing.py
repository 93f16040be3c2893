"""Draws an atlas: routes, then markers, then names, and a scale bar."""

import math

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from ras_desktop.day.words import one_line
from ras_desktop.ui import theme
from ras_desktop.ui.views.route_map.atlas import Atlas
from ras_desktop.ui.views.route_map.markers import LARGE, Arrangement, Cluster, draw_marker
from ras_desktop.ui.views.route_map.trails import Lens, draw_arrows, draw_line

_ROOM_A_NAME = 8000  # Square pixels.
_WIDEST_NAME = 150
_MOST_ROUTES_WITH_ARROWS = 12
_LONGEST_SCALE_BAR = 110


def draw_atlas(
    painter: QPainter,
    atlas: Atlas,
    lens: Lens,
    arrangement: Arrangement,
    focus: tuple[str, ...] = (),
    selected: str = "",
) -> None:
    """Text is in the painter's font."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    _draw_trails(painter, atlas, lens, focus, arrangement.crowded)
    ratio, colours = painter.device().devicePixelRatioF(), theme.colours()
    for cluster in arrangement.clusters:
        if not cluster.rect.contains(cluster.site):
            painter.setPen(QPen(colours.muted, 1))
            painter.setBrush(colours.muted)
            painter.drawLine(QLineF(cluster.site, cluster.rect.center()))
            painter.drawEllipse(cluster.site, 1.5, 1.5)
    for cluster in reversed(arrangement.clusters):
        for marker in cluster.markers:
            draw_marker(painter, marker, ratio)
    _draw_names(painter, lens, arrangement.clusters, selected)


def _draw_trails(painter: QPainter, atlas: Atlas, lens: Lens, focus: tuple[str, ...], crowded: bool) -> None:
    land = theme.colours().land
    many = len(atlas.trails) > _MOST_ROUTES_WITH_ARROWS
    # A line of one device pixel takes Qt's fastest path.
    thin = 1 / painter.device().devicePixelRatioF() if many and crowded else 1.0 if many else 1.5
    for trail in sorted(atlas.trails, key=lambda trail: trail.carer in focus):
        colour = QColor(trail.colour)
        if trail.carer in focus:
            draw_line(painter, lens, trail, colour, 2.8, halo=True)
            draw_arrows(painter, lens, trail, colour, 1.4)
        elif focus:
            draw_line(painter, lens, trail, theme.blend(colour, land, 0.2 if many else 0.35), thin)
        elif many and crowded:
            draw_line(painter, lens, trail, theme.blend(colour, land, 0.55 / thin**0.6), thin)
        else:
            draw_line(painter, lens, trail, theme.blend(colour, land, 0.85), thin if many else 2.0)
            draw_arrows(painter, lens, trail, colour, 1.1)


def _draw_names(painter: QPainter, lens: Lens, clusters: list[Cluster], selected: str) -> None:
    """The selected client's, and if the map is quiet, every name that covers no marker or other name."""
    colours = theme.colours()
    taken = [cluster.rect for cluster in clusters]
    for cluster in clusters if selected else ():
        if chosen := [marker for marker in cluster.markers if marker.pin.visit_id == selected]:
            painter.setPen(QPen(colours.text, 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for marker in chosen:
                painter.drawEllipse(marker.rect.adjusted(-1, -1, 1, 1))
            text, places = _name_places(painter, chosen[0].pin.name, cluster.rect.adjusted(-3, -3, 3, 3))
            inside = [place for place in places if lens.area.contains(place)] or places
            taken.append(min(inside, key=lambda place: sum(map(place.intersects, taken))))
            draw_label(painter, taken[-1], text, colours.surface, colours.text)
    if len(clusters) * _ROOM_A_NAME > lens.area.width() * lens.area.height():
        return
    for cluster in clusters:
        pins = [marker.pin for marker in cluster.markers if not marker.faded]
        if not pins or (selected and any(pin.visit_id == selected for pin in pins)):
            continue
        others = len({pin.name for pin in pins}) - 1
        text, places = _name_places(painter, pins[0].name, cluster.rect, f" +{others}" if others else "")
        free = (
            place for place in places if lens.area.contains(place) and not any(map(place.intersects, taken))
        )
        if place := next(free, None):
            taken.append(place)
            draw_label(painter, place, text, colours.text)


def _name_places(painter: QPainter, name: str, beside: QRectF, ending: str = "") -> tuple[str, list[QRectF]]:
    metrics = QFontMetricsF(painter.font())
    text = metrics.elidedText(one_line(name), Qt.TextElideMode.ElideRight, _WIDEST_NAME) + ending
    width, height, middle = metrics.horizontalAdvance(text) + 8, min(LARGE, metrics.height()), beside.center()
    corners = (
        (beside.right() + 1, middle.y() - height / 2),
        (beside.left() - width - 1, middle.y() - height / 2),
        (middle.x() - width / 2, beside.bottom() + 1),
        (middle.x() - width / 2, beside.top() - height - 1),
    )
    return text, [QRectF(left, top, width, height) for left, top in corners]


def draw_label(painter: QPainter, rect: QRectF, text: str, ink: QColor, fill: QColor | None = None) -> None:
    if fill is None:
        fill = QColor(theme.colours().land)
        fill.setAlphaF(0.82)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(fill)
    painter.drawRoundedRect(rect, 3, 3)
    painter.setPen(ink)
    painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)


def scale_bar(scale: float) -> tuple[float, str]:
    """The length in pixels, and the name, of a round distance."""
    most = _LONGEST_SCALE_BAR / scale
    power = 10 ** math.floor(math.log10(most))
    metres = max(step for step in (1, 2, 5) if step * power <= most * (1 + 1e-9)) * power
    return metres * scale, f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"


def draw_scale_bar(painter: QPainter, lens: Lens) -> None:
    length, name = scale_bar(lens.scale)
    left, bottom, ink = round(lens.area.left()) + 10, round(lens.area.bottom()) - 8, theme.colours().muted
    metrics = QFontMetricsF(painter.font())
    rect = QRectF(
        left + 2, bottom - metrics.height() - 1, metrics.horizontalAdvance(name) + 6, metrics.height()
    )
    draw_label(painter, rect, name, ink)
    painter.fillRect(QRectF(left, bottom, round(length), 1), ink)
    for x in (left, left + round(length)):
        painter.fillRect(QRectF(x, bottom - 5, 1, 6), ink)
