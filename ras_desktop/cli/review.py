"""`ras review`: a saved plan beside the care system's actual times."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from ras_desktop.cli.terminal import say
from ras_desktop.day.clock import clock
from ras_desktop.importing.past.actuals import read_actuals
from ras_desktop.planning.reviewing import wording
from ras_desktop.planning.reviewing.review import Review, Tally, review_days
from ras_desktop.storage import day_file


def run(options: Namespace) -> None:
    actuals = read_actuals(options.actuals, day_file.load_week(options.saved))
    for problem in actuals.problems:
        say(f"{problem.severity}: {options.actuals.name}{',' if problem.sheet else ':'} {problem}")
    review = review_days(actuals.days)
    if options.json:
        print(json.dumps(_json(review)))
    else:
        for line in _text(review):
            say(line, sys.stdout)


def _tally_json(tally: Tally) -> dict[str, Any]:
    return asdict(tally) | {"travel": tally.travel and tally.travel._asdict()}


def _json(review: Review) -> dict[str, Any]:
    groups = ("by_hour", "by_carer", "by_transport", "by_length")
    return {
        "planned_visits": review.planned_visits,
        "overall": _tally_json(review.overall),
        "travel_factor": review.travel_factor,
        **{name: [_tally_json(tally) for tally in getattr(review, name)] for name in groups},
        "worst": [
            {
                "date": outcome.date and outcome.date.isoformat(),
                "visit": outcome.visit_id,
                "client": outcome.client,
                "carer": outcome.carer,
                "appointment": clock(outcome.appointment),
                "start": clock(outcome.start),
                "chance": outcome.chance,
                "cause": outcome.cause,
            }
            for outcome in review.worst
        ],
    }


def _text(review: Review) -> Iterator[str]:
    yield from (wording.headline(review), wording.punctuality(review), wording.travel(review))
    for table in wording.tables(review):
        yield from ("", table.title)
        rows = [table.headings, *table.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            yield "  ".join(map(str.ljust, row, widths)).rstrip()
