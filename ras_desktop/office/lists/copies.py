"""A saved day is a copy of some dates. This takes one into the record, with its plan and its promises."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ras_desktop.day import Carer, Day, Plan, PlannedDay, Visit, Week
from ras_desktop.day.parts.visit import DROPPED
from ras_desktop.exporting.calendars.history import first_uid
from ras_desktop.office.keeping.earlier import adopt_calendars
from ras_desktop.office.lists import matching
from ras_desktop.office.lists.differences import differences
from ras_desktop.office.lists.identity import Mention, entered, identify
from ras_desktop.office.lists.keying import adopt_regulars, date_of, keyed_days, with_calls
from ras_desktop.office.lists.merging import group_for
from ras_desktop.office.lists.questions import Interview
from ras_desktop.office.office import Office
from ras_desktop.office.record import naming, noting
from ras_desktop.office.record.deriving import Layers, day_on, names_in, plan_on, visit_at_home
from ras_desktop.office.record.facts import Fact, R, Subject, facts_of, with_facts
from ras_desktop.office.record.pages import AtDesk, Heard, Listed, Travel
from ras_desktop.office.record.shelves import AT_DESK, CLIENTS, LISTED, LOG, TRAVEL, Draft, Record


@dataclass(frozen=True)
class TakeCopy:
    """Its days take the place of those that the record has. What anyone was told here stays known."""

    week: Week  # Each day has a date.
    interview: Interview = field(default_factory=Interview)

    @property
    def days(self) -> list[Day]:
        return [each.day for each in self.week.days]

    @property
    def dates(self) -> list[datetime.date]:
        return [date_of(each.day) for each in self.week.days]

    def write(self, draft: Draft) -> None:
        group = group_for(draft, self.dates)
        whole = [
            replace(each.day, visits=(*each.day.visits, *(off.visit for off in each.day.off)), off=())
            for each in self.week.days
        ]
        for each, keyed in zip(self.week.days, keyed_days(draft, whole, self.interview), strict=True):
            _Copy(draft, each, keyed).write(group)


def work_replaced(office: Office, copy: TakeCopy) -> list[datetime.date]:
    """The dates on which the copy would take the place of other plans or changes."""
    return [date for date in _differing_dates(office, copy) if _has_work(office.record, date)]


def has_all_of(office: Office, copy: TakeCopy) -> bool:
    """Then taking it would only make the record forget which facts are the list's, and which the desk's."""
    draft = office.tried(replace(copy, interview=Interview()))
    knows_all = all(draft.get(LOG, date) == office.record.get(LOG, date) for date in copy.dates)
    return knows_all and not _differing_dates(office, copy)


def _differing_dates(office: Office, copy: TakeCopy) -> list[datetime.date]:
    record, draft = office.record, office.tried(replace(copy, interview=Interview()))
    return [
        date for date in copy.dates if record.find(LISTED, date) is None or differences(record, draft, [date])
    ]


def _has_work(record: Record, date: datetime.date) -> bool:
    """Whether the date holds more than its list says."""
    plan = plan_on(record, date)
    return bool(record.find(AT_DESK, date) or (plan and (not plan.is_own or record.find(LOG, date))))


class _Copy:
    """Of one date."""

    def __init__(self, draft: Draft, saved: PlannedDay, keyed: Day) -> None:
        self._draft, self._saved, self._keyed = draft, saved, keyed
        self._date = date = date_of(keyed)
        layers, before = Layers(draft, date), day_on(draft, date)
        self._same = matching.same_visits(keyed.visits, (*layers.visits, *layers.listed.dropped))
        taken = {visit.id for visit in self._same.values()}
        lacking = [visit for visit in (*layers.visits, *layers.listed.dropped) if visit.id not in taken]
        elsewhere = {name for name, visit in self._same.items() if not layers.is_at_home(visit)}
        self._lacking = [_beside_the_copy(layers, visit, keyed, elsewhere) for visit in lacking]
        cancelled = (visit for visit in lacking if visit.id in layers.desk.cancelled)
        self._cancelled_calls = {visit.call_key for visit in cancelled if visit.call_key}
        known = {name: visit.id for name, visit in self._same.items()}
        self._ids = matching.lasting_ids(keyed.visits, known, before)
        self._carer_keys = naming.keys_of(names_in(draft)) | {carer.name: carer.key for carer in keyed.carers}

    def write(self, group: datetime.date) -> None:
        draft, date, day = self._draft, self._date, self._saved.day
        is_first = draft.find(LISTED, date) is None
        whole = [self._visit(visit) for visit in self._keyed.visits]
        visits = [_as_listed(visit) for visit in whole]
        from_list = with_calls(draft, [visit for visit in visits if not visit.booked_at_desk])
        reasons = {self._ids[off.visit.id]: off.reason for off in day.off}
        known_calls = adopt_regulars(draft, day.regulars, date - datetime.timedelta(1))
        booked = [visit for visit in visits if visit.booked_at_desk]
        dropped = [visit for visit in (*from_list, *booked) if reasons.get(visit.id) == DROPPED]
        known_calls |= self._cancelled_calls
        listed = Listed(
            name=day.name,
            group=group,
            taken_on=draft.today,
            visits=tuple(visit for visit in from_list if reasons.get(visit.id) != DROPPED),
            dropped=(*dropped, *self._lacking),
            carers=tuple(map(_as_listed, self._keyed.carers)),
            settings=day.settings,
            is_from_copy=True,
            lost_calls=tuple(sorted(known_calls - {visit.call_key for visit in from_list})),
        )
        desk = AtDesk(
            booked=tuple(visit for visit in booked if reasons.get(visit.id) != DROPPED),
            cancelled=tuple(name for name, reason in reasons.items() if reason != DROPPED),
            now=day.now,
        )
        draft.put(LISTED, listed, date)
        draft.put(AT_DESK, desk, date)
        draft.put(TRAVEL, Travel(tables=day.travel_tables, traffic=day.traffic), date)
        noting.note_places(draft, date, day)
        records: list[Visit | Carer] = [*whole, *self._keyed.carers]
        for record in records:
            if values := _of_the_desk(record):
                noting.note_on_date(draft, date, _as_listed(record), values)
        self._write_exclusions(visits)
        self._write_plan()
        self._write_log()
        if is_first:
            adopt_calendars(draft, date, day.name)

    def _visit(self, visit: Visit) -> Visit:
        old = self._same.get(visit.id)
        uid = old.uid if old else visit.uid or first_uid(self._date, visit)
        return replace(matching.renumbered(visit, self._ids), uid=uid, call_key=old.call_key if old else "")

    def _write_exclusions(self, visits: list[Visit]) -> None:
        """A saved day does not say who excluded a carer. If it was the desk, no later list will say so."""
        draft = self._draft
        if self._date < noting.first_open_date(draft, self._date) - datetime.timedelta(14):
            return  # An old copy says nothing of today.
        for visit in {visit.client.key: visit for visit in visits}.values():
            said = Layers(draft, self._date).edits_of(visit) if visit.excluded_carers else {}
            facts = [fact for fact in map(Fact.exclusion, visit.excluded_carers) if fact not in said]
            noting.note_lasting(draft, visit.client.key, dict.fromkeys(facts, True), self._date, guessed=True)

    def _write_plan(self) -> None:
        draft, plan, day = self._draft, self._saved.plan, self._saved.day
        names = names_in(draft)
        now_called = {name: names.get(key, name) for name, key in self._carer_keys.items()}
        noting.note_plan(
            draft, self._date, plan and naming.plan_naming(_renumbered(plan, self._ids), now_called)
        )
        clients = {visit.id: visit.client for visit in self._keyed.visits}
        visits = (replace(naming.visit_naming(v, now_called), client=clients[v.id]) for v in day.visits)
        draft.planned_for[self._date] = replace(
            day,
            visits=tuple(matching.renumbered(visit, self._ids) for visit in visits),
            carers=tuple(replace(carer, name=now_called[carer.name]) for carer in self._keyed.carers),
        )

    def _write_log(self) -> None:
        draft, day, ids = self._draft, self._saved.day, self._ids
        clients = {visit.client.listed_key: visit.client for visit in self._keyed.visits}
        others = [Mention.of(p.client) for p in day.promises if p.client.listed_key not in clients]
        keys = identify(draft.get(CLIENTS), others)
        # Only somebody who is in the register can be erased.
        draft.put(CLIENTS, entered(draft.get(CLIENTS), keys, self._date, renames=()))
        promises = []
        for promise in day.promises:
            client = clients.get(promise.client.listed_key)
            client = client or replace(promise.client, record_key=keys[Mention.of(promise.client)])
            promises.append(
                replace(promise, visit_id=ids.get(promise.visit_id, promise.visit_id), client=client)
            )
        routes = [
            replace(
                route, stops=tuple(replace(s, visit_id=ids.get(s.visit_id, s.visit_id)) for s in route.stops)
            )
            for route in day.known_routes
        ]
        saved = naming.heard_naming(Heard(promises=tuple(promises), routes=tuple(routes)), self._carer_keys)
        log = draft.get(LOG, self._date)
        told = {telling.person for telling in log.tellings}
        told |= {promise.client.key for promise in log.heard.promises} | {r.carer for r in log.heard.routes}
        heard = Heard(
            promises=(*log.heard.promises, *(p for p in saved.promises if p.client.key not in told)),
            letters_out=log.heard.letters_out or day.letters_out,
            routes=(*log.heard.routes, *(route for route in saved.routes if route.carer not in told)),
            names=log.heard.names,
        )
        if heard.promises or heard.routes:
            named = {route.carer for route in heard.routes} | {c for p in heard.promises for c in p.carers}
            names = {key: name for name, key in self._carer_keys.items() if key in named}
            heard = replace(heard, names={**names, **heard.names})
        draft.put(LOG, replace(log, heard=heard), self._date)


def _beside_the_copy(layers: Layers, visit: Visit, copy: Day, elsewhere: set[str]) -> Visit:
    """A visit of the office that the copy lacks. It is off, and goes to the client whom the copy describes.

    It takes in the edits of its own date, which the copy replaces. Lasting ones still apply by themselves.
    """
    others = copy.visits_by_client.get(visit.client.key, ())
    at_home = [each for each in others if each.id not in elsewhere]
    own = {fact: edit for fact, edit in layers.edits_of(visit).items() if edit in layers.desk.edits}
    if at_home and layers.is_at_home(visit):
        visit = replace(visit, client=visit_at_home(at_home).client)
    elif others:
        visit = replace(visit, client=replace(others[0].client, place=visit.place))
    return _as_listed(with_facts(visit, {fact: fact.read(edit.value) for fact, edit in own.items()}))


def _of_the_desk(record: Subject) -> dict[Fact, object]:
    facts = facts_of(record)
    return {fact: fact.value(record) for fact in facts if fact.is_of_the_desk and not fact.is_blank(record)}


def _as_listed(record: R) -> R:
    return with_facts(record, {fact: fact.default for fact in _of_the_desk(record)})


def _renumbered(plan: Plan, ids: Mapping[str, str]) -> Plan:
    return replace(
        plan,
        routes=tuple(
            replace(route, stops=tuple(replace(stop, visit_id=ids[stop.visit_id]) for stop in route.stops))
            for route in plan.routes
        ),
        unplanned=tuple(replace(left, visit_id=ids[left.visit_id]) for left in plan.unplanned),
        broken_rules=tuple(replace(b, visit_id=ids.get(b.visit_id, b.visit_id)) for b in plan.broken_rules),
    )
