"""The streets, water and names of a map, as a pyqtgraph item to lay routes over."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from ras_desktop.geo.lines import Floats
from ras_desktop.geo.projection import Projection
from ras_desktop.ui import theme
from ras_desktop.ui.maps.cutout import Cutout
from ras_desktop.ui.maps.lettering import MapLettering
from ras_desktop.ui.maps.street_drawing import draw_streets, draw_water

if TYPE_CHECKING:
    from ras_desktop.geo import RegionMap

_MARGIN = 120  # Pixels that are drawn beyond each edge of the view.
_MILLISECONDS_OF_REST = 90
_NO_MARKERS = np.empty((0, 2))


def draw_cutout(
    region: "RegionMap", cutout: Cutout, pixel_ratio: float = 1.0, markers: Floats = _NO_MARKERS
) -> QImage:
    size = (math.ceil(cutout.width * pixel_ratio), math.ceil(cutout.height * pixel_ratio))
    image = QImage(*size, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(theme.colours().land)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_water(painter, cutout, region)
        drawn = draw_streets(painter, cutout, region)
        lettering = MapLettering(painter, cutout, region, QApplication.font())
        lettering.keep_clear(markers)
        lettering.places()
        lettering.streets(drawn)
        lettering.house_numbers()
    return image


class StreetLayer(pg.GraphicsObject):
    """In the metres of `projection`. The last picture moves with the view, and is redrawn at rest."""

    def __init__(self, region: "RegionMap", projection: Projection) -> None:
        super().__init__()
        self._region, self._projection = region, projection
        self._picture: tuple[Cutout, QImage] | None = None
        self._wanted: Cutout | None = None
        self._markers = _NO_MARKERS
        self._rest = QTimer(self, singleShot=True, interval=_MILLISECONDS_OF_REST)
        self._rest.timeout.connect(self._redraw)
        self.setZValue(-100)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        theme.changed.connect(self._redraw)

    def keep_clear(self, metres: Floats) -> None:
        """Keeps names away from these points, where markers will stand. Cheap if they are the same."""
        markers = np.unique(metres, axis=0)
        if not np.array_equal(markers, self._markers):
            self._markers = markers
            self._redraw()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def dataBounds(self, *_: object, **__: object) -> tuple[None, None]:
        return None, None

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def _redraw(self) -> None:
        self._picture = None
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels, view = painter.worldTransform(), self.boundingRect()
        scale = abs(to_pixels.m11())
        if view.isEmpty() or not scale:
            return
        view = view.normalized()
        margin = _MARGIN / scale
        size = (math.ceil(side * scale) + 2 * _MARGIN for side in (view.width(), view.height()))
        wanted = Cutout(self._projection, view.left() - margin, view.bottom() + margin, scale, *size)
        if self._picture is None or not _still_serves(self._picture[0], wanted, view):
            image = draw_cutout(self._region, wanted, painter.device().devicePixelRatioF(), self._markers)
            self._picture = wanted, image
        cutout, image = self._picture
        area = _area(cutout)
        is_sharp = math.isclose(cutout.scale, scale, rel_tol=1e-4)
        if is_sharp and area.contains(view):
            self._rest.stop()
        elif wanted != self._wanted:
            self._rest.start()
        self._wanted = wanted
        target = to_pixels.mapRect(area)
        painter.save()
        painter.resetTransform()
        if is_sharp:
            painter.drawImage(target.topLeft().toPoint(), image)
        else:
            painter.drawImage(target, image)
        painter.restore()


def _area(cutout: Cutout) -> QRectF:
    width, height = cutout.width / cutout.scale, cutout.height / cutout.scale
    return QRectF(cutout.west, cutout.north - height, width, height)


def _still_serves(drawn: Cutout, wanted: Cutout, view: QRectF) -> bool:
    """Whether the picture is worth showing until the view comes to rest."""
    return 0.4 < wanted.scale / drawn.scale < 3 and _area(drawn).contains(view.center())
