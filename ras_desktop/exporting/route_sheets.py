"""Route sheets as a PDF, each carer starting on a new page."""

from collections.abc import Collection
from pathlib import Path

from ras_desktop.day import Day, Plan
from ras_desktop.errors import UserError
from ras_desktop.exporting.itinerary import routes_of
from ras_desktop.exporting.letters.settings import stored_settings
from ras_desktop.exporting.progress import reporting
from ras_desktop.exporting.qt_start import start_qt
from ras_desktop.storage.atomic import write_atomically
from ras_desktop.task import Task


def write_route_sheets(
    day: Day, plan: Plan, path: Path, carers: Collection[str] | None = None, task: Task | None = None
) -> None:
    routes = routes_of(plan, carers)
    if not routes:
        raise UserError("There is no route sheet to write, because no visit is planned for these carers.")
    start_qt()
    from ras_desktop.exporting.pages import as_pdf
    from ras_desktop.exporting.route_pages import route_pages

    paper = stored_settings().stationery
    steps = reporting(routes, task, "Writing route sheets")
    pages = (page for route in steps for page in route_pages(day, plan, route, paper))
    write_atomically(path, as_pdf(pages, paper, "Route sheets"))
