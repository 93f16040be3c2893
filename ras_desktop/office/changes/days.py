"""Changes to whole dates: their settings, their places on the map, and their plans."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ras_desktop.day import Day, Plan, Problem, Settings, Week
from ras_desktop.day.fields import require
from ras_desktop.office.changes.carers import PutCarer
from ras_desktop.office.changes.visits import PutVisit
from ras_desktop.office.record import noting
from ras_desktop.office.record.deriving import Layers, day_on, plan_on
from ras_desktop.office.record.facts import differing
from ras_desktop.office.record.pages import Register
from ras_desktop.office.record.past import begun_on
from ras_desktop.office.record.shelves import AT_DESK, CARERS, CLIENTS, LISTED, OF_A_DATE, PLAN, TRAVEL, Draft


@dataclass(frozen=True)
class SetSettings:
    """Those that differ from the date's hold on later dates too."""

    date: datetime.date
    settings: Settings

    def write(self, draft: Draft) -> None:
        facts = differing(day_on(draft, self.date).settings, self.settings)
        values = {fact: fact.value(self.settings) for fact in facts}
        noting.note(draft, self.date, Layers(draft, self.date).listed.settings, values)


@dataclass(frozen=True)
class UseForDate:
    """For a list that had the wrong date. If anyone was told of the old date, that one stays as well."""

    date: datetime.date
    new_date: datetime.date

    def write(self, draft: Draft) -> None:
        from ras_desktop.exporting.calendars.history import first_uid

        old, new = self.date, self.new_date
        require(
            not draft.has_date(new),
            f"The office already has {new:%A} {new.day} {new:%B}. Choose another date.",
        )
        layers, day = Layers(draft, old), day_on(draft, old)
        as_listed = map(layers.after_moving, layers.listed.visits)
        visits = tuple(replace(visit, uid=first_uid(new, visit)) for visit in as_listed)
        listed = replace(
            layers.listed, group=new, taken_on=draft.today, visits=visits, new_homes={}, new_crews={}
        )
        draft.put(LISTED, listed, new)
        for shelf in (CLIENTS, CARERS):
            people = dict(draft.get(shelf).people)
            for key in people.keys() & {*day.client_by_key, *(carer.key for carer in day.carers)}:
                people[key] = replace(people[key], last_date=max(people[key].last_date, new))
            draft.put(shelf, Register(people))
        draft.put(TRAVEL, layers.travel, new)
        if not day.gone_out and day.now is None:
            draft.put(AT_DESK, layers.desk, new)
            draft.put(PLAN, draft.find(PLAN, old), new)
            draft.planned_for[new] = replace(day, settings=replace(day.settings, date=new))
            for of_the_date in OF_A_DATE:
                draft.put(of_the_date, None, old)


@dataclass(frozen=True)
class PlaceAgain:
    """For when a map or a table of postcodes has been added."""

    dates: Sequence[datetime.date]

    def write(self, draft: Draft) -> None:
        draft.to_place.update(self.dates)
        draft.touched.update(self.dates)


@dataclass(frozen=True)
class SetPlaces:
    """Keeps the positions and road times of days that have been put on the map."""

    week: Week
    problems: Sequence[Sequence[Problem]] | None = None  # Of each day. None leaves them to be found again.

    def write(self, draft: Draft) -> None:
        for index, (date, each) in enumerate(zip(self.week.dates, self.week.days, strict=True)):
            assert date is not None
            noting.note_places(draft, date, each.day)
            if self.problems is None:
                PlaceAgain([date]).write(draft)
            else:
                draft.put(
                    TRAVEL, replace(draft.get(TRAVEL, date), problems=tuple(self.problems[index])), date
                )


@dataclass(frozen=True)
class SetPlan:
    """A plan from the search, or from a move by hand."""

    date: datetime.date
    plan: Plan
    day: Day | None = None  # What the plan was made for, if that has other pins or carers than the record's.

    def write(self, draft: Draft) -> None:
        if self.day:
            note_day(draft, self.date, self.day)
        day = day_on(draft, self.date)
        accounted = {*self.plan.stop_by_visit, *(left.visit_id for left in self.plan.unplanned)}
        fits = accounted == day.visit_by_id.keys() and all(
            route.key in day.shifts for route in self.plan.routes
        )
        require(fits, "The day has changed while this plan was made. Plan again.")
        self._check_past(draft)
        noting.note_plan(draft, self.date, self.plan)
        draft.planned_for[self.date] = day

    def _check_past(self, draft: Draft) -> None:
        """The clock goes on during a search, and while a dialog offers plans."""
        old, new = plan_on(draft, self.date) or Plan(), self.plan
        for name in begun_on(draft, self.date):
            is_crew_kept = set(old.carers_by_visit[name]) <= set(new.carers_by_visit.get(name, ()))
            client = day_on(draft, self.date).visit_by_id[name].client.name
            refusal = f"The visit to {client} has begun meanwhile, and this plan would change it. Try again."
            require(is_crew_kept and old.appointments[name] == new.appointments[name], refusal)


def set_plans(week: Week) -> list[SetPlan]:
    return [SetPlan(day.settings.date, plan) for day, plan in week.planned if day.settings.date]


def note_day(draft: Draft, date: datetime.date, day: Day) -> None:
    """Notes each visit and carer in which `day` differs from the record's."""
    old = day_on(draft, date)
    for carer in day.carers:
        if old.carer_by_name.get(carer.name) != carer:
            PutCarer(date, carer).write(draft)
    new_first = sorted(day.visits, key=lambda visit: visit.id in old.visit_by_id)  # Others may link to them.
    for visit in new_first:
        if old.visit_by_id.get(visit.id) != visit:
            PutVisit(date, visit).write(draft)
