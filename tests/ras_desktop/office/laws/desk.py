"""An office on a simulated clock, with a model beside it. Whatever is done to it, the laws are checked."""

import copy
import datetime
import tempfile
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest import mock

from ras_desktop import planning
from ras_desktop.day import Carer, Visit
from ras_desktop.errors import UserError
from ras_desktop.office import Office
from ras_desktop.office.changes import Change
from ras_desktop.office.changes.events import FollowClock, as_listed
from ras_desktop.office.news import news_on, told_so_far, who_to_tell
from ras_desktop.office.record.shelves import SUMMARY
from ras_desktop.office.record.weeks import group_of
from tests.ras_desktop.office.laws.heard import Knowledge
from tests.ras_desktop.office.laws.lists import DATES, CareSystem
from tests.ras_desktop.office.laws.shown import Shown, check_accounted_for, check_past, shown_by
from tests.ras_desktop.office.laws.words import OPEN, Said, check_shown, subjects_of

Screen = dict[datetime.date, Shown]


@dataclass
class Memory:
    """The part of the model that Undo takes back."""

    said: dict[datetime.date, Said] = field(default_factory=lambda: {date: Said() for date in DATES})
    assumed: dict[datetime.date, Knowledge] = field(default_factory=lambda: dict.fromkeys(DATES, Knowledge()))
    seen: set[object] = field(default_factory=set)
    # By date, the care system as it was when it printed the last list, and the dates of that list.
    last_lists: dict[datetime.date, tuple[CareSystem, list[datetime.date]]] = field(default_factory=dict)

    def copy(self) -> "Memory":
        said = {
            date: Said(**{name: copy.copy(value) for name, value in vars(each).items()})
            for date, each in self.said.items()
        }
        return Memory(said, dict(self.assumed), set(self.seen), dict(self.last_lists))


@dataclass(frozen=True)
class Step:
    """The other side of something that can be undone or redone."""

    label: str
    memory: Memory
    screen: Screen
    at: datetime.datetime
    timed: frozenset[datetime.date]  # The dates on which the planner said what time it was.


