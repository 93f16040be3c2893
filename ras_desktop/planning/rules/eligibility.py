"""Who may do which visit, and why a visit has nobody."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ras_desktop.day import Carer, Day, Facts, Rule, Unplanned, Visit
from ras_desktop.planning.rules.bounds import Bounds

Allowed = NDArray[np.bool_]  # [visit, shift], the shifts in the order of `Day.shifts`.
Words = tuple[str, ...]


class Requirement(NamedTuple):
    """What a visit asks of its carers. The search, the check of a plan and the reasons all read this."""

    rule: Rule
    asked: Callable[[Visit], Words]  # Empty if the visit asks nothing.
    unmet: Callable[[Carer, Words], Words]  # What of it the carer fails.
    of_all: bool = True  # Otherwise one of two carers is enough.


REQUIREMENTS = (
    Requirement(
        Rule.SKILL,
        lambda visit: visit.skills,
        lambda carer, skills: () if carer.has_skills(skills) else skills,
        of_all=False,
    ),
    Requirement(
        Rule.EXCLUSION,
        lambda visit: visit.excluded_carers,
        lambda carer, names: (carer.name,) if carer.name in names else (),
    ),
    Requirement(
        Rule.GENDER,
        lambda visit: (visit.client.carer_gender.value,) if visit.client.carer_gender else (),
        lambda carer, wish: () if carer.gender in wish or (carer.is_stand_in and not carer.gender) else wish,
    ),
    Requirement(Rule.AT_HOME, lambda visit: visit.client.at_home, Carer.avoided),
)


class Eligibility(NamedTuple):
    allowed: Allowed  # On shift, and meets all that every carer on the visit must.
    skilled: Allowed  # Meets all that one of them must.


def eligibility(day: Day, visits: Sequence[Visit], bounds: Sequence[Bounds]) -> Eligibility:
    allowed = _on_shift(day, bounds)
    skilled = np.ones_like(allowed)
    for requirement in REQUIREMENTS:
        table = allowed if requirement.of_all else skilled
        table &= _meets(day, visits, requirement)
    return Eligibility(allowed, skilled)


def _on_shift(day: Day, bounds: Sequence[Bounds]) -> Allowed:
    earliest, latest = np.array(bounds, dtype=float).reshape(-1, 2).T[:, :, None]
    starts = np.array([shift.start for _, shift in day.shifts.values()])
    ends = np.array([np.inf if shift.end is None else shift.end for _, shift in day.shifts.values()])
    gone = np.array([np.nan if c.absent_from is None else c.absent_from for c, _ in day.shifts.values()])
    return (starts <= latest) & (earliest <= ends) & ~(np.maximum(earliest, starts) >= gone)


def _meets(day: Day, visits: Sequence[Visit], requirement: Requirement) -> Allowed:
    meets = np.ones((len(visits), len(day.shifts)), dtype=bool)
    rows: dict[Words, list[int]] = {}
    for row, visit in enumerate(visits):
        if asked := requirement.asked(visit):
            rows.setdefault(asked, []).append(row)
    for asked, alike in rows.items():
        meets[alike] = [not requirement.unmet(carer, asked) for carer, _ in day.shifts.values()]
    return meets


def able_carers(day: Day, visit: Visit, bounds: Bounds) -> tuple[str, ...]:
    """Those who may do the visit, or who may be one of its two carers."""
    able = eligibility(day, [visit], [bounds])
    return _people(day, (able.allowed & (able.skilled | (visit.carers_needed > 1)))[0])


def _people(day: Day, chosen: Allowed) -> tuple[str, ...]:
    return tuple(dict.fromkeys(key.carer for key, yes in zip(day.shifts, chosen, strict=True) if yes))


def why_nobody(day: Day, visit: Visit, bounds: Bounds) -> Unplanned | None:
    """Why no choice of carers can do this visit, or None if some can. The rules are applied in turn."""

    def because(rule: Rule, words: Words = ()) -> Unplanned:
        return Unplanned(visit.id, rule, Facts(words=words, earliest=bounds.earliest, latest=bounds.latest))

    if bounds.is_empty:
        return because(Rule.TIME_PASSED)
    if not day.carers:
        return because(Rule.NO_CARERS)
    allowed = skilled = _on_shift(day, [bounds])[0]
    if not allowed.any():
        return because(Rule.SHIFT)
    if len(_people(day, allowed)) < visit.carers_needed:
        return because(Rule.CREW)
    for requirement in REQUIREMENTS:
        meets = _meets(day, [visit], requirement)[0]
        allowed, skilled = allowed & meets if requirement.of_all else allowed, skilled & meets
        if not skilled.any() or len(_people(day, allowed)) < visit.carers_needed:
            return because(requirement.rule, requirement.asked(visit))
    return None
