"""The week at a glance, as rows with a cell for each day: by client, by carer, or for one carer."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import zip_longest
from statistics import median
from typing import NamedTuple

from ras_desktop.day import Carer, Day, Plan, Stop, Week, clock, length_of_time
from ras_desktop.day.parts.call import Call
from ras_desktop.day.week import SAME_TIME_MINUTES
from ras_desktop.day.words import counted, listed


class Glimpse(NamedTuple):
    """One cell."""

    text: str = ""
    remark: str = ""  # Why it stands out. Empty if it does not.
    visit_id: str = ""
    carer: str = ""


class GlanceRow(NamedTuple):
    title: str
    days: list[Glimpse]
    total: Glimpse = Glimpse()
    client_key: str = ""


def by_client(week: Week) -> list[GlanceRow]:
    """A row for each call, with the client's number of faces beside the first."""
    visits: dict[str, dict[int, str]] = {}
    for index, calls in enumerate(week.calls):
        for visit_id, call in calls.items():
            visits.setdefault(call, {})[index] = visit_id
    faces: dict[str, dict[str, None]] = {}
    for day, plan in week.planned:
        for visit_id, crew in plan.carers_by_visit.items():
            faces.setdefault(day.visit_by_id[visit_id].client.key, {}).update(dict.fromkeys(crew))
    rows = sorted((_call_row(week, ids) for ids in visits.values()), key=lambda pair: pair[0])
    return [row._replace(total=_faces(list(faces.pop(row.client_key, ())))) for _, row in rows]


def _faces(names: list[str]) -> Glimpse:
    return Glimpse(f"{len(names)}: {listed(names)}" if names else "")


def _call_row(week: Week, ids: dict[int, str]) -> tuple[tuple[str, str, float], GlanceRow]:
    """With what it sorts by."""
    index = min(ids)
    first = week.days[index].day.visit_by_id[ids[index]]
    plans = {index: week.days[index].plan or Plan() for index in ids}
    stops = {i: stop for i, name in ids.items() if (stop := plans[i].stop_by_visit.get(name))}
    usual = median(stop.time_to_give for stop in stops.values()) if stops else Call.of(first).earliest

    def glimpse(index: int) -> Glimpse:
        if index not in ids:
            return Glimpse()
        if not (stop := stops.get(index)):
            left_out = "This visit is in no route." if week.days[index].plan else ""
            return Glimpse("Unplanned", left_out, ids[index])
        crew = plans[index].carers_by_visit[stop.visit_id]
        unsteady = abs(stop.time_to_give - usual) > SAME_TIME_MINUTES
        remark = f"The usual time of this call is {clock(usual)}." if unsteady else ""
        return Glimpse(f"{clock(stop.time_to_give)}  {', '.join(crew)}", remark, stop.visit_id, crew[0])

    client = first.client
    title = f"{client.name}, {first.call}" if first.call else client.name
    cells = [glimpse(index) for index in range(len(week.days))]
    return (client.name.casefold(), client.key, usual), GlanceRow(title, cells, client_key=client.key)


def carer_names(week: Week) -> list[str]:
    return list(dict.fromkeys(name for each in week.days for name in each.day.carer_by_name))


def by_carer(week: Week) -> list[GlanceRow]:
    """A row for each carer, with the hours of visits and travel."""
    return [
        GlanceRow(name, _each_day(week, partial(_working_day, name)), _hours(week, name))
        for name in carer_names(week)
    ]


def _each_day(week: Week, glimpse: Callable[[Day, Plan], Glimpse]) -> list[Glimpse]:
    return [glimpse(each.day, each.plan) if each.plan else Glimpse() for each in week.days]


def _working_day(name: str, day: Day, plan: Plan) -> Glimpse:
    if name not in day.carer_by_name:
        return Glimpse()
    if not (routes := plan.routes_by_carer.get(name)):
        return Glimpse("Absent" if day.carer_by_name[name].absent_from is not None else "Free", carer=name)
    spans = [f"{clock(route.leave)}–{clock(route.finish)}" for route in routes]
    return Glimpse("\n".join([*spans, counted(len(plan.stops_of(name)), "visit")]), carer=name)


def _hours(week: Week, name: str) -> Glimpse:
    minutes = sum(plan.workload_of(name) for _, plan in week.planned)
    records: Iterable[Carer] = filter(None, (each.day.carer_by_name.get(name) for each in week.days))
    limit = next((carer.weekly_hours for carer in records if carer.weekly_hours is not None), None)
    return Glimpse(length_of_time(minutes) + ("" if limit is None else f" (at most {limit:g} h a week)"))


def of_carer(week: Week, name: str) -> list[GlanceRow]:
    """Each day's visits in their order."""

    def glimpse(day: Day, stop: Stop) -> Glimpse:
        text = f"{clock(stop.time_to_give)}  {day.visit_by_id[stop.visit_id].client.name}"
        return Glimpse(text, "Likely to be late." if stop.likely_late else "", stop.visit_id, name)

    days = [[glimpse(e.day, stop) for stop in (e.plan or Plan()).stops_of(name)] for e in week.days]
    rows = zip_longest(*days, fillvalue=Glimpse())
    return [GlanceRow(f"Visit {number}", list(cells)) for number, cells in enumerate(rows, 1)]