class Desk:
    def __init__(self, start: datetime.datetime, counts: Counter[str]) -> None:
        self.clock, self.counts = start, counts
        self._patch = mock.patch("ras_desktop.office.clock.now", lambda: self.clock)
        self._patch.start()
        self._folder = tempfile.TemporaryDirectory()
        self._path = Path(self._folder.name, "laws.rasoffice")
        self.office = Office.open(self._path, create=True)
        self.office.hold()
        self.memory = Memory()
        self.log = dict.fromkeys(DATES, Knowledge())
        self.undos: list[Step] = []
        self.redos: list[Step] = []
        self.story: list[str] = []
        self.stored: list[str] = []  # The kinds of page that the last change wrote.
        self.screen = self._look()

    def close(self) -> None:
        self.office.close()
        self._patch.stop()
        self._folder.cleanup()

    def restart(self) -> None:
        self.office.close()
        self.office = Office.open(self._path)
        self.office.hold()
        self.undos.clear()
        self.redos.clear()
        assert self._look() == self.screen, "law 7: a restart shows something else"

    def _look(self) -> Screen:
        return {date: shown_by(self.office, date) for date in DATES}

    def minutes_into(self, date: datetime.date) -> float:
        return (self.clock - datetime.datetime.combine(date, datetime.time())).total_seconds() // 60

    def is_over(self, date: datetime.date) -> bool:
        ends = [shift.end or 0.0 for _, shift in self.screen[date].day.shifts.values()]
        return self.minutes_into(date) >= max([24 * 60, *ends])

    def open(self, date: datetime.date) -> list[datetime.date]:
        """As the window does before every command. Returns the open dates."""
        dates = group_of(self.office.record, date)
        assert self.do(FollowClock(dates), label="")
        for other, shown in self.screen.items():
            starts = [shift.start for _, shift in shown.day.shifts.values()]
            is_at_work = starts and min(starts) <= self.minutes_into(other) and not self.is_over(other)
            if is_at_work and shown.day.gone_out:
                assert (shown.day.now or 0) >= self.minutes_into(other), "law 4: the day has stood still"
        return dates

    def do(
        self,
        *changes: Change,
        label: str,
        joins_last: bool = False,
        denied: Collection[tuple[datetime.date, str]] = (),
    ) -> bool:
        """Says whether the office accepted. The caller then brings the model up to date."""
        label = label and f"{label} {len(self.story)}"
        before, told = self.screen, told_so_far(self.office.record, DATES)

        def apply() -> None:
            draft = self.office.apply(*changes, label=label, joins_last=joins_last)
            self.stored = [slot.shelf.name for slot in draft.pages]

        if not self._attempt(apply):
            return False
        for date in DATES:
            check_past(before[date], self.screen[date], [name for own, name in denied if own == date])
            self.counts["(begun visits)"] += len(before[date].begun(self.screen[date].day.now))
        if label:
            assert told_so_far(self.office.record, DATES) == told, "law 5: a change has touched the log"
        if label and self.office.undo_label == label:
            timed = frozenset(date for date in DATES if before[date].day.now != self.screen[date].day.now)
            self.undos.append(Step(label, self.memory.copy(), before, self.clock, timed))
            self.redos.clear()
        elif label and not joins_last:
            assert self.screen == before, "a change cannot be undone"
        return True

    def _attempt(self, act: Callable[[], object]) -> bool:
        labels = self.office.undo_label, self.office.redo_label
        try:
            act()
        except UserError as refusal:
            self.story.append(f"  refused: {refusal}")
            assert self._look() == self.screen, "a refused change has left a trace"
            assert (self.office.undo_label, self.office.redo_label) == labels, "a refusal is a step"
            self.counts["(refusals)"] += 1
            return False
        self.screen = self._look()
        return True

    def go_back(self, is_undo: bool) -> bool:
        source, target = (self.undos, self.redos) if is_undo else (self.redos, self.undos)
        step, before, told = source[-1], self.screen, told_so_far(self.office.record, DATES)
        assert step.label == (self.office.undo_label if is_undo else self.office.redo_label)
        if not self._attempt(self.office.undo if is_undo else self.office.redo):
            assert self.clock > step.at, "Undo was refused, though no time has passed"
            return False
        source.pop()
        target.append(replace(step, memory=self.memory, screen=before, at=self.clock))
        self.memory = step.memory.copy()
        assert told_so_far(self.office.record, DATES) == told, "law 5: Undo has touched the log"
        for date in DATES:
            assert _work(self.screen[date]) == _work(step.screen[date]), "Undo has not brought it all back"
            self._check_past_since(step, date, before[date], self.screen[date])
        return True

    def _check_past_since(self, step: Step, date: datetime.date, before: Shown, after: Shown) -> None:
        """Law 4. Undo may take back a report about the past, but nothing that has happened since the step."""
        now = before.day.now
        if now is None:
            return
        if date not in step.timed and after.day.visits:
            assert after.day.now == now, "law 4: Undo has put the time back"
        then = now - (self.clock - step.at).total_seconds() // 60
        old, new = before.rounds, after.rounds
        for name in old.keys() | new.keys():
            for one, other in ((old.get(name), new.get(name)), (new.get(name), old.get(name))):
                if one and then <= one[2] < now:
                    assert other and (other[0], other[2]) == (one[0], one[2]), "law 4: Undo changed the past"

    def knowledge(self, date: datetime.date) -> Knowledge:
        return self.log[date].over(self.memory.assumed[date])

    def expectations(self, date: datetime.date, has_begun: bool) -> Knowledge:
        """What people who were told nothing are taken to know, if the date is now planned again.

        For a list's own plan this trusts the program's `as_listed`, which `test_hearing.py` checks.
        """
        shown, known = self.screen[date], self.knowledge(date)
        assumed = self.memory.assumed[date]
        if shown.plan is None:
            return assumed
        if shown.plan.is_own:  # Only the solver can say when carers leave under the list's own plan.
            day = as_listed(self.office.draft(), date)
            own = planning.own_plan(day)
            shown = Shown(day, own, shown.keys) if own else shown
        if known.clients is None and (has_begun or shown.plan.is_own):
            assumed = assumed.with_clients_told(shown)
        return assumed.with_carers_told(shown) if known.carers is None else assumed

    def say_lasting(self, subject: str, fact: str, value: Any) -> None:
        """On all dates that are not over. Whether it reaches the others, the laws do not say."""
        for date, said in self.memory.said.items():
            said.words[subject, fact] = OPEN if self.is_over(date) else value
            begun = self.screen[date].may_have_begun(self.screen[date].day.now)
            for visit in self.screen[date].all_visits.values():
                own = subjects_of(visit)[0], fact
                if visit.client.key == subject and own in said.words:
                    if self.is_over(date):
                        said.words[own] = OPEN
                    else:
                        del said.words[own]
                if visit.client.key == subject and fact == "place" and visit.id in begun:
                    said.words[own] = OPEN  # It stays where it was, unless it is the one being corrected.

    def say(self, date: datetime.date, record: Visit | Carer, fact: str, value: Any) -> None:
        self.memory.said[date].say_of(subjects_of(record), fact, value)

    def check(self) -> None:
        for date in DATES:
            check_accounted_for(self.screen[date])
            check_shown(self.memory.said[date], self.screen[date])
        self._check_who_to_tell()
        self._check_stored()

    def _check_who_to_tell(self) -> None:
        record, everyone = self.office.record, set()
        lines = who_to_tell(record, DATES)
        for date in DATES:
            known, shown, news = self.knowledge(date), self.screen[date], news_on(record, date)
            clients, carers = known.clients_to_tell(shown), known.carers_to_tell(shown)
            listed = sorted(each.person for each in news if each.client)
            assert listed == sorted(clients), f"law 5: clients on {date}: {listed}, not {sorted(clients)}"
            listed = sorted(each.person for each in news if not each.client)
            assert listed == sorted(carers), f"law 5: carers on {date}: {listed}, not {sorted(carers)}"
            midnight = datetime.datetime.combine(date, datetime.time())
            for line in (line for line in lines if line.person in carers):
                latest = midnight + datetime.timedelta(minutes=carers[line.person] + 0.5)
                assert line.before <= latest, f"law 5: told after setting out: {line}, by {latest}"
            summary = record.find(SUMMARY, date)
            assert bool(summary and summary.has_news) == bool(news), "law 5: the summary disagrees"
            everyone |= {*clients, *carers}
        assert sorted(line.person for line in lines) == sorted(everyone), "law 5: not one line a person"
        assert all(line.what.strip(". ") for line in lines), "law 5: nothing to say"
        self.counts["(people to tell)"] += len(lines)

    def _check_stored(self) -> None:
        other = Office.open(self._path)
        try:
            assert _all_of(other) == _all_of(self.office), "law 7: the file holds something else"
        finally:
            other.close()


def _work(shown: Shown) -> tuple[object, ...]:
    return shown.day.visits, shown.day.off, shown.day.carers, shown.day.settings, shown.plan


def _all_of(office: Office) -> tuple[object, ...]:
    record = office.record
    weeks = [office.week([date]) for date in DATES]
    return record.dates(), weeks, who_to_tell(record, DATES), told_so_far(record, DATES)
