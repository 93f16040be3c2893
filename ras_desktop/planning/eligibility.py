"""Who may do which visit, and why a visit has nobody."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import Carer, Day, Visit, clock
from ras_desktop.planning.bounds import Bounds


class Eligibility(NamedTuple):
    """Each is a [visit, carer] table."""

    on_shift: NDArray[np.bool_]
    welcome: NDArray[np.bool_]  # Not excluded by the client.
    skilled: NDArray[np.bool_]


def eligibility(carers: Sequence[Carer], visits: Sequence[Visit], bounds: Sequence[Bounds]) -> Eligibility:
    shape = (len(visits), len(carers))
    earliest, latest = np.array(bounds, dtype=float).reshape(-1, 2).T[:, :, None]
    starts = np.array([carer.shift_start for carer in carers])
    ends = np.array([np.inf if carer.shift_end is None else carer.shift_end for carer in carers])
    gone = np.array([np.nan if carer.absent_from is None else carer.absent_from for carer in carers])
    # The search picks any time within the bounds, so a carer who leaves early must be there for all of them.
    on_shift = (starts <= latest) & (earliest <= ends) & ~(latest >= gone)

    by_skills = {skills: [c.has_skills(skills) for c in carers] for skills in {v.skills for v in visits}}
    skilled = np.array([by_skills[visit.skills] for visit in visits], dtype=bool).reshape(shape)
    welcome = np.ones(shape, dtype=bool)
    for row, visit in enumerate(visits):
        if visit.excluded_carers:
            welcome[row] = [carer.name not in visit.excluded_carers for carer in carers]
    return Eligibility(on_shift, welcome, skilled)


def skills_text(visit: Visit) -> str:
    names = " and ".join(f"'{skill}'" for skill in visit.skills)
    return f"the skill{'s' if len(visit.skills) > 1 else ''} {names}"


def when_text(bounds: Bounds) -> str:
    if bounds.earliest == bounds.latest:
        return f"at {clock(bounds.earliest)}"
    if bounds.latest == np.inf:
        return f"from {clock(bounds.earliest)}" if bounds.earliest else "today"
    if not bounds.earliest:
        return f"by {clock(bounds.latest)}"
    return f"between {clock(bounds.earliest)} and {clock(bounds.latest)}"


def why_nobody(day: Day, visit: Visit, bounds: Bounds) -> str | None:
    """Why no choice of carers can do this visit, or None if some can."""
    if bounds.is_empty:
        return f"it had to start by {clock(bounds.latest)}, which has passed; give it a later time"
    if not day.carers:
        return "the day has no carers"
    on_shift, welcome, skilled = (table[0] for table in eligibility(day.carers, [visit], [bounds]))
    when = when_text(bounds)
    if not on_shift.any():
        return f"nobody is on shift {when}"
    if not (on_shift & skilled).any():
        return f"nobody on shift {when} has {skills_text(visit)}"
    if not (on_shift & skilled & welcome).any():
        able = f" with {skills_text(visit)}" if visit.skills else ""
        return f"every carer on shift {when}{able} is excluded for this client"
    if (on_shift & welcome).sum() < visit.carers_needed:
        return f"it needs two carers, and only one who may do it is on shift {when}"
    return None
