"""Says what a change has done to the plan, and what the planner's next step is."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import replace

from ras_desktop import planning
from ras_desktop.day import Code, Day, Plan, Problem, Severity, Week, clock, length_of_time
from ras_desktop.day.outcome.comparison import MovedVisit, moved_visits
from ras_desktop.day.week import SAME_TIME_MINUTES, over_weekly_hours
from ras_desktop.day.words import counted, listed, sentence, short_date
from ras_desktop.office.lists.differences import Difference
from ras_desktop.ui.desk.dates import day_names
from ras_desktop.ui.desk.findings import OVERTIME_ABOVE, closed_doors, is_about_the_office, rows_left_out
from ras_desktop.ui.desk.gains import gain, regulars_kept
from ras_desktop.ui.desk.notice import Notice, Step, Tone
from ras_desktop.ui.desk.state import State

_RULES_NAMED = 2  # More would not fit on the line.
_MOVES_NAMED = _UNPLANNED_NAMED = 3


def next_step(state: State) -> Notice:
    if state.is_over:
        return _after_its_end(state)
    missing = planning.missing_places(state.day)
    advice = _next_step(state, sum(bool(problem.visit_id) for problem in missing))
    if state.news:  # It comes first if it is about the open days.
        to_tell, is_here = people_to_tell(state), _has_news_here(state)
        text = _sentences(to_tell, advice.text) if is_here else _sentences(advice.text, to_tell)
        steps = (Step.SEE_CHANGES, *advice.steps) if is_here else (*advice.steps[:2], Step.SEE_CHANGES)
        advice = Notice(text, Tone.WARNING, steps)
    if office := next(filter(is_about_the_office, missing), None):
        return Notice(f"{office.message} {advice.text}", Tone.WARNING, (Step.CHANGE_OFFICE, *advice.steps))
    return advice


def _after_its_end(state: State) -> Notice:
    """The program starts where the planner left off, and that is often yesterday."""
    text = f"{day_names(state.week)[state.index]} is over."
    if unanswered := len(list(closed_doors(state.day))):
        text += f" It ended with no answer at {counted(unanswered, 'visit')}."
    if not state.has_today:
        text += " The office has no list for today yet."
    steps = (Step.TODAY if state.has_today else Step.OPEN, *([Step.SEE_CHANGES] if state.news else []))
    return Notice(_sentences(text, people_to_tell(state)), Tone.WARNING, steps)


def _next_step(state: State, placeless: int) -> Notice:
    day, plan = state.day, state.plan
    if not day.visits and not day.promises:
        return Notice("This day has no visits yet.", steps=(Step.ADD_VISIT,))
    if not day.carers:
        return Notice("This day has no carers yet.", steps=(Step.ADD_CARER,))
    if plan is not None and (day.gone_out or not plan.is_own):
        return _with_a_plan(state, plan)
    if placeless:
        text = f"No place on the map is known for {counted(placeless, 'visit')} of {len(day.visits)}."
        can_start = placeless < len(day.visits)
        return Notice(text, Tone.WARNING, (Step.CHECK_ADDRESSES, *([Step.PLAN] if can_start else [])))
    return _before_planning(state)


def _before_planning(state: State) -> Notice:
    day, plan, days = state.day, state.plan, [each.day for each in state.week.days]
    go: tuple[Step, ...] = (Step.IMPROVE if plan else Step.PLAN,)
    if plan:
        text = f"This is your own plan: {plan.on_time:.0%} of visits should be on time."
    elif day.has_own_plan:
        text = "The list holds your own plan. Its figures follow in a moment."
    else:
        visits = counted(sum(len(each.visits) for each in days), "visit")
        who = f"on {len(days)} days" if len(days) > 1 else f"for {counted(len(day.carers), 'carer')}"
        text = f"Ready to plan {visits} {who}."
    if known := {regular.client_key for each in days for regular in each.regulars}:
        text += f" Plan starts from the regular carers and times of {counted(len(known), 'client')}."
        go += (Step.PLAN_FRESH,)
    left_out, remarks = rows_left_out(state), _remarks(state)
    if plan and (troubles := _troubles(state, plan)):
        tone = Tone.WARNING if left_out or _doubts(state) else Tone.PLAIN
        return Notice(f"{text} {troubles}", tone, (*go, Step.SEE_FINDINGS))
    if left_out:
        text += f" Left out of the list: {counted(left_out, 'row')}."
        return Notice(text, Tone.WARNING, (Step.REVIEW_LIST, *go))
    if any(problem.severity is not Severity.NOTE for problem in remarks):
        text += " Something in the list looks doubtful: check it first."
        return Notice(text, Tone.WARNING, (Step.SEE_FINDINGS, *go))
    if remarks:
        return Notice(f"{text} Some things were assumed or skipped.", steps=(*go, Step.SEE_NOTES))
    return Notice(text, steps=go)


def _remarks(state: State) -> list[Problem]:
    """Those of the list and of the map that bear on the day that is shown."""
    problems = (*state.list_problems, *state.map_problems)
    return [p for p in problems if not p.visit_id or p.visit_id in state.day.visit_by_id]


def _doubts(state: State) -> int:
    return sum(p.severity is Severity.WARNING and p.code is not Code.ROW_LEFT_OUT for p in _remarks(state))


def _with_a_plan(state: State, plan: Plan) -> Notice:
    of_the_day = _troubles(state, plan)
    troubles = _sentences(of_the_day, _unplanned(state.week), _troubles_of_the_week(state))
    findings, tone = (Step.SEE_FINDINGS,) if of_the_day else (), Tone.WARNING if troubles else Tone.GOOD
    if _has_news_here(state):
        return Notice(troubles, Tone.WARNING, findings)
    if state.day.promises and not state.day.letters_out and state.day.now is not None:
        return Notice(
            _sentences("The day is under way, and nobody needs to be told.", troubles), tone, findings
        )
    if state.day.letters_out:
        text = "Every client has been told this day's times. If the day changes, use Re-plan."
        return Notice(_sentences(text, troubles), tone, findings)
    text = _sentences("The plan is ready.", regulars_kept(state.week), troubles)
    if state.lacks_leeway:
        text += " Many starts are fixed: see what some leeway gains."
        return Notice(text, tone, (Step.ALLOW_LEEWAY, *findings, Step.LETTERS))
    if not troubles:
        text += " Drag a visit on the timeline to change it, or send it out."
    return Notice(text, tone, (*findings, Step.EXPORT, Step.LETTERS))


def _sentences(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _troubles_of_the_week(state: State) -> str:
    """So that a good day does not hide a bad one."""
    others = [
        name
        for index, (name, each) in enumerate(zip(day_names(state.week), state.week.days, strict=True))
        if index != state.index and each.day.visits and (each.plan is None or faults_of(each.plan))
    ]
    others += map(short_date, state.troubled)
    over = [f"{name} by {length_of_time(minutes)}" for name, minutes in over_weekly_hours(state.week).items()]
    parts = (
        others and f"Look at {listed(others, 3)} too.",
        over and f"Over their weekly hours: {listed(over, 3)}.",
    )
    return " ".join(part for part in parts if part)


def faults_of(*plans: Plan) -> list[str]:
    """What a plan should not go out with."""
    unplanned, broken = sum(len(p.unplanned) for p in plans), sum(len(p.broken_rules) for p in plans)
    numbers = (unplanned, "visit", "unplanned"), (broken, "rule", "broken")
    return [f"{counted(number, noun)} {what}" for number, noun, what in numbers if number]


def unplanned_names(week: Week, before: Week | None = None) -> str:
    """`Ann Example (Tue 16 Mar, Bed) and ...`. With `before`, only the visits that were planned in it."""
    names = []
    for index, (date, each) in enumerate(zip(day_names(week), week.days, strict=True)):
        was = (before.days[index].plan or Plan()).stop_by_visit if before else {}
        for left in each.plan.unplanned if each.plan else ():
            visit, stop = each.day.visit_by_id.get(left.visit_id), was.get(left.visit_id)
            if visit and (stop or not before):
                details = len(week.days) > 1 and date, clock(stop.time_to_give) if stop else visit.call
                which = ", ".join(part for part in details if part)
                names.append(f"{visit.client.name} ({which})" if which else visit.client.name)
    return listed(names, _UNPLANNED_NAMED)


def with_faults(notice: Notice, week: Week) -> Notice:
    """Good news is not green while any day has an unplanned visit or a broken rule."""
    if notice.tone is not Tone.GOOD or not (faults := faults_of(*(plan for _, plan in week.planned))):
        return notice
    text = _sentences(notice.text, f"To check: {', '.join(faults)}.", _unplanned(week))
    return Notice(text, Tone.WARNING, (*notice.steps, Step.SEE_FINDINGS))


def _unplanned(week: Week) -> str:
    return f"Unplanned: {names}." if (names := unplanned_names(week)) else ""


def after_leeway(done: str, before: Week, after: Week) -> Notice:
    """What was lost comes before what was gained."""
    lost, steps = unplanned_names(after, before), (Step.SEE_BEFORE_AFTER, Step.UNDO)
    if lost:
        text = _sentences(done, f"This drops {lost}.", gain(before, after))
        return Notice(text, Tone.WARNING, (Step.UNDO, Step.SEE_FINDINGS, Step.SEE_BEFORE_AFTER))
    was, now = (sum(plan.cost for _, plan in week.planned) for week in (before, after))
    tone = Tone.GOOD if now < was else Tone.PLAIN
    notice = with_faults(Notice(_sentences(done, gain(before, after)), Tone.GOOD, steps), after)
    return notice if notice.tone is Tone.WARNING else replace(notice, tone=tone)


def outcome_for(visit_id: str, state: State) -> Notice:
    """When and with whom this visit is planned, or why not, and then the next step."""
    plan, client, advice = state.plan or Plan(), state.day.visit_by_id[visit_id].client.name, next_step(state)
    if stop := plan.stop_by_visit.get(visit_id):
        crew = " and ".join(plan.carers_by_visit[visit_id])
        late = f", but will likely start at about {clock(stop.start)}" if stop.likely_late else ""
        outcome = f"{client} is planned at {clock(stop.appointment)} with {crew}{late}."
    else:
        reasons = (sentence(left.reason) for left in plan.unplanned if left.visit_id == visit_id)
        outcome = " ".join((f"{client} could not be planned.", *reasons))
    return replace(advice, text=f"{outcome} {advice.text}")


def _troubles(state: State, plan: Plan) -> str:
    day, left_out = state.day, rows_left_out(state)
    ahead = [stop for stop in plan.stop_by_visit.values() if stop.appointment >= (day.now or 0)]
    late, doubts = sum(stop.likely_late for stop in ahead), sum(stop.gap_in_doubt for stop in ahead)
    overtime = len({route.carer for route in plan.routes if route.overtime_chance > OVERTIME_ABOVE})
    parts = (
        *faults_of(plan),
        (unanswered := len(list(closed_doors(day)))) and f"no answer at {counted(unanswered, 'visit')}",
        left_out and f"{counted(left_out, 'row')} of the list left out",
        late and f"{counted(late, 'visit')} likely to be late",
        doubts and f"{counted(doubts, 'gap')} in doubt",
        overtime and f"{counted(overtime, 'carer')} likely to work overtime",
        (unsure := _doubts(state)) and f"{counted(unsure, 'doubt')} about the list",
    )
    found = ", ".join(part for part in parts if part)
    return f"To check: {found}." if found else ""


def people_to_tell(state: State) -> str:
    clients, carers = len(state.clients_to_tell), len(state.carers_to_tell)
    people = [counted(number, noun) for number, noun in ((clients, "client"), (carers, "carer")) if number]
    dates = sorted({date for news in state.news for date in news.dates})
    about = "" if _has_news_here(state) else f" about {listed(list(map(short_date, dates)), 2)}"
    return f"{' and '.join(people)} must be told{about}." if people else ""


def _has_news_here(state: State) -> bool:
    return any(date in state.week.dates for news in state.news for date in news.dates)


def effect(
    done: str, before: State, after: State, offers: tuple[Step, ...] = (), about: Collection[str] = ()
) -> Notice:
    """`done` is a sentence. After it come any rule newly broken, the others moved, and the change in figures.

    The others are the visits that were not edited, and that the step is not `about`.
    """
    old, new = before.plan, after.plan
    if new is None or old is None:
        text = _sentences(done, people_to_tell(after), _look_at(after.troubled))
        return Notice(text, steps=(Step.PLAN,) if after.day.visits else ())
    broken = [rule for rule in new.broken_rules if rule not in old.broken_rules]
    dropped = {left.visit_id for left in new.unplanned} - {left.visit_id for left in old.unplanned}
    to_tell = people_to_tell(after)
    parts = [done]
    if broken:
        rules = "a rule" if len(broken) == 1 else counted(len(broken), "rule")
        named = list(dict.fromkeys(sentence(rule.message) for rule in broken))[:_RULES_NAMED]
        parts += [f"This breaks {rules}:", *named]
        offers += (Step.SEE_FINDINGS,) if len(broken) > len(named) else ()
    if dropped:
        parts += [f"{counted(len(new.unplanned), 'visit')} now unplanned.", _unplanned(after.week)]
    edited = {visit.id for visit in after.day.visits if before.day.visit_by_id.get(visit.id) != visit}
    parts += [others_moved(after.day, old, new, {*about, *edited}), figures_changed(old, new), to_tell]
    parts += [_look_at(after.troubled)]
    if dropped and not offers:
        offers = (Step.PLAN_AGAIN,)
    steps = (*offers, *([Step.SEE_CHANGES] if to_tell else []), Step.UNDO)
    return Notice(" ".join(filter(None, parts)), Tone.WARNING if broken or dropped else Tone.PLAIN, steps)


def _look_at(dates: Sequence[datetime.date]) -> str:
    return f"Look at {listed(list(map(short_date, dates)), 3)} too." if dates else ""


def after_list(differences: Sequence[Difference], state: State, is_copy: bool) -> Notice:
    """For a revised list, or a saved day of dates that the office had."""
    if not differences:
        advice = next_step(state)
        return replace(
            advice, text=f"The {'saved day' if is_copy else 'list'} changes nothing. {advice.text}"
        )
    what = "saved day" if is_copy else "revised list"
    text = f"Took in the {what}, with {counted(len(differences), 'change')}."
    doubts = [problem.message for problem in _remarks(state) if problem.code is Code.NOT_ASKED]
    text = _sentences(text, *doubts[:1])
    plans = [each.plan for each in state.week.days if each.plan]
    to_tell = people_to_tell(state)
    steps = (*([Step.SEE_CHANGES] if to_tell else []), *([Step.SEE_FINDINGS] if doubts else []), Step.UNDO)
    if len(plans) < len(state.week.days):
        return Notice(_sentences(text, to_tell), steps=(Step.PLAN, *steps))
    if faults := faults_of(*plans):
        mend = f"To check: {', '.join(faults)}. Plan again: promised times are kept where possible."
        return Notice(_sentences(text, mend, to_tell), Tone.WARNING, (Step.PLAN_AGAIN, *steps))
    return Notice(_sentences(text, to_tell), Tone.WARNING if to_tell or doubts else Tone.GOOD, steps)


def others_moved(day: Day, old: Plan, new: Plan, apart_from: Collection[str]) -> str:
    """Names the visits that get another time, those that move furthest first."""
    moved = [m for m in moved_visits(old, new) if m.visit_id not in apart_from and m.old_time != m.new_time]
    return f"This moves {_furthest(day, moved)}." if moved else ""


def times_moved(day: Day, old: Plan, new: Plan) -> str:
    """How many visits get another time, and which move furthest."""
    moved = [m for m in moved_visits(old, new) if m.old_time != m.new_time]
    if not moved:
        return "No visit gets another time."
    far = sum(m.other_time for m in moved)
    return (
        f"This moves {len(moved)} of {counted(len(new.stop_by_visit), 'visit')}, {far or 'none'} by more than"
        f" {SAME_TIME_MINUTES:g} minutes. Furthest: {_furthest(day, moved)}."
    )


def _furthest(day: Day, moved: list[MovedVisit]) -> str:
    names = [
        f"{day.visit_by_id[m.visit_id].client.name} from {clock(m.old_time)} to {clock(m.new_time)}"
        for m in sorted(moved, key=lambda visit: -abs(visit.new_time - visit.old_time))
    ]
    return listed(names, _MOVES_NAMED)


def figures_changed(old: Plan, new: Plan) -> str:
    """Nothing, if the two look the same."""
    cost, was, now = round(new.cost - old.cost), f"{old.on_time:.1%}", f"{new.on_time:.1%}"
    if not cost and was == now:
        return ""
    return f"Cost {signed(cost)}, on time {f'still {now}' if was == now else f'from {was} to {now}'}."


def signed(number: float) -> str:
    return f"{round(number):+d}".replace("-", "−") if round(number) else "unchanged"
