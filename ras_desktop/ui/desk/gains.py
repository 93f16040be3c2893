"""What one plan gains over another, and what it keeps, in a sentence."""

from ras_desktop.day import Week, length_of_time
from ras_desktop.day.outcome.comparison import MovedVisit, PlanTotals
from ras_desktop.day.week import SAME_TIME_MINUTES
from ras_desktop.day.words import counted, listed
from ras_desktop.regulars.usual import usual_of

LEEWAY_MINUTES = 30.0  # What one click allows. The Settings tab takes any number.


def gain(before: Week, after: Week) -> str:
    """Nothing unless both are planned."""
    if len(before.planned) != len(after.planned):
        return ""
    return gain_in(*(PlanTotals.of(*(plan for _, plan in week.planned)) for week in (before, after)))


def gain_in(old: PlanTotals, new: PlanTotals) -> str:
    was, now = f"{old.on_time:.0%}", f"{new.on_time:.0%}"
    parts = [
        f"{length_of_time(abs(saved))} {'less' if saved > 0 else 'more'} {name}"
        for name in ("waiting", "travel", "overtime")
        if round(saved := getattr(old, name) - getattr(new, name))
    ]
    if placed := new.planned - old.planned:
        parts.insert(0, f"{counted(abs(placed), 'visit')} {'more' if placed > 0 else 'fewer'} planned")
    punctual = f"Still {now} on time" if was == now else f"{now} on time instead of {was}"
    return f"{punctual}, with {listed(parts)}." if parts else f"{punctual}."


def regulars_kept(week: Week) -> str:
    """Nothing if no visit has a regular carer and time."""
    visits = [
        MovedVisit(name, usual.time, stop.appointment, usual.carers, plan.carers_by_visit[name])
        for day, plan in week.planned
        if day.regulars
        for name, usual in usual_of(day).items()
        if usual.is_regular and usual.time is not None and (stop := plan.stop_by_visit.get(name))
    ]
    carer, time = sum(not v.other_carer for v in visits), sum(not v.other_time for v in visits)
    text = (
        f"Of {counted(len(visits), 'regular visit')}, {carer} keep their carer"
        f" and {time} stay within {SAME_TIME_MINUTES:g} minutes of their time."
    )
    return text if visits else ""
