"""The figures of a timetable, read from its runs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiling import inner_kernel
from solver.team.problem import ON_TIME_MINUTES, RouteFigures, StopFigures
from solver.team.timing.draws import Samples
from solver.team.timing.evaluation import Evaluation, price
from solver.team.timing.layout import HOME, Layout

_INSTANT = 1e-3  # Minutes that are a rounding error.
_DIGITS = 4  # As many decimals of a minute as single precision bears out.


class Figures(NamedTuple):
    routes: dict[int, RouteFigures]  # By shift. A break before leaving is not among the stops.
    gap_chances: tuple[float, ...]
    steering: float  # The price of unusual times and unsure gaps.


@inner_kernel
def share_within(first: Samples, second: Samples, margin: float) -> float:
    """The share of runs in which the first wait exceeds the second by at most `margin`."""
    zero, edge, count = np.float32(0.0), np.float32(margin), 0
    for run in range(len(first)):
        if max(first[run], zero) - max(second[run], zero) <= edge:
            count += 1
    return count / len(first)


def _gap_chances(layout: Layout, evaluation: Evaluation) -> tuple[float, ...]:
    time, row, late = evaluation.entry["time"].tolist(), evaluation.entry["wait_row"], evaluation.late
    chances = []
    for link in layout.problem.links:
        first, second = layout.owners.get(link.first), layout.owners.get(link.second)
        if first is None or second is None:
            chances.append(1.0)
            continue
        margin = time[second] - time[first] - link.min_gap
        chances.append(share_within(late[row[first]], late[row[second]], margin + _INSTANT))
    return tuple(chances)


def _ranges(marks: Samples, time: NDArray[np.float64]) -> list[tuple[float, float]]:
    """From the 0, 5, 90 and 95% points. Where a twentieth falls on the first instant, none can be sooner, and
    the whole tenth lies above the range."""
    first, low, ninth, high = marks.astype(float).round(_DIGITS).T
    high = np.where(low <= first + _INSTANT, ninth, high)
    return list(zip((time + low).tolist(), (time + high).tolist(), strict=True))


def read_figures(layout: Layout, evaluation: Evaluation) -> Figures:
    """Uses up the evaluation: its runs are sorted."""
    price(evaluation)
    gap_chances = _gap_chances(layout, evaluation)
    entry, late, runs = evaluation.entry, evaluation.late, evaluation.late.shape[1]
    late.sort(axis=1)
    at_home, row = entry["visit"] == HOME, entry["wait_row"]
    limits = (np.where(at_home, 0.0, ON_TIME_MINUTES) + _INSTANT).astype(np.float32)
    on_time = [int(late[at].searchsorted(limit)) / runs for at, limit in zip(row, limits, strict=True)]
    marks = late[:, [math.floor(share * runs) for share in (0.0, 0.05, 0.9, 0.95)]]
    time, wait = np.where(at_home, 0.0, entry["time"]), entry["wait"].round(_DIGITS)
    stops = list(
        map(
            StopFigures,
            entry["travel"].tolist(),
            entry["idle"].round(_DIGITS).tolist(),
            wait.tolist(),
            on_time,
            _ranges(np.maximum(marks[row], 0), time),
            _ranges(marks[: len(entry)], time),
            (time + np.maximum(late[row, runs // 2], 0).astype(float).round(_DIGITS)).tolist(),
        )
    )
    ends = (time + wait + entry["duration"]).tolist()
    routes = {
        shift: RouteFigures(
            stops=tuple(stops[leave + 1 : home]),
            travel_back=stops[home].travel,
            finish=ends[home - 1] + stops[home].travel,
            overtime=stops[home].wait,
            overtime_chance=1 - stops[home].on_time,
        )
        for shift, (leave, home) in layout.spans.items()
    }
    return Figures(routes, gap_chances, float(entry["steering"].sum()))
