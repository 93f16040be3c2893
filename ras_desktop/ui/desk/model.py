"""The open day, its plan and its history. Days and plans are immutable, so undoing is going back to one."""

from collections import deque
from collections.abc import Callable, Collection
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ras_desktop.day import Carer, Day, Plan, Problem, Visit
from ras_desktop.day.briefing import RouteChange, route_changes
from ras_desktop.day.promises import Change, changes_to_tell
from ras_desktop.ui.desk.notice import Notice

if TYPE_CHECKING:
    from ras_desktop.importing import Reading

UNDO_DEPTH = 200


class Origin(Enum):
    LIST = auto()
    SAVED_DAY = auto()
    SAMPLE = auto()


@dataclass(frozen=True)
class State:
    """All that one Undo brings back."""

    day: Day
    plan: Plan | None = None
    reading: "Reading | None" = None  # The list that the day came from, with its problems.
    map_problems: tuple[Problem, ...] = ()

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        """How the plan differs from the letters."""
        return changes_to_tell(self.day, self.plan) if self.plan else ()

    @cached_property
    def route_changes(self) -> tuple[RouteChange, ...]:
        """How the plan differs from what the carers know."""
        return route_changes(self.day, self.plan) if self.plan else ()

    @property
    def carers_to_tell(self) -> tuple[str, ...]:
        return tuple(change.carer for change in self.route_changes)


class Desk:
    """Tells its watchers after every change. Used from the window's thread only."""

    def __init__(self) -> None:
        self.state = State(Day())
        self.origin: Origin | None = None  # None: no day is open.
        self.opened = 0  # Counts the days opened, so that a watcher can tell a new day from an edit.
        self.path: Path | None = None
        self.notice: Notice | None = None  # About what just happened.
        self.plan_before: Plan | None = None  # What the last change started from.
        self.planning = False
        self.only_carers: frozenset[str] | None = None  # The filter. None shows all.
        self.enlarged = ""  # "map" or "timeline" if that has the whole window.
        self._selected = self._selected_carer = ""
        self._best_so_far: Plan | None = None
        self._saved: State | None = self.state
        self._undo: deque[tuple[str, State]] = deque(maxlen=UNDO_DEPTH)
        self._redo: list[tuple[str, State]] = []
        self._watchers: list[Callable[[], None]] = []

    @property
    def day(self) -> Day:
        return self.state.day

    @property
    def plan(self) -> Plan | None:
        return self.state.plan

    @property
    def shown_plan(self) -> Plan | None:
        """The best plan so far while planning runs, and otherwise the plan."""
        return self._best_so_far or self.plan

    @property
    def selected(self) -> Visit | None:
        return self.day.visit_by_id.get(self._selected)

    @property
    def selected_carer(self) -> Carer | None:
        return self.day.carer_by_name.get(self._selected_carer)

    @property
    def is_open(self) -> bool:
        return self.origin is not None

    @property
    def title(self) -> str:
        return self.path.stem if self.path else self.day.name or "New day"

    @property
    def unsaved(self) -> bool:
        saved = self._saved
        return saved is None or saved.day is not self.day or saved.plan is not self.plan

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1][0] if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1][0] if self._redo else None

    def watch(self, watcher: Callable[[], None]) -> None:
        self._watchers.append(watcher)

    def open(
        self, state: State, origin: Origin | None, path: Path | None = None, unsaved: bool = False
    ) -> None:
        """Starts afresh. `unsaved` is for a day that no file holds: one that was pasted or recovered."""
        self.origin, self.path = origin, path
        self.opened += 1
        self._selected = self._selected_carer = self.enlarged = ""
        self.only_carers = None
        self._saved = None if unsaved else state
        self._undo.clear()
        self._redo.clear()
        self._show(state, None, None)

    def close(self) -> None:
        self.open(State(Day()), None)

    def change(self, label: str, state: State, notice: Notice | None = None) -> None:
        """Makes a step that can be undone. The label completes "Undo ...". A step to nowhere is left out."""
        if state == self.state:
            self.say(notice)
            return
        self._undo.append((label, self.state))
        self._redo.clear()
        self._show(state, notice, self.plan)

    def amend(self, state: State, notice: Notice | None = None) -> None:
        """Finishes the last step, so that one Undo takes back both."""
        self._show(state, notice, self._undo[-1][1].plan)

    def undo(self) -> None:
        label, state = self._undo.pop()
        self._redo.append((label, self.state))
        self._show(state, Notice(f"Undone: {label}."), None)

    def redo(self) -> None:
        label, state = self._redo.pop()
        self._undo.append((label, self.state))
        self._show(state, Notice(f"Done again: {label}."), self.plan)

    def mark_saved(self, path: Path, state: State) -> None:
        self.path, self._saved = path, state
        self._tell_watchers()

    def say(self, notice: Notice | None) -> None:
        self.notice = notice
        self._tell_watchers()

    def select(self, visit_id: str) -> None:
        """Selects the visit, or none, and its carer with it. The filter widens if it would hide them."""
        self._selected = visit_id
        crew = self.shown_plan.carers_by_visit.get(visit_id) if self.shown_plan else None
        if crew and self._selected_carer not in crew:
            self._selected_carer = crew[0]
        if crew and self.only_carers is not None and self.only_carers.isdisjoint(crew):
            self.only_carers |= set(crew)
        self._tell_watchers()

    def select_carer(self, name: str) -> None:
        self._selected_carer = name
        self._tell_watchers()

    def select_route(self, carer: str) -> None:
        """Selects the carer and their last visit, which brings the route into view."""
        stops = self.plan.stops_of(carer) if self.plan else ()
        self._selected_carer = carer
        self.select(stops[-1].visit_id if stops else "")

    def filter_carers(self, names: Collection[str] | None) -> None:
        self.only_carers = frozenset(names) if names else None
        self._tell_watchers()

    def enlarge(self, part: str) -> None:
        self.enlarged = part
        self._tell_watchers()

    def show_planning(self, best_so_far: Plan | None = None) -> None:
        """Planning runs until the next step or `end_planning`."""
        self.planning, self._best_so_far, self.plan_before = True, best_so_far, None
        self._tell_watchers()

    def end_planning(self) -> None:
        """Drops the best plan so far. Watchers hear of it with the change or notice that must follow."""
        self.planning, self._best_so_far = False, None

    def _show(self, state: State, notice: Notice | None, plan_before: Plan | None) -> None:
        self.end_planning()
        self.state = state
        if self.only_carers is not None and not self.only_carers <= state.day.carer_by_name.keys():
            self.only_carers = self.only_carers.intersection(state.day.carer_by_name) or None
        self.plan_before = None if plan_before is state.plan else plan_before
        self.say(notice)

    def _tell_watchers(self) -> None:
        for watcher in self._watchers:
            watcher()
