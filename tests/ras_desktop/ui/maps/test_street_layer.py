import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF

from ras_desktop.ui import theme
from ras_desktop.ui.maps.sheet import Sheet
from ras_desktop.ui.maps.street_layer import StreetLayer, draw_sheet
from tests.maps import ORIGIN, Sketch, square


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    sketch = Sketch()
    sketch.road((-900, 0), (900, 0), highway="primary")
    sketch.road((-900, -150), (900, -150), name="Named Street")
    shore = square((0, 150), 100)
    rings = sketch.way(*shore[:3]), sketch.way(*shore[2:][::-1]), sketch.way(*square((0, 150), 30))
    sketch.relation(*rings, type="multipolygon", natural="water")
    return sketch.region(tmp_path_factory.mktemp("map"))


def test_streets_and_a_lake_with_its_island_follow_view_and_theme(qtbot, qapp, region):
    view, box = pg.GraphicsView(), pg.ViewBox(lockAspect=True)
    qtbot.addWidget(view)
    view.setCentralItem(box)
    box.addItem(StreetLayer(region, ORIGIN))
    view.resize(600, 600)
    view.show()

    def shows(east, north, colour):
        pixel = view.mapFromScene(box.mapViewToScene(QPointF(east, north)))
        return view.grab().toImage().pixelColor(pixel) == getattr(theme.colours(), colour)

    for choice, reach in (("dark", 300), ("light", 400)):
        theme.apply_theme(qapp, choice)
        box.setRange(xRange=(-reach, reach), yRange=(-reach, reach))
        spots = (
            (200, 0, "main_road"),
            (250, -150, "street"),
            (65, 150, "water"),
            (15, 140, "land"),
            (200, 150, "land"),
        )
        qtbot.waitUntil(lambda spots=spots: all(shows(*spot) for spot in spots))


def test_a_name_is_written_along_its_street_but_not_under_a_marker(qapp, region):
    def inked_columns(*markers):
        image = draw_sheet(
            region, Sheet(ORIGIN, -400, -100, 1.0, 800, 100), 1.0, np.reshape(markers, (-1, 2))
        )
        return [x for x in range(800) if any(image.pixel(x, y) != image.pixel(0, y) for y in range(44, 57))]

    assert 340 < min(inked_columns()) < 400 < max(inked_columns()) < 460
    assert not set(inked_columns((0, -150))) & set(range(392, 408))


@pytest.mark.parametrize("scale", [5e-6, 1e-3, 8.0])
def test_any_zoom_can_be_drawn(qapp, region, scale):
    image = draw_sheet(region, Sheet(ORIGIN, -100 / scale, 100 / scale, scale, 200, 200))
    assert image.pixelColor(100, 100) != image.pixelColor(5, 5) or scale < 1e-4
