"""What a carer must know of a visit besides its time and place."""

from collections import defaultdict

from ras_desktop.day import Day, Plan, Stop, Visit, clock
from ras_desktop.day.gaps import as_linked
from ras_desktop.day.told.promises import is_outside_window
from ras_desktop.exporting.language import Language
from ras_desktop.exporting.links import counted_from, takes_part_in


class Remarks:
    """For the visits of one day. Each method gives short lines, and most visits have none."""

    def __init__(self, day: Day, plan: Plan, language: Language) -> None:
        self._day, self._plan, self._language, self._words = day, plan, language, language.sheet
        self._firsts = counted_from(day, plan)
        self._crews: dict[str, list[Visit]] = defaultdict(list)  # The rows that make up one call.
        for name, first in self._firsts.items():
            if takes_part_in(day.visit_by_id[name], first):
                self._crews[name] = self._crews.setdefault(first.id, [first])
                self._crews[name].append(day.visit_by_id[name])

    def company(self, stop: Stop, carer: str) -> list[str]:
        """Who else is there, and from when."""
        said = []
        for visit in self._crews.get(stop.visit_id, [self._day.visit_by_id[stop.visit_id]]):
            time = self._time_of(visit)
            kind = (
                "joined" if time > stop.time_to_give else "joins" if time < stop.time_to_give else "together"
            )
            others = (name for name in self._plan.carers_by_visit[visit.id] if name != carer)
            said += [self._words[kind].format(carer=name, time=clock(time)) for name in others]
        return said

    def gaps(self, stop: Stop) -> list[str]:
        visit = as_linked(self._day, self._day.visit_by_id[stop.visit_id])
        first = self._firsts.get(stop.visit_id)
        if first is None or takes_part_in(visit, first):
            return []
        words, start = self._words, self._time_of(first)
        call = words["call" if first.client.key == visit.client.key else "other_call"]
        call = call.format(client=first.client.name, time=clock(start))
        said = [
            words[kind].format(time=clock(start + gap), length=self._language.length(gap), call=call)
            for kind, gap in (("not_before", visit.min_gap or None), ("not_after", visit.max_gap))
            if gap is not None
        ]
        doubt = [words["gap_in_doubt"]] if stop.gap_in_doubt else []
        return [*(said or [words["after"].format(call=call)]), *doubt]

    def lateness(self, stop: Stop) -> list[str]:
        """Why the visit is not as its time says. That nobody answered goes before all else."""
        words = self._words
        if self._day.visit_by_id[stop.visit_id].unanswered:
            return [words["unanswered"]]
        said = [words["behind"]] if stop.later_time is not None else [words["late"]] * stop.likely_late
        if is_outside_window(self._day, self._plan, stop.visit_id):
            latest = self._day.window_of(self._day.visit_by_id[stop.visit_id])[1]
            said.append(words["outside_window"].format(time=clock(latest or 0.0)))
        return said

    def broken_rules(self, stop: Stop) -> list[str]:
        broken = (rule for rule in self._plan.broken_rules if rule.visit_id == stop.visit_id)
        return list(dict.fromkeys(self._language.rules.get(rule.rule) or rule.message for rule in broken))

    def at_home(self, visit: Visit) -> list[str]:
        things = visit.client.at_home
        return [self._words["at_home"].format(things=", ".join(things))] if things else []

    def needs(self, visit: Visit) -> list[str]:
        said = [self._words["needs"].format(skills=", ".join(visit.skills))] if visit.skills else []
        return [*said, self._words[visit.client.carer_gender]] if visit.client.carer_gender else said

    def _time_of(self, visit: Visit) -> float:
        return self._plan.stop_by_visit[visit.id].time_to_give
