"""Every command of the window: its words, its keys, when it is possible, and what it calls."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ras_desktop.day import Carer, Visit
from ras_desktop.ui.commands.editing.edits import Edits
from ras_desktop.ui.commands.editing.moves import Moves
from ras_desktop.ui.commands.exports import Exports
from ras_desktop.ui.commands.menu import conditions as when
from ras_desktop.ui.commands.menu.conditions import Condition
from ras_desktop.ui.commands.planning.improving import Improving
from ras_desktop.ui.commands.planning.replanning import Replanning
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.gains import LEEWAY_MINUTES
from ras_desktop.ui.desk.model import Desk, Origin
from ras_desktop.ui.offices.files import Files


class Command(NamedTuple):
    text: str  # As in a menu.
    run: Callable[[], object]
    possible: Condition = when.always
    keys: str = ""  # Several are separated by "; ". A bare word is one of Qt's standard keys.
    icon: str = ""
    short: str = ""  # As on a button.
    tip: str = ""
    ticked: Condition | None = None
    is_news: bool = False  # Whether it is mostly about today, so that a day that is over needs a question.


def _with_visit(desk: Desk, run: Callable[[Visit], Any]) -> Callable[[], object]:
    return lambda: desk.selected and run(desk.selected)


def _with_carer(desk: Desk, run: Callable[[Carer], Any]) -> Callable[[], object]:
    return lambda: desk.selected_carer and run(desk.selected_carer)


def file_commands(files: Files, edits: Edits) -> dict[str, Command]:
    offices, lists, copies, upkeep = files.offices, files.lists, files.copies, files.upkeep
    return {
        "open": Command(
            "&Open…", files.choose, when.always, "Open", "open", "Open", "Open a client list or a saved day"
        ),
        "paste": Command("&Paste a list", lists.paste, when.always, "Paste", "paste"),
        "sample": Command("Open the sa&mple", lists.open_sample),
        "template": Command("Save a &template…", files.save_template, icon="table"),
        "save": Command(
            "&Save a copy…",
            copies.save,
            when.readable,
            "Ctrl+S; Ctrl+Shift+S",
            "save",
            tip="Save the open days in a file of their own. The office itself is always saved",
        ),
        "back": Command(
            "&Close the sample or copy",
            offices.show,
            lambda d: d.origin is not Origin.OFFICE,
            "Ctrl+W",
            short="Close it",
        ),
        "take_over": Command("&Work in this office…", offices.take_over, offices.is_only_looking),
        "try_again": Command("Try again", offices.start),
        "move_office": Command("&Move the office…", upkeep.move, when.in_office),
        "restore": Command(
            "&Restore a backup…", upkeep.restore, lambda d: when.in_office(d) or offices.is_lost
        ),
        "keep_weeks": Command("&Keep days for…", upkeep.set_weeks_kept, when.in_office),
        "erase_client": Command("Erase a &client…", upkeep.erase_client, when.in_office),
        "review_list": Command(
            "Check the &list…", lists.review, lambda d: when.editable(d) and lists.has_cells
        ),
        "learn": Command("Learn &durations from past visits…", edits.learn_durations, when.editable),
        "add_map": Command("Add a map of your re&gion…", edits.add_map, when.at_rest, icon="map"),
        "add_postcodes": Command("Add a postcode ta&ble…", edits.add_postcodes, when.at_rest),
        "check_addresses": Command("C&heck addresses…", edits.check_addresses, when.editable, icon="place"),
    }


def edit_commands(desk: Desk, edits: Edits) -> dict[str, Command]:
    visit, carer = partial(_with_visit, desk), partial(_with_carer, desk)
    return {
        "undo": Command(
            "&Undo", desk.undo, lambda d: when.writable(d) and d.undo_label, "Undo", "undo", "Undo"
        ),
        "redo": Command(
            "&Redo",
            desk.redo,
            lambda d: when.writable(d) and d.redo_label,
            "Ctrl+Y; Ctrl+Shift+Z",
            "redo",
            "Redo",
        ),
        "add_visit": Command(
            "&Add a visit…", edits.add_visit, when.editable, "Ctrl+N", "add", "Add", is_news=True
        ),
        "change_visit": Command(
            "&Change visit…", visit(edits.change_visit), when.one_visit, "", "edit", "Change"
        ),
        "remove_visit": Command(
            "&Remove visit", edits.remove_visits, when.any_visit, "Delete", "remove", "Remove"
        ),
        "add_carer": Command("&Add a carer…", edits.add_carer, when.editable, "Ctrl+Shift+N", "add", "Add"),
        "change_carer": Command(
            "C&hange carer…", carer(edits.change_carer), when.a_carer, "", "edit", "Change"
        ),
        "remove_carer": Command(
            "Remo&ve carer", carer(edits.remove_carer), when.a_carer, "Delete", "remove", "Remove"
        ),
        "change_date": Command("Change the date…", edits.change_date, when.editable, short="Change…"),
        "change_office": Command("The &office…", edits.change_office, when.editable, "", "office", "Change…"),
    }


def move_commands(desk: Desk, moves: Moves) -> dict[str, Command]:
    visit = partial(_with_visit, desk)

    def pinnable(pinned: Condition) -> Condition:
        return lambda d: when.in_plan(d) or (when.planned(d) and pinned(d))

    return {
        "give_to": Command(
            "&Give to…",
            moves.give_to,
            lambda d: when.any_visit(d) and when.planned(d) and d.day.carers,
            "Ctrl+G",
            "carer",
            "Give to",
            "See which carers can take the selected visits, the best first",
        ),
        "move_to": Command(
            "&Move to…",
            visit(moves.move_to),
            lambda d: when.one_visit(d) and when.planned(d) and d.day.carers,
            "Ctrl+M",
            "move",
            "Move",
            "Move the visit to another carer or another place in the route",
        ),
        "earlier": Command(
            "One place &earlier", visit(lambda v: moves.shift(v, -1)), when.in_plan, "Alt+Left"
        ),
        "later": Command("One place &later", visit(lambda v: moves.shift(v, 1)), when.in_plan, "Alt+Right"),
        "take_off": Command("Take &off the plan", visit(moves.take_off), when.in_plan),
        "pin": Command(
            "&Pin carer and time",
            visit(moves.toggle_pin),
            pinnable(when.pinned),
            "Ctrl+K",
            "pin",
            "Pin",
            "Keep this visit's carer and time when planning again, or free it",
            when.pinned,
        ),
        "pin_carer": Command(
            "Pi&n the carer",
            visit(lambda v: moves.pin(v, carer=not v.pinned_carers)),
            pinnable(when.carer_pinned),
            ticked=when.carer_pinned,
        ),
        "pin_time": Command(
            "Pin the &time",
            visit(lambda v: moves.pin(v, time=v.pinned_time is None)),
            pinnable(when.time_pinned),
            ticked=when.time_pinned,
        ),
        "find_slot": Command(
            "&Find a slot for this visit…",
            visit(moves.find_slot),
            lambda d: when.one_visit(d) and when.planned(d) and not when.in_plan(d),
        ),
        "new_slot": Command(
            "Find a &slot for a new visit…",
            moves.slot_for_new_visit,
            when.planned,
            "Ctrl+T",
            "slot",
            "Find a slot",
            "Find the best times for a new visit, and see whom each would delay",
            is_news=True,
        ),
    }


def plan_commands(steps: Steps, again: Replanning) -> dict[str, Command]:
    desk, planner = steps.desk, steps.planner

    return {
        "plan": Command(
            "&Plan the {period}",
            planner.plan,
            when.plannable,
            "F5; Ctrl+Return",
            "plan",
            "Plan",
            "Find routes and times. Pins and promised times are kept",
        ),
        "plan_this_day": Command(
            "Plan this day onl&y",
            planner.plan_shown_day,
            lambda d: when.editable(d) and len(d.week.days) > 1 and d.day.visits and d.day.carers,
            "Shift+F5",
        ),
        "plan_fresh": Command(
            "Plan from a &blank sheet",
            partial(planner.plan, fresh=True),
            lambda d: when.plannable(d) and when.has_habits(d),
            tip="Ignore your own plan and the regular carers and times. Pins and promised times are kept",
        ),
        "stop": Command(
            "&Stop",
            planner.stop,
            lambda d: d.planning,
            "Esc",
            "stop",
            tip="Stop, and keep the best plan so far",
        ),
        "sick_carer": Command(
            "A carer is off sic&k…", again.sick_carer, when.routed, icon="absent", is_news=True
        ),
        "running_late": Command(
            "A carer is running &late…", again.running_late, when.routed, icon="clock", is_news=True
        ),
        "no_answer": Command(
            "&No answer at the door…", again.no_answer, when.routed, icon="home", is_news=True
        ),
        "cancellation": Command(
            "A visit is cancelle&d…", again.cancellation, when.routed, icon="close", is_news=True
        ),
        "urgent_visit": Command(
            "An &urgent visit…", again.urgent_visit, when.planned, icon="late", is_news=True
        ),
        "rest_of_day": Command(
            "Re-plan the &rest of the day…", again.rest_of_day, when.planned, "Ctrl+R", "replan", is_news=True
        ),
        "what_if": Command(
            "&Fewer or more carers…", again.what_if, when.routed, "", "carers", "Fewer or more?"
        ),
        "compare": Command(
            "Compare meth&ods for this route…",
            lambda: again.compare_methods(desk.selected_carer),
            when.routed,
            icon="compare",
        ),
    }


def improving_commands(improving: Improving) -> dict[str, Command]:
    return {
        "best_changes": Command(
            "The ten changes that &gain most…",
            improving.best_changes,
            when.routed,
            icon="compare",
            short="The ten changes that gain most…",
            tip="Accept or refuse each change of carer on this day",
        ),
        "allow_leeway": Command(
            "Allow lee&way",
            improving.allow_leeway,
            lambda d: when.plannable(d) and d.state.lacks_leeway,
            icon="clock",
            short="Allow leeway",
            tip=f"Let fixed starts move up to {LEEWAY_MINUTES:g} minutes either way, and see what that gains",
        ),
        "how_did_we_do": Command("&How did we do?", improving.how_did_we_do, when.routed),
        "regulars": Command(
            "Regular &carers and times…", improving.edit_regulars, when.writable, icon="carer"
        ),
    }


def export_commands(exports: Exports) -> dict[str, Command]:
    return {
        "export": Command(
            "Export to &Excel…", exports.workbook, when.any_planned, "Ctrl+E", "export", "Export to Excel"
        ),
        "letters": Command(
            "&Letters to clients…",
            exports.letters,
            when.any_routed,
            "Print",
            "letters",
            "Letters",
            "Print or save the letters. Their times then count as promised",
        ),
        "route_sheets": Command(
            "&Route sheets for carers…", exports.route_sheets, when.any_routed, "", "route", "Route sheets"
        ),
        "calendars": Command("&Calendars for carers…", exports.calendars, when.any_routed, icon="calendar"),
        "changed_letters": Command(
            "C&hanged letters only…",
            partial(exports.letters, changed_only=True),
            when.clients_to_tell,
            icon="letters",
            short="Letters to these clients",
        ),
        "changed_sheets": Command(
            "Changed route &sheets only…",
            partial(exports.route_sheets, changed_only=True),
            when.carers_to_tell,
            icon="route",
            short="Sheets for these carers",
        ),
        "mark_told": Command(
            "&Mark everyone as told",
            exports.mark_told,
            lambda d: when.editable(d) and d.state.news,
            icon="check",
            short="I have told them",
            tip="For changes that you have passed on by telephone",
        ),
        "open_export": Command("Open the last export", exports.open_last),
    }
