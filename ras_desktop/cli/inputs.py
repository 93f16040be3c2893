"""Reads what `check` and `plan` are given: a list or a saved week, placed on the map."""

import functools
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ras_desktop import geo, importing, planning, shipped
from ras_desktop.cli.terminal import reporting_task, say
from ras_desktop.day import Problem, Severity, Week
from ras_desktop.day.words import counted, listed
from ras_desktop.errors import UserError
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.regulars.usual import with_regulars_from
from ras_desktop.storage import day_file

if TYPE_CHECKING:
    from ras_desktop.geo.placing import PlacedWeek
    from ras_desktop.importing.memory import Memory


class Input(NamedTuple):
    path: Path
    week: Week
    only: int | None  # The day that was asked for, or None for all. Only a saved week has days besides it.
    problems: list[Problem]
    unreadable: int  # How many problems stand in the way of planning.

    def chosen(self, week: Week | None = None) -> Week:
        week = week or self.week
        return week if self.only is None else Week((week.days[self.only],))


def read_input(options: Namespace) -> Input:
    path = shipped.SAMPLE_LIST if options.sample else options.list
    only: int | None = None
    if day_file.is_day_file(path):
        week, problems = day_file.load_week(path), []
        only = None if options.week else day_of(week, path, options)
    else:
        first_of_sample = options.sample and not (options.week or options.day)
        reading = read_list(options, path, _memory(options), options.week or first_of_sample)
        week, problems = Week(reading.week.days[: 1 if first_of_sample else None]), list(reading.problems)
    errors = [problem for problem in problems if problem.severity is Severity.ERROR]
    week, of_days = placer(options, shipped.SAMPLE_MAP if options.sample else None)(week)
    of_places: dict[str, Problem] = {}  # The same client's is told once, on however many days.
    for index, (each, found) in enumerate(zip(week.days, of_days, strict=True)):
        named = {problem.visit_id for problem in found} - {""}
        missing = [p for p in planning.missing_places(each.day) if p.visit_id not in named and not errors]
        if only in (None, index):
            of_places |= {p.message: p for p in (*found, *missing) if p.message not in of_places}
    return Input(path, week, only, [*problems, *of_places.values()], len(errors))


def read_list(options: Namespace, path: Path, memory: "Memory", all_days: bool) -> "importing.Reading":
    choices = importing.Choices(
        day=options.day,
        durations=importing.parse_durations(options.duration or ()),
        history=options.history,
        sheet=options.sheet,
        encoding=options.encoding,
        day_first=_day_first(options),
        leave_out_errors=options.skip_errors,
        memory=memory,
    )
    return (importing.read_week if all_days else importing.read_list)(path, choices)


def _day_first(options: Namespace) -> bool | None:
    return options.date_order == "day-first" if options.date_order else None


def _memory(options: Namespace) -> "Memory":
    """That of the office named, or else of the one that the window has."""
    from ras_desktop.importing.memory import Memory, stored_memory
    from ras_desktop.office.keeping import home

    path = options.office or home.current_path()
    if path is None:
        return stored_memory()
    from ras_desktop.cli.damage import naming_the_backup
    from ras_desktop.office.keeping.earlier import memory_in

    try:
        with naming_the_backup(path):
            return memory_in(path)
    except UserError as error:
        if options.office:
            raise
        say(f"warning: the carers and settings of the window's office are not used. {error}")
        return Memory()


def placer(options: Namespace, default_map: Path | None = None) -> Callable[[Week], "PlacedWeek"]:
    """Puts days on the map. The map is opened when it is first needed."""

    @functools.cache
    def sources() -> tuple["geo.RegionMap | None", PostcodeTable | None]:
        pbf = options.map or default_map
        region = geo.open_map(pbf, reporting_task()) if pbf else geo.remembered_map(reporting_task())
        return region, _postcodes(options)

    return lambda week: geo.place_week(week, sources()[0], postcodes=sources()[1])


def day_of(week: Week, path: Path, options: Namespace) -> int:
    """The index of the day that is asked for in a saved week."""
    from ras_desktop.importing.dating.days import choose, label

    dates, wanted = [date for date in week.dates if date], options.day
    if len(week.days) == 1:
        return 0
    if wanted is None or (chosen := choose(wanted, dates, _day_first(options))) not in dates:
        days = listed(list(map(label, dates)), len(dates))
        raise UserError(f"{path.name} holds several days: {days}. Choose one with --day, or all with --week.")
    return week.dates.index(chosen)


def _postcodes(options: Namespace) -> PostcodeTable | None:
    """A table that is given is kept for later lists. None leaves it to the one that was kept."""
    if not options.postcodes:
        return None
    table = geo.open_postcodes(options.postcodes, reporting_task())
    try:
        geo.remember_postcodes(table)
    except UserError as error:
        say(f"warning: the postcodes are used, but not kept for later. {error}")
    return table


def tell_problems(read: Input) -> None:
    """Raises `UserError` if any stand in the way of planning."""
    for problem in read.problems:
        say(f"{problem.severity}: {read.path.name}{',' if problem.sheet or problem.cell else ':'} {problem}")
    if read.unreadable:
        count = counted(read.unreadable, "problem")
        raise UserError(f"{read.path.name} has {count} to put right before it can be planned.")


def check_places(week: Week, source: str) -> None:
    for day in (each.day for each in week.days):
        placeless = {problem.visit_id for problem in planning.missing_places(day)}
        if day.visits and placeless >= day.visit_by_id.keys():
            raise UserError(
                f"No visit in {source} has a known place. Give a map of the region with --map, "
                "or a table of postcodes with --postcodes."
            )


def with_habits(week: Week, options: Namespace) -> Week:
    """Applies `--regular`, `--max-changes` and `--fresh`."""
    if options.fresh and (options.regular or options.max_changes is not None):
        raise UserError(
            "--fresh ignores the office's own plan and regulars. Leave it out, or the other option."
        )
    if options.regular:
        if not day_file.is_day_file(options.regular):
            raise UserError(
                f"{options.regular.name} is no saved day. Make one with --save, or in the window."
            )
        earlier = day_file.load_week(options.regular)
        if not earlier.planned:
            raise UserError(f"{options.regular.name} holds no plan. Plan that day, and save it again.")
        week = with_regulars_from(week, earlier)
        if not any(each.day.regulars for each in week.days):
            say(f"warning: {options.regular.name} has none of these clients, so nobody has a regular carer.")
    if options.max_changes is not None and not any(each.day.has_own_plan for each in week.days):
        say("warning: --max-changes has no effect, as the list names no current carers.")
    for index, each in enumerate(week.days):
        day, plan = each.day, None if options.fresh and each.plan and each.plan.is_own else each.plan
        if options.max_changes is not None:
            day = replace(day, settings=replace(day.settings, max_changes=options.max_changes))
        week = week.with_day(index, day, plan)
    return week
