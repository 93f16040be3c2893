"""What each `ras` command does. Results go to standard output, all else to standard error."""

import json
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TextIO

import solver
from ras_desktop import geo, importing, planning, shipped
from ras_desktop.cli import reports
from ras_desktop.day import Day, Plan, PlannedDay, Problem, Severity, Week
from ras_desktop.day.words import counted
from ras_desktop.errors import UserError
from ras_desktop.geo.postcodes.table import PostcodeTable
from ras_desktop.storage import day_file
from ras_desktop.task import Task


class _Input(NamedTuple):
    path: Path
    day: Day
    plan: Plan | None
    problems: list[Problem]
    unreadable: int  # How many problems stand in the way of planning.


def check(options: Namespace) -> None:
    read = _read(options)
    if options.json:
        print(json.dumps(reports.day_json(read.day, read.problems)))
    else:
        for line in reports.day_text(read.day):
            say(line, sys.stdout)
    _tell_problems(read)


def plan(options: Namespace) -> None:
    _check_outputs(options)
    read = _read(options)
    _tell_problems(read)
    day = read.day
    if options.print_column:
        from ras_desktop.exporting.list_columns import check_columns

        check_columns(Week.of([day]), options.print_column)
    placeless = {problem.visit_id for problem in planning.missing_places(day)}
    if day.visits and placeless >= day.visit_by_id.keys():
        raise UserError(
            f"No visit in {read.path.name} has a known place. Give a map of the region with --map, "
            "or a table of postcodes with --postcodes."
        )
    result = planning.plan_day(
        day,
        time_limit=options.time_limit,
        iteration_limit=options.iterations,
        seed=options.seed,
        previous=read.plan,
        task=_task(),
    )
    if options.json:
        print(json.dumps(reports.plan_json(day, result)))
        if result.unplanned:
            say(f"warning: {len(result.unplanned)} of {len(day.visits)} visits could not be planned.")
    else:
        for line in reports.plan_text(day, result):
            say(line, sys.stdout)
    week = Week((PlannedDay(day, result),))
    try:
        week = _write_documents(options, week)
    finally:  # A document that cannot be written must not cost the plan.
        if options.save:
            day_file.save_week(options.save, week)


def solve(options: Namespace) -> None:
    try:
        weights = options.travel_weight, options.idle_weight, options.wait_weight
        instance = solver.read_instance(options.instance, *weights)
        found = solver.solve(
            instance,
            algorithm=options.algorithm,
            time_limit=options.time_limit,
            seed=options.seed,
            iteration_limit=options.iterations,
            lkh=options.lkh,
        )
    except ValueError as error:
        raise UserError(str(error)) from error
    print(
        json.dumps({name: getattr(found, name) for name in ("tour", "gaps", "cost", "iterations", "seconds")})
    )


def template(options: Namespace) -> None:
    if options.path.exists():
        raise UserError(f"{options.path} already exists. Choose another name.")
    _require_suffix(options.path, ".xlsx")
    importing.write_template(options.path)


def say(text: str, stream: TextIO | None = None) -> None:
    """Prints to standard error by default, without control characters that would steer the terminal."""
    plain = "".join(" " if c != "\n" and (c < " " or "\x7f" <= c <= "\x9f") else c for c in text)
    print(plain, file=stream or sys.stderr)


def _task() -> Task:
    """Reports each stage once, and on a terminal each tenth of it."""
    told = set()

    def show(fraction: float | None, status: str) -> None:
        line = (
            f"{status}: {fraction // 0.1 * 10:.0f}%" if fraction and sys.stderr.isatty() else f"{status}..."
        )
        if line not in told:
            told.add(line)
            say(line)

    return Task(show)


