"""How long the map and the timeline take to show a new plan, and to redraw while the planner scrolls.

python -m benchmarks.views

Medians of CPU time, at the sizes that the views have in a window of 1366 by 768. The routes join clients at
random, which makes for more and longer lines than a real plan has.
"""

import os
import statistics
import time
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QApplication

from ras_desktop.ui import theme
from ras_desktop.ui.views.route_map import RouteMap
from ras_desktop.ui.views.timeline import Timeline
from tests.builders import rough_plan, small_day

DAYS = ((15, 1), (300, 42), (3000, 420))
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


def measure(
    app: QApplication, route_map: RouteMap, timeline: Timeline, visits: int, carers: int
) -> list[float]:
    day = small_day(visits, carers)
    plan = rough_plan(day)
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
    print("| Visits | Carers | New plan: map | New plan: timeline | Both | Pan the map | Zoom the timeline |")
    print("| --- " * 7 + "|")
    for visits, carers in DAYS:
        figures = " | ".join(f"{each:.0f} ms" for each in measure(app, route_map, timeline, visits, carers))
        print(f"| {visits} | {carers} | {figures} |")


if __name__ == "__main__":
    main()
