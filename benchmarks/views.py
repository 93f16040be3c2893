"""How long the map and the timeline take to show a new plan, and to redraw while the planner scrolls.

python -m benchmarks.views

Medians of CPU time, at the sizes that the views have in a window of 1366 by 768. The routes join clients at
random, which makes for more and longer lines than a real plan has.
"""

import os
import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.reporting import print_head, print_row
from ras_desktop import geo
from ras_desktop.day import Day, Place
from ras_desktop.shipped import SAMPLE_MAP
from ras_desktop.ui import theme
from ras_desktop.ui.views.route_map import RouteMap
from ras_desktop.ui.views.timeline import Timeline
from ras_desktop.ui.worker import Worker
from tests.builders import altered, rough_plan, small_day

DAYS = ((15, 1, True), (300, 42, False), (300, 42, True), (3000, 420, False))
ROUNDS = 25


def milliseconds(app: QApplication, action: Callable[[int], None]) -> float:
    """The action and the painting that it brings about."""
    times = []
    for number in range(ROUNDS):
        start = time.thread_time()
        action(number)
        app.processEvents()
        times.append(time.thread_time() - start)
    return 1000 * statistics.median(times)


def day_in_town(region: "geo.RegionMap", visits: int, carers: int) -> Day:
    """`small_day`, moved to the sample's town and shrunk to fit it."""
    day = small_day(visits, carers)
    middle = np.array(day.settings.office.point)

    def moved(place: Place) -> Place:
        latitude, longitude = (region.centre + 0.6 * (place.point - middle)).tolist()
        return replace(place, latitude=latitude, longitude=longitude)

    return replace(
        day,
        visits=tuple(altered(visit, place=moved(visit.place)) for visit in day.visits),
        settings=replace(day.settings, office=moved(day.settings.office)),
    )


def measure(app: QApplication, route_map: RouteMap, timeline: Timeline, day: Day) -> list[float]:
    plan = rough_plan(day)
    route_map.show_day(day, plan)
    QTest.qWait(300)
    while route_map.findChildren(Worker):  # Road shapes are on their way.
        time.sleep(0.05)
        QTest.qWait(1)
    on_map = milliseconds(app, lambda _: route_map.show_day(day, replace(plan)))
    on_timeline = milliseconds(app, lambda _: timeline.show_day(day, replace(plan)))
    pan = milliseconds(app, lambda number: route_map.canvas.pan(5 * (-1) ** number, 0))
    zoom = milliseconds(app, lambda number: timeline.chart.zoom(1.1 ** (-1) ** number, 600))
    return [on_map, on_timeline, on_map + on_timeline, pan, zoom]


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    theme.apply_theme(app, "light")
    route_map, timeline = RouteMap(), Timeline()
    for view, size in ((route_map, (600, 300)), (timeline, (1350, 280))):
        view.resize(*size)
        view.show()
    print_head(
        (
            "Visits",
            "Carers",
            "Roads",
            "New plan: map",
            "New plan: timeline",
            "Both",
            "Pan map",
            "Zoom timeline",
        )
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["RAS_DESKTOP_HOME"] = home
        region = geo.open_map(SAMPLE_MAP)
        for visits, carers, roads in DAYS:
            route_map.set_region(region if roads else None)
            times = measure(app, route_map, timeline, day_in_town(region, visits, carers))
            print_row((visits, carers, "yes" if roads else "no", *(f"{each:.0f} ms" for each in times)))
        route_map.shut_down()


if __name__ == "__main__":
    main()
