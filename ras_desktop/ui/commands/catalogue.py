"""Every command of the window: its words, its keys, when it is possible, and what it calls."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ras_desktop.day import Carer, Visit
from ras_desktop.ui.commands.edits import Edits
from ras_desktop.ui.commands.exports import Exports
from ras_desktop.ui.commands.files import Files
from ras_desktop.ui.commands.improving import Improving
from ras_desktop.ui.commands.moves import Moves
from ras_desktop.ui.commands.replanning import Replanning
from ras_desktop.ui.commands.reviewing import how_did_we_do
from ras_desktop.ui.commands.steps import Steps
from ras_desktop.ui.desk.gains import LEEWAY_MINUTES
from ras_desktop.ui.desk.model import Desk

Condition = Callable[[Desk], object]


def always(desk: Desk) -> bool:
    return True


def is_open(desk: Desk) -> bool:
    return desk.is_open


def at_rest(desk: Desk) -> bool:
    return not desk.planning


def _editable(desk: Desk) -> bool:
    return desk.is_open and not desk.planning


def _plannable(desk: Desk) -> bool:
    return _editable(desk) and any(each.day.visits and each.day.carers for each in desk.week.days)


def _has_habits(desk: Desk) -> bool:
    return any(each.day.has_own_plan or each.day.regulars for each in desk.week.days)


def _planned(desk: Desk) -> bool:
    return _editable(desk) and desk.plan is not None


def _routed(desk: Desk) -> object:
    return _planned(desk) and desk.plan and desk.plan.routes


def _any_planned(desk: Desk) -> object:
    return _editable(desk) and desk.week.planned


def _any_routed(desk: Desk) -> bool:
    return _editable(desk) and any(plan.routes for _, plan in desk.week.planned)


def _visits(desk: Desk) -> bool:
    return _editable(desk) and desk.selected is not None


def _visit(desk: Desk) -> bool:
    return _editable(desk) and len(desk.selected_ids) == 1


def _carer(desk: Desk) -> bool:
    return _editable(desk) and desk.selected_carer is not None


def _in_plan(desk: Desk) -> object:
    return _visit(desk) and desk.plan and desk.selected and desk.selected.id in desk.plan.stop_by_visit


def _carer_pinned(desk: Desk) -> object:
    return desk.selected and desk.selected.pinned_carers


def _time_pinned(desk: Desk) -> object:
    return desk.selected and desk.selected.pinned_time is not None


def _pinned(desk: Desk) -> object:
    return _carer_pinned(desk) or _time_pinned(desk)


def _clients_to_tell(desk: Desk) -> object:
    return _editable(desk) and desk.state.clients_to_tell


def _carers_to_tell(desk: Desk) -> object:
    return _editable(desk) and desk.state.carers_to_tell


class Command(NamedTuple):
    text: str  # As in a menu.
    run: Callable[[], object]
    possible: Condition = always
    keys: str = ""  # Several are separated by "; ". A bare word is one of Qt's standard keys.
    icon: str = ""
    short: str = ""  # As on a button.
    tip: str = ""
    ticked: Condition | None = None


def _with_visit(desk: Desk, run: Callable[[Visit], Any]) -> Callable[[], object]:
    return lambda: desk.selected and run(desk.selected)


def _with_carer(desk: Desk, run: Callable[[Carer], Any]) -> Callable[[], object]:
    return lambda: desk.selected_carer and run(desk.selected_carer)


def file_commands(files: Files, edits: Edits) -> dict[str, Command]:
    return {
        "open": Command(
            "&Open…", files.choose, always, "Open", "open", "Open", "Open a client list or a saved day"
        ),
        "paste": Command("&Paste a list", files.paste, always, "Paste", "paste"),
        "sample": Command("Open the sa&mple", files.open_sample),
        "template": Command("Save a &template…", files.save_template, icon="table"),
        "save": Command("&Save", files.save, is_open, "Save", "save", tip="Save the list with its plan"),
        "save_as": Command("Save &as…", partial(files.save, elsewhere=True), is_open, "Ctrl+Shift+S"),
        "close_day": Command("&Close the {period}", files.close_day, is_open, "Ctrl+W", tip="Close"),
        "review_list": Command(
            "Check the &list…", files.review_list, lambda d: _editable(d) and d.state.reading
        ),
        "learn": Command("Learn &durations from past visits…", edits.learn_durations, _editable),
        "add_map": Command("Add a map of your re&gion…", edits.add_map, at_rest, icon="map"),
        "add_postcodes": Command("Add a postcode ta&ble…", edits.add_postcodes, at_rest),
        "check_addresses": Command("C&heck addresses…", edits.check_addresses, _editable, icon="place"),
    }


def edit_commands(desk: Desk, edits: Edits) -> dict[str, Command]:
    visit, carer = partial(_with_visit, desk), partial(_with_carer, desk)
    return {
        "undo": Command("&Undo", desk.undo, lambda d: _editable(d) and d.undo_label, "Undo", "undo", "Undo"),
        "redo": Command(
            "&Redo",
            desk.redo,
            lambda d: _editable(d) and d.redo_label,
            "Ctrl+Y; Ctrl+Shift+Z",
            "redo",
            "Redo",
        ),
        "add_visit": Command("&Add a visit…", edits.add_visit, _editable, "Ctrl+N", "add", "Add"),
        "change_visit": Command("&Change visit…", visit(edits.change_visit), _visit, "", "edit", "Change"),
        "remove_visit": Command("&Remove visit", edits.remove_visits, _visits, "Delete", "remove", "Remove"),
        "add_carer": Command("&Add a carer…", edits.add_carer, _editable, "Ctrl+Shift+N", "add", "Add"),
        "change_carer": Command("C&hange carer…", carer(edits.change_carer), _carer, "", "edit", "Change"),
        "remove_carer": Command(
            "Remo&ve carer", carer(edits.remove_carer), _carer, "Delete", "remove", "Remove"
        ),
        "change_office": Command("The &office…", edits.change_office, _editable, "", "office", "Change…"),
    }


def move_commands(desk: Desk, moves: Moves) -> dict[str, Command]:
    visit = partial(_with_visit, desk)

    def pinnable(pinned: Condition) -> Condition:
        return lambda d: _in_plan(d) or (_planned(d) and pinned(d))

    return {
        "give_to": Command(
            "&Give to…",
            moves.give_to,
            lambda d: _visits(d) and _planned(d) and d.day.carers,
            "Ctrl+G",
            "carer",
            "Give to",
            "See which carers can take the selected visits, the best first",
        ),
        "move_to": Command(
            "&Move to…",
            visit(moves.move_to),
            lambda d: _visit(d) and _planned(d) and d.day.carers,
            "Ctrl+M",
            "move",
            "Move",
            "Move the visit to another carer or another place in the route",
        ),
        "earlier": Command("One place &earlier", visit(lambda v: moves.shift(v, -1)), _in_plan, "Alt+Left"),
        "later": Command("One place &later", visit(lambda v: moves.shift(v, 1)), _in_plan, "Alt+Right"),
        "take_off": Command("Take &off the plan", visit(moves.take_off), _in_plan),
        "pin": Command(
            "&Pin carer and time",
            visit(moves.toggle_pin),
            pinnable(_pinned),
            "Ctrl+K",
            "pin",
            "Pin",
            "Keep this visit's carer and time when planning again, or free it",
            _pinned,
        ),
        "pin_carer": Command(
            "Pi&n the carer",
            visit(lambda v: moves.pin(v, carer=not v.pinned_carers)),
            pinnable(_carer_pinned),
            ticked=_carer_pinned,
        ),
        "pin_time": Command(
            "Pin the &time",
            visit(lambda v: moves.pin(v, time=v.pinned_time is None)),
            pinnable(_time_pinned),
            ticked=_time_pinned,
        ),
        "find_slot": Command(
            "&Find a slot for this visit…",
            visit(moves.find_slot),
            lambda d: _visit(d) and _planned(d) and not _in_plan(d),
        ),
        "new_slot": Command(
            "Find a &slot for a new visit…",
            moves.slot_for_new_visit,
            _planned,
            "Ctrl+T",
            "slot",
            "Find a slot",
            "Find the best times for a new visit without moving any other",
        ),
    }


def plan_commands(steps: Steps, again: Replanning) -> dict[str, Command]:
    desk, planner = steps.desk, steps.planner

    return {
        "plan": Command(
            "&Plan the {period}",
            planner.plan,
            _plannable,
            "F5; Ctrl+Return",
            "plan",
            "Plan",
            "Find routes and times. Pins and promised times are kept",
        ),
        "plan_this_day": Command(
            "Plan this day onl&y",
            planner.plan_shown_day,
            lambda d: _editable(d) and len(d.week.days) > 1 and d.day.visits and d.day.carers,
            "Shift+F5",
        ),
        "plan_fresh": Command(
            "Plan from a &blank sheet",
            partial(planner.plan, fresh=True),
            lambda d: _plannable(d) and _has_habits(d),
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
        "sick_carer": Command("A carer is off sic&k…", again.sick_carer, _routed, icon="absent"),
        "running_late": Command("A carer is running &late…", again.running_late, _routed, icon="clock"),
        "no_answer": Command("&No answer at the door…", again.no_answer, _routed, icon="home"),
        "cancellation": Command("A visit is cancelle&d…", again.cancellation, _routed, icon="close"),
        "urgent_visit": Command("An &urgent visit…", again.urgent_visit, _planned, icon="late"),
        "rest_of_day": Command(
            "Re-plan the &rest of the day…", again.rest_of_day, _planned, "Ctrl+R", "replan"
        ),
        "how_did_we_do": Command("&How did we do?", partial(how_did_we_do, steps), _routed),
        "what_if": Command("&Fewer or more carers…", again.what_if, _routed, "", "carers", "Fewer or more?"),
        "compare": Command(
            "Compare meth&ods for this route…",
            lambda: again.compare_methods(desk.selected_carer),
            _routed,
            icon="compare",
        ),
    }


def improving_commands(improving: Improving) -> dict[str, Command]:
    return {
        "best_changes": Command(
            "The ten changes that &gain most…",
            improving.best_changes,
            _routed,
            icon="compare",
            short="The ten changes that gain most…",
            tip="Accept or refuse each change of carer on this day",
        ),
        "allow_leeway": Command(
            "Allow lee&way",
            improving.allow_leeway,
            lambda d: _plannable(d) and d.state.lacks_leeway,
            icon="clock",
            short="Allow leeway",
            tip=f"Let fixed starts move up to {LEEWAY_MINUTES:g} minutes either way, and see what that gains",
        ),
        "regulars": Command("Regular &carers and times…", improving.edit_regulars, at_rest, icon="carer"),
    }


def export_commands(exports: Exports) -> dict[str, Command]:
    return {
        "export": Command(
            "Export to &Excel…", exports.workbook, _any_planned, "Ctrl+E", "export", "Export to Excel"
        ),
        "letters": Command(
            "&Letters to clients…",
            exports.letters,
            _any_routed,
            "Print",
            "letters",
            "Letters",
            "Print or save the letters. Their times then count as promised",
        ),
        "route_sheets": Command(
            "&Route sheets for carers…", exports.route_sheets, _any_routed, "", "route", "Route sheets"
        ),
        "calendars": Command("&Calendars for carers…", exports.calendars, _any_routed, icon="calendar"),
        "changed_letters": Command(
            "C&hanged letters only…",
            partial(exports.letters, changed_only=True),
            _clients_to_tell,
            icon="letters",
            short="Letters to these clients",
        ),
        "changed_sheets": Command(
            "Changed route &sheets only…",
            partial(exports.route_sheets, changed_only=True),
            _carers_to_tell,
            icon="route",
            short="Sheets for these carers",
        ),
        "mark_told": Command(
            "&Mark everyone as told",
            exports.mark_told,
            lambda d: _clients_to_tell(d) or _carers_to_tell(d),
            icon="check",
            short="I have told them",
            tip="For changes that you have passed on by telephone",
        ),
        "open_export": Command("Open the last export", exports.open_last),
    }
