"""The commands that change what is seen, not the day."""

import datetime
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ras_desktop.office import clock
from ras_desktop.ui.commands.menu.catalogue import Command
from ras_desktop.ui.commands.menu.conditions import is_open
from ras_desktop.ui.desk.model import Desk

if TYPE_CHECKING:
    from ras_desktop.ui.workspace import Workspace


def _may_show_only(desk: Desk) -> object:
    return desk.selected_carer and desk.only_carers != {desk.selected_carer.name} and len(desk.day.carers) > 1


def _may_show_also(desk: Desk) -> object:
    return desk.selected_carer and desk.only_carers and desk.selected_carer.name not in desk.only_carers


def _neighbour(steps: int, desk: Desk) -> datetime.date | None:
    """While the solver works, the dates that it plans stay open."""
    dates = desk.dates if desk.planning else desk.all_dates
    index = dates.index(desk.date) + steps if desk.is_open else -1
    return dates[index] if 0 <= index < len(dates) else None


def _may_go_to_today(desk: Desk) -> bool:
    today = clock.now().date()
    return today in (desk.dates if desk.planning else desk.all_dates) and today != desk.date


def view_commands(desk: Desk, workspace: Callable[[], "Workspace"]) -> dict[str, Command]:
    def see(panel: str) -> None:
        desk.enlarge("")
        page = getattr(workspace(), panel)
        workspace().tabs.setCurrentWidget(page)
        page.setFocus()

    def turn(steps: int) -> None:
        if date := _neighbour(steps, desk):
            desk.show_date(date)

    def find() -> None:
        see("visits")
        workspace().visits.search.setFocus()
        workspace().visits.search.selectAll()

    def show_carer(with_others: bool) -> None:
        assert desk.selected_carer is not None
        desk.filter_carers({desk.selected_carer.name, *((with_others and desk.only_carers) or ())})

    def toggle(part: str) -> None:
        view = getattr(workspace(), part)
        view.show()
        view.setFocus()
        desk.enlarge("" if desk.enlarged == part else part)

    return {
        "find": Command("&Search visits", find, is_open, "Find", "search"),
        "see_visits": Command("&Visits", partial(see, "visits"), is_open, "Ctrl+1"),
        "see_carers": Command("&Carers", partial(see, "carers"), is_open, "Ctrl+2"),
        "see_settings": Command("Se&ttings", partial(see, "settings"), is_open, "Ctrl+3", "settings"),
        "see_findings": Command("To chec&k", partial(see, "findings"), is_open, "Ctrl+4"),
        "see_changes": Command(
            "&Who to tell",
            partial(see, "changes"),
            lambda d: d.has_told,
            "Ctrl+5",
        ),
        "see_before_after": Command(
            "&Before and after",
            partial(see, "before_after"),
            lambda d: d.state.departs_from_own_plan,
            "Ctrl+6",
        ),
        "see_week": Command(
            "Week at a &glance", partial(see, "week"), lambda d: len(d.week.days) > 1, "Ctrl+7"
        ),
        "previous_day": Command(
            "&Previous day", partial(turn, -1), partial(_neighbour, -1), "Alt+PgUp", short="‹"
        ),
        "next_day": Command("&Next day", partial(turn, 1), partial(_neighbour, 1), "Alt+PgDown", short="›"),
        "today": Command("T&oday", lambda: desk.show_date(clock.now().date()), _may_go_to_today, "Alt+Home"),
        "large_map": Command(
            "Large &map",
            partial(toggle, "map"),
            is_open,
            "F7",
            "map",
            "Map",
            ticked=lambda d: d.enlarged == "map",
        ),
        "large_timeline": Command(
            "Large t&imeline",
            partial(toggle, "timeline"),
            lambda d: d.shown_plan,
            "F8",
            "clock",
            "Timeline",
            ticked=lambda d: d.enlarged == "timeline",
        ),
        "only_carer": Command(
            "&Show only this carer", partial(show_carer, False), _may_show_only, icon="filter"
        ),
        "also_carer": Command("Show this carer as w&ell", partial(show_carer, True), _may_show_also),
        "all_carers": Command(
            "Show &all carers", partial(desk.filter_carers, None), lambda d: d.only_carers, "Ctrl+0"
        ),
    }