def _read(options: Namespace) -> _Input:
    path, previous, problems = shipped.SAMPLE_LIST if options.sample else options.list, None, []
    if day_file.is_day_file(path):
        saved = day_file.load_week(path).days[0]
        day, previous = saved.day, saved.plan
    else:
        choices = importing.Choices(
            day=options.day,
            history=options.history,
            sheet=options.sheet,
            encoding=options.encoding,
            day_first=options.date_order and options.date_order == "day-first",
            durations=importing.parse_durations(options.duration or ()),
            leave_out_errors=options.skip_errors,
        )
        reading = importing.read_list(path, choices)
        day, problems = reading.day, list(reading.problems)
    errors = [problem for problem in problems if problem.severity is Severity.ERROR]

    pbf = options.map or (shipped.SAMPLE_MAP if options.sample else None)
    region = geo.open_map(pbf, _task()) if pbf else geo.remembered_map(_task())
    day, of_places = geo.place_on_map(day, region, postcodes=_postcodes(options))
    named = {problem.visit_id for problem in (*errors, *of_places)} - {""}
    problems += of_places + [p for p in planning.missing_places(day) if p.visit_id not in named]
    return _Input(path, day, previous, problems, len(errors))


def _postcodes(options: Namespace) -> PostcodeTable | None:
    """A table that is given is kept for later lists. None leaves it to the one that was kept."""
    if not options.postcodes:
        return None
    table = geo.open_postcodes(options.postcodes, _task())
    try:
        geo.remember_postcodes(table)
    except UserError as error:
        say(f"warning: the postcodes are used, but not kept for later. {error}")
    return table


def _tell_problems(read: _Input) -> None:
    for problem in read.problems:
        say(f"{problem.severity}: {read.path.name}{',' if problem.sheet or problem.cell else ':'} {problem}")
    if read.unreadable:
        count = counted(read.unreadable, "problem")
        raise UserError(f"{read.path.name} has {count} to put right before it can be planned.")


def _require_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise UserError(f"The name {path.name} must end in {suffix}.")


def _check_outputs(options: Namespace) -> None:
    """Finds what would go wrong in writing before the time for planning is spent."""
    inputs = [
        path.resolve() for path in (options.list, options.history, options.map, options.postcodes) if path
    ]
    outputs = list(filter(None, (options.out, options.letters, options.route_sheets, options.save)))
    for path in outputs:
        if not path.resolve().parent.is_dir():
            raise UserError(
                f"{path} cannot be written: its folder does not exist. Create it, or choose another."
            )
        if path.resolve() in inputs and not (path is options.save and day_file.is_day_file(path)):
            raise UserError(f"{path} is read by this command and would be overwritten. Choose another name.")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise UserError("Two results would be written to one file. Give each its own name.")
    if options.out:
        _require_suffix(options.out, ".xlsx")
    if options.route_sheets:
        _require_suffix(options.route_sheets, ".pdf")
    if options.letters:
        from ras_desktop.exporting.letters import check_letters

        check_letters(options.letters)


def _write_documents(options: Namespace, week: Week) -> Week:
    """Returns the week with the record of its letters and route sheets."""
    if options.out:
        from ras_desktop.exporting.workbook import write_workbook

        write_workbook(week, options.out, own_plans=[planning.own_plan(each.day) for each in week.days])
    if options.route_sheets:
        from ras_desktop.exporting.recording import with_sheets_sent
        from ras_desktop.exporting.route_sheets import write_route_sheets
        from ras_desktop.exporting.settings import stored_settings

        settings = stored_settings()
        settings = replace(settings, sheet_columns=tuple(options.print_column or settings.sheet_columns))
        week = with_sheets_sent(week, write_route_sheets(week, options.route_sheets, settings=settings))
    if options.letters:
        from ras_desktop.exporting.letters import write_letters
        from ras_desktop.exporting.recording import with_letters_sent

        if None in week.dates:
            say("warning: the list has no date, so the letters name none. Add Date to its Settings sheet.")
        week = with_letters_sent(week, write_letters(week, options.letters))
    return week
