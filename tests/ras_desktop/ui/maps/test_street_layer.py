import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF

from ras_desktop.ui import theme
from ras_desktop.ui.maps.cutout import Cutout
from ras_desktop.ui.maps.street_layer import StreetLayer, draw_cutout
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
        image = draw_cutout(
            region, Cutout(ORIGIN, -400, -100, 1.0, 800, 100), 1.0, np.reshape(markers, (-1, 2))
        )
        return [x for x in range(800) if any(image.pixel(x, y) != image.pixel(0, y) for y in range(44, 57))]

    assert 340 < min(inked_columns()) < 400 < max(inked_columns()) < 460
    assert not set(inked_columns((0, -150))) & set(range(392, 408))


def colours_at(region, scale):
    image = draw_cutout(region, Cutout(ORIGIN, -100 / scale, 100 / scale, scale, 200, 200))
    return {(x, y): image.pixelColor(x, y) for x in (5, 100) for y in (5, 100)}


@pytest.mark.parametrize("scale", [1e-3, 8.0])
def test_a_main_road_shows_from_near_and_far(qapp, region, scale):
    colours = colours_at(region, scale)
    assert colours[100, 100] != colours[5, 5] == theme.colours().land


def test_a_view_wider_than_the_globe_is_drawn_as_land(qapp, region):
    colours = colours_at(region, 5e-6)
    assert colours[5, 5] == colours[5, 100] == colours[100, 5] == theme.colours().land
