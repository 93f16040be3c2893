"""All that the planner should look at in a day and its plan, most urgent first."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

from ras_desktop import planning
from ras_desktop.day import Code, Day, OffVisit, Plan, Problem, Severity, Stop, Visit, clock, length_of_time
from ras_desktop.day.told.promises import is_outside_window
from ras_desktop.day.week import over_weekly_hours
from ras_desktop.day.words import sentence
from ras_desktop.office.lists.wording import visit_text
from ras_desktop.ui.desk.notice import Step
from ras_desktop.ui.desk.state import State

OVERTIME_ABOVE = 0.5  # A carer is listed when the chance of overtime is higher.

_KINDS = {Severity.ERROR: "Problem", Severity.WARNING: "Doubtful", Severity.NOTE: "Good to know"}


class Finding(NamedTuple):
    severity: Severity
    kind: str
    text: str
    visit_id: str = ""
    carer: str = ""
    remedy: Step | None = None
    off: Visit | None = None  # A visit that is off, and can be put back.


def is_about_the_office(problem: Problem) -> bool:
    return problem.code is Code.OFFICE_FAR


def rows_left_out(state: State) -> int:
    """How many rows of the list are not in the day, because the planner skipped their mistakes."""
    problems = state.list_problems
    return len({(p.sheet, p.cell.lstrip(ascii_uppercase)) for p in problems if p.code is Code.ROW_LEFT_OUT})


def findings_of(state: State) -> list[Finding]:
    day, plan = state.day, state.plan
    missing = planning.missing_places(day)
    placeless = {problem.visit_id for problem in missing} - {""}
    from_map = [p for p in state.map_problems if p.visit_id not in placeless]
    found = [
        *(_of_problem(problem, Step.REVIEW_LIST) for problem in state.list_problems),
        *(
            _of_problem(p, Step.CHANGE_OFFICE if is_about_the_office(p) else Step.CHECK_ADDRESSES)
            for p in (*missing, *from_map)
        ),
        *(finding for finding in (_of_plan(day, plan) if plan else ()) if finding.visit_id not in placeless),
        *closed_doors(day),
        *_of_week(state),
        *map(_of_off_visit, day.off),
    ]
    current = (f for f in dict.fromkeys(found) if not f.visit_id or f.visit_id in day.visit_by_id)
    return sorted(current, key=lambda finding: list(Severity).index(finding.severity))


def _of_problem(problem: Problem, remedy: Step) -> Finding:
    text = str(problem)
    text = sentence(text) if problem.sheet or problem.cell else text
    worth_mending = problem.severity is not Severity.NOTE and problem.code is not Code.NOT_ASKED
    kind = _KINDS[problem.severity]
    return Finding(problem.severity, kind, text, problem.visit_id, remedy=remedy if worth_mending else None)


def _of_off_visit(off: OffVisit) -> Finding:
    which = ", ".join(filter(None, (off.visit.call, visit_text(off.visit))))
    return Finding(Severity.NOTE, "Off", f"The visit ({which}) is off: {off.reason}.", off=off.visit)


def closed_doors(day: Day) -> Iterator[Finding]:
    """Until somebody goes back, nobody knows why the client did not answer."""
    for visit in (visit for visit in day.visits if visit.unanswered):
        others = [other for other in day.visits_by_client[visit.client.key] if other is not visit]
        left_at = visit.left_at or 0.0
        is_tried_again = any(other.booked_at_desk and (other.latest or 0.0) > left_at for other in others)
        if not is_tried_again and not any(map(visit.joins, others)):
            text = f"Nobody answered at {clock(left_at)}, and no other try is booked."
            yield Finding(Severity.WARNING, "No answer", text, visit.id)


def _of_week(state: State) -> Iterator[Finding]:
    for carer, minutes in over_weekly_hours(state.week).items():
        text = f"Visits and travel come to {length_of_time(minutes)} more than the weekly hours."
        yield Finding(Severity.ERROR, "Rule broken", text, carer=carer)


def _lateness(day: Day, plan: Plan, stop: Stop) -> str:
    """Calls the visit by the time that the client and the carer are given."""
    visit, chance = f"{clock(stop.time_to_give)} visit", f"{stop.on_time:.0%}"
    if stop.later_time is None:
        return (
            f"The chance that the {visit} starts within 15 minutes is {chance}. "
            f"Expect it at about {clock(stop.start)}."
        )
    why = f"The chance of starting within 15 minutes of {clock(stop.appointment)} was only {chance}."
    if is_outside_window(day, plan, stop.visit_id):
        latest = day.window_of(day.visit_by_id[stop.visit_id])[1]
        return f"The {visit} is later than wished: its window ends at {clock(latest or 0)}. {why}"
    return f"The {visit} is later than first planned. {why}"


def _of_plan(day: Day, plan: Plan) -> Iterator[Finding]:
    for rule in plan.broken_rules:
        yield Finding(Severity.ERROR, "Rule broken", sentence(rule.message), rule.visit_id)
    for left in plan.unplanned:
        yield Finding(
            Severity.ERROR, "Unplanned", sentence(left.reason), left.visit_id, remedy=Step.FIND_SLOT
        )
    for stop in sorted(plan.stop_by_visit.values(), key=lambda stop: stop.on_time):
        if stop.likely_late and (day.now is None or stop.appointment >= day.now):
            yield Finding(Severity.WARNING, "Likely late", _lateness(day, plan, stop), stop.visit_id)
    for stop in sorted(plan.stop_by_visit.values(), key=lambda stop: stop.gap_kept):
        if stop.gap_in_doubt and (day.now is None or stop.appointment >= day.now):
            text = (
                f"The chance that the {clock(stop.time_to_give)} visit keeps its least gap, counted from "
                f"when the earlier visit really starts, is {stop.gap_kept:.0%}. Widen a window, or warn the "
                "carer."
            )
            yield Finding(Severity.WARNING, "Gap in doubt", text, stop.visit_id)
    for route in plan.routes:
        if route.overtime_chance > OVERTIME_ABOVE:
            end = day.shifts[route.key][1].end
            text = (
                f"The chance of working past the end of the shift at {clock(end or 0)} is "
                f"{route.overtime_chance:.0%}. "
                f"Expect {length_of_time(route.overtime)} of overtime."
            )
            yield Finding(Severity.WARNING, "Overtime", text, carer=route.carer)
