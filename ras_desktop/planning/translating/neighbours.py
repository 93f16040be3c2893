"""What the other days of a week ask of one day: known faces, steady times, and the hours that are left."""

from collections import Counter
from dataclasses import dataclass, replace
from statistics import median_low
from typing import NamedTuple

from ras_desktop.day import Day, Plan, Week
from ras_desktop.day.week import calendar_week
from ras_desktop.planning.rules.bounds import window_of
from ras_desktop.planning.rules.eligibility import able_carers
from ras_desktop.planning.translating.steering import Steering, minute_price
from ras_desktop.regulars.usual import Usual

_STEADY_MINUTES = 10.0  # The median moves as the days do, so this keeps most times within 15 minutes of it.
_OWN_FACE = 2.0  # Times the change weight: the most that a face from the office's own plan costs.
_JOURNEY_MINUTES = 15.0  # Kept back, with its duration, for each visit that only one carer can do.
_OPEN_SHIFT_MINUTES = 480.0
# Of the price of a face, once times are promised. At the full price, a new visit would be squeezed in with a
# known carer, and other clients would have to be given new times.
_PROMISED_FACE_SHARE = 0.1


class Hold(NamedTuple):
    """How firmly a day keeps to the others. The prices are multiples of the change weight."""

    new_face: float = 4.0  # For a carer whom the client sees on no other day.
    # The share of that price which a known face pays, split over its days. It makes rare faces die out,
    # which no single day could bring about.
    known_face: float = 0.0
    time: float = 1 / 20  # For each minute beyond 10 from the call's median time.


@dataclass(frozen=True)
class Neighbours:
    """The days of `week` other than the one at `index`."""

    week: Week
    index: int
    hold: Hold = Hold()
    rough: frozenset[int] = frozenset()  # Days whose plans set no habits.

    def steer(self, day: Day, steering: Steering) -> Steering:
        """Adds the week's prices. Regular times, which the clients already know, go before the week's."""
        weight = day.settings.change_weight
        steering = replace(steering, most_minutes=self._minutes_left(day))
        seen, times = self._habits()
        if not (weight and seen):
            return steering
        new = self.hold.new_face * weight
        faces = {
            key: {"": new} | {c: new * self.hold.known_face / (days + 1) for c, days in seen[key].items()}
            for key in day.client_by_key.keys() & seen.keys()
        }
        # A regular is known from before the week. The office's choice is too, unless it is a one-off.
        most = 0.0 if steering.has_regular_times else _OWN_FACE * weight
        for name, prices in steering.carer_prices.items():
            if own := faces.get(day.visit_by_id[name].client.key):
                own |= {c: min(own.get(c, new), most) for c, price in prices.items() if c and not price}
        promised = {promise.client.key for promise in day.promises}
        for key, prices in faces.items():
            if key in promised or day.letters_out or day.now is not None:
                faces[key] = {carer: _PROMISED_FACE_SHARE * price for carer, price in prices.items()}
        calls = self.week.calls[self.index]
        middles = {name: median_low(times[call]) for name, call in calls.items() if call in times}
        spans = {name: (time - _STEADY_MINUTES, time + _STEADY_MINUTES) for name, time in middles.items()}
        if steering.has_regular_times:
            return replace(steering, face_prices=faces, times=spans | dict(steering.times))
        return replace(
            steering, face_prices=faces, times=spans, time_weight=minute_price(day, self.hold.time)
        )

    def likest(self, day: Day) -> dict[str, Usual]:
        """By visit: the carers and times of the planned day whose roster is most like this one's."""
        working = {(key.carer, shift.start) for key, (_, shift) in day.shifts.items()}
        others = sorted(
            self._settled(),
            key=lambda each: len(working & {(k.carer, s.start) for k, (_, s) in each[0].shifts.items()}),
        )
        known: dict[str, Usual] = {}
        for _, plan, calls in others:
            for name, stop in plan.stop_by_visit.items():
                known[calls[name]] = Usual(plan.carers_by_visit[name], stop.appointment, True)
        return {name: known[call] for name, call in self.week.calls[self.index].items() if call in known}

    def _settled(self) -> list[tuple[Day, Plan, dict[str, str]]]:
        """The other days whose plans set habits, each with its visits' calls."""
        return [
            (each.day, each.plan, self.week.calls[at])
            for at, each in enumerate(self.week.days)
            if each.plan and at != self.index and at not in self.rough
        ]

    def _habits(self) -> tuple[dict[str, Counter[str]], dict[str, list[float]]]:
        """On how many days each client sees each carer, and the times of each call."""
        seen: dict[str, Counter[str]] = {}
        times: dict[str, list[float]] = {}
        for other, plan, calls in self._settled():
            crews = plan.carers_by_visit.items()
            meetings = {(other.visit_by_id[name].client.key, carer) for name, crew in crews for carer in crew}
            for key, carer in meetings:
                seen.setdefault(key, Counter())[carer] += 1
            for name, stop in plan.stop_by_visit.items():
                times.setdefault(calls[name], []).append(stop.appointment)
        return seen, times

    def _minutes_left(self, day: Day) -> dict[str, float]:
        """What the planned days leave of a carer's week, shared with the days that have no plan yet."""
        week = calendar_week(day)
        others = [
            e for at, e in enumerate(self.week.days) if at != self.index and calendar_week(e.day) == week
        ]
        left = {}
        for carer in day.carers:
            if carer.weekly_hours is not None:
                minutes = day.weekly_minutes_of(carer) - sum(
                    e.plan.workload_of(carer.name) for e in others if e.plan
                )
                waiting = [
                    day,
                    *(e.day for e in others if e.plan is None and carer.name in e.day.carer_by_name),
                ]
                left[carer.name] = _share(max(minutes, 0.0), waiting, carer.name)
        return left


def _share(minutes: float, days: list[Day], carer: str) -> float:
    """The first day's: what only this carer can do there, and of the rest a part as large as its shifts."""
    if len(days) == 1:
        return minutes
    needs = [
        sum(
            v.duration + _JOURNEY_MINUTES
            for v in day.visits
            if able_carers(day, v, window_of(day, v)) == (carer,)
        )
        for day in days
    ]
    if sum(needs) > minutes:
        return minutes * needs[0] / sum(needs)
    lengths = [
        sum(
            _OPEN_SHIFT_MINUTES if s.end is None else s.end - s.start for s in day.carer_by_name[carer].shifts
        )
        + 1
        for day in days
    ]
    return needs[0] + (minutes - sum(needs)) * lengths[0] / sum(lengths)
