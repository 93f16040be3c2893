"""What each `ras` command does. Results go to standard output, all else to standard error."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import solver
from ras_desktop import importing, planning
from ras_desktop.cli import reports
from ras_desktop.cli.inputs import Input, read_input, tell_problems, with_habits
from ras_desktop.cli.terminal import reporting_task, say
from ras_desktop.day import Plan, Week
from ras_desktop.errors import UserError
from ras_desktop.storage import day_file


def check(options: Namespace) -> None:
    read = read_input(options)
    days = [each.day for each in read.chosen().days]
    if options.json:
        found = [reports.day_json(day) for day in days]
        print(
            json.dumps(({"days": found} if options.week else found[0]) | reports.problems_json(read.problems))
        )
    else:
        for line in (line for day in days for line in reports.day_text(day)):
            say(line, sys.stdout)
    tell_problems(read)


def plan(options: Namespace) -> None:
    _check_outputs(options)
    read = read_input(options)
    tell_problems(read)
    _check_plannable(options, read)
    week = _planned(options, with_habits(read.week, options), read.only)
    chosen = read.chosen(week)
    own = [planning.own_plan(each.day) for each in chosen.days]
    if options.json:
        print(
            json.dumps(
                reports.week_json(chosen, own)
                if options.week
                else reports.plan_json(*chosen.planned[0], own[0])
            )
        )
    else:
        for line in reports.week_text(chosen, own):
            say(line, sys.stdout)
    for warning in reports.warnings(week, chosen, own, in_short=options.json):
        say(f"warning: {warning}")
    try:
        for recorded in _write_documents(options, chosen, own):
            chosen = recorded
    finally:  # A document that cannot be written must not cost the plan.
        if options.save:
            whole = chosen if read.only is None else week.with_day(read.only, *chosen.planned[0])
            day_file.save_week(options.save, whole)


def _check_plannable(options: Namespace, read: Input) -> None:
    if options.print_column:
        from ras_desktop.exporting.list_columns import check_columns

        check_columns(read.chosen(), options.print_column)
    for day in (each.day for each in read.chosen().days):
        placeless = {problem.visit_id for problem in planning.missing_places(day)}
        if day.visits and placeless >= day.visit_by_id.keys():
            raise UserError(
                f"No visit in {read.path.name} has a known place. Give a map of the region with --map, "
                "or a table of postcodes with --postcodes."
            )


def _planned(options: Namespace, week: Week, only: int | None) -> Week:
    how = {"time_limit": options.time_limit, "iteration_limit": options.iterations, "seed": options.seed}
    how |= {"fresh": options.fresh, "task": reporting_task()}
    if only is None:
        return planning.plan_week(week, **how)
    day, previous = week.days[only].day, week.days[only].plan
    within = planning.Neighbours(week, only) if len(week.days) > 1 else None
    return week.with_day(only, day, planning.plan_day(day, previous=previous, within=within, **how))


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


def review(options: Namespace) -> None:
    from ras_desktop.cli.review import run

    run(options)


def template(options: Namespace) -> None:
    if options.path.exists():
        raise UserError(f"{options.path} already exists. Choose another name.")
    _require_suffix(options.path, ".xlsx")
    importing.write_template(options.path)


def _require_suffix(path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise UserError(f"The name {path.name} must end in {suffix}.")


def _check_outputs(options: Namespace) -> None:
    """Finds what would go wrong in writing before the time for planning is spent."""
    inputs = [
        path.resolve()
        for path in (options.list, options.history, options.map, options.postcodes, options.regular)
        if path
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

        check_letters(options.letters, for_a_week=options.week)


def _write_documents(options: Namespace, week: Week, own_plans: list[Plan | None]) -> Iterator[Week]:
    """After the route sheets, and after the letters, gives the week with the record of them."""
    if options.out:
        from ras_desktop.exporting.workbook import write_workbook

        write_workbook(week, options.out, own_plans=own_plans)
    if options.route_sheets:
        from ras_desktop.exporting.recording import with_sheets_sent
        from ras_desktop.exporting.route_sheets import write_route_sheets
        from ras_desktop.exporting.settings import stored_settings

        settings = stored_settings()
        settings = replace(settings, sheet_columns=tuple(options.print_column or settings.sheet_columns))
        week = with_sheets_sent(week, write_route_sheets(week, options.route_sheets, settings=settings))
        yield week
    if options.letters:
        from ras_desktop.exporting.letters import write_letters
        from ras_desktop.exporting.recording import with_letters_sent

        if None in week.dates:
            say("warning: the list has no date, so the letters name none. Add Date to its Settings sheet.")
        yield with_letters_sent(week, write_letters(week, options.letters))
