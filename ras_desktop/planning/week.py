"""Plans several days as a whole: each day is improved given all the others, in rounds."""

import math

from ras_desktop.day import Week
from ras_desktop.planning.kernels import prepare
from ras_desktop.planning.searching import plan_day
from ras_desktop.planning.translating.neighbours import Hold, Neighbours
from ras_desktop.task import Task
from solver.control import Limits

_MOST_ROUNDS = 10
_ROUND_SECONDS_A_VISIT, _ROUND_ITERATIONS = 0.003, 150  # With less than this for each, rounds are fewer.
_POLISH_SECONDS_A_VISIT = 0.002
_HEAD_START = 2.0  # The first day of a new week gets this many times its share: the others follow it.
_VISITS_A_SECOND, _SHORTEST, _LONGEST = 27, 2.0, 60.0  # Set the seconds when no limit is given.


def plan_week(
    week: Week,
    *,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    seed: int = 1,
    fresh: bool = False,
    task: Task | None = None,
) -> Week:
    """Every day with a plan, for few faces a client, steady times and the carers' weekly hours.

    `time_limit` is for all days together, and `iteration_limit` for each search. Partial results are
    complete weeks, and stopping the task gives the best so far.
    """
    task = task or Task()
    prepare(task, every_method=False)
    sizes = [len(each.day.visits) + 1 for each in week.days]
    if len(sizes) > 1 and time_limit is None and iteration_limit is None:
        time_limit = min(max(sum(sizes) / _VISITS_A_SECOND, _SHORTEST), _LONGEST)
    clock, rough = Limits(time_limit), set[int]()

    def improve(index: int, hold: Hold, part: Task, seconds: float | None, iterations: int | None) -> Week:
        """The first, rough plans of the other days count for their hours, but set no habits."""
        day, plan = week.days[index].day, week.days[index].plan
        found = plan_day(
            day,
            time_limit=seconds,
            iteration_limit=iterations,
            seed=seed,
            previous=None if index in rough else plan,
            fresh=fresh,
            within=Neighbours(week, index, hold, frozenset(rough)) if len(sizes) > 1 else None,
            task=part,
        )
        return week.with_day(index, day, found)

    if len(sizes) == 1:
        shown = task.part(
            0.0, 1.0, "Looking for a better plan", lambda p: week.with_day(0, week.days[0].day, p)
        )
        return improve(0, Hold(), shown, time_limit, iteration_limit)

    for index in (index for index, each in enumerate(week.days) if each.plan is None):
        week = improve(index, Hold(), task.part(0.0, 0.0, "Making a first plan"), 0.0, None)
        rough.add(index)
    task.partial(week)

    order = sorted(range(len(sizes)), key=lambda index: -sizes[index])
    worth = time_limit / (_ROUND_SECONDS_A_VISIT * sum(sizes)) if time_limit is not None else math.inf
    rounds = int(max(min(worth, (iteration_limit or math.inf) / _ROUND_ITERATIONS, _MOST_ROUNDS), 2))
    # A week that has been planned, by us or by the office, has less reason to drift.
    start = 0.0 if rough else 0.4 if any(plan.is_own for _, plan in week.planned) else 1.0
    steps = [
        (i, float(sizes[i]), start + (1 - start) * (n + 1) / rounds) for n in range(rounds) for i in order
    ]
    if len(rough) == len(sizes):
        steps[0] = (order[0], _HEAD_START * steps[0][1], 1.0)
    polishing = min(_POLISH_SECONDS_A_VISIT * sum(sizes), 0.2 * (time_limit or 0.0))
    total = left = sum(share for _, share, _ in steps)
    for index, share, progress in steps:
        seconds = time_limit and (time_limit - polishing - clock.elapsed()) * share / left
        if task.stopped() or (seconds is not None and seconds <= 0):
            break
        if time_limit:  # On a slow PC the last rounds may not be reached, so the clock counts too.
            progress = max(progress, clock.elapsed() / time_limit + 1 / rounds)
        hold = _hold(progress)
        part = task.part(1 - left / total, share / total, "Looking for a better week")
        week, left, seed = improve(index, hold, part, seconds, iteration_limit), left - share, seed + 1
        rough.discard(index)
        task.partial(week)
    # The short searches of the rounds leave too little time for the final times.
    for index in order if time_limit else ():
        if not task.stopped() and clock.used(0) < 1:
            week = improve(index, Hold(), task.part(1.0, 0.0, "Setting the times"), None, 1)
    return week


def _hold(progress: float) -> Hold:
    """Early rounds hold loosely, so that the whole week can drift towards routes that suit every day.

    Full prices from the start tie all days to the first one's accidents, and end about 3% dearer.
    """
    full = Hold()
    return Hold(
        new_face=full.new_face * min(progress / 0.7, 1.0),
        known_face=min(max((0.9 - progress) / 0.2, 0.0), 1.0),
        time=full.time * 0.1 ** max((0.85 - progress) / 0.75, 0.0),
    )
