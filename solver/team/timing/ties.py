"""What holds the time of one entry to that of another, as the kernels read it."""

import math

import numpy as np

from solver.team.records import Records, record
from solver.team.timing.layout import Layout
from solver.team.timing.ordering import Ordering

TIE = record(
    other=int,
    direction=int,  # 1 if the gap runs from this entry to the other, -1 if from the other to this.
    min_gap=float,  # Hard.
    sure_gap=float,  # What the actual starts should keep; minus infinity if nothing.
)


def tie_entries(layout: Layout, ordering: Ordering) -> Records:
    """Every tie twice, grouped by entry. Sets `first_tie` and `end_tie`.

    A rule that the first times had to break may be broken no further.
    """
    entry, owners, owner = layout.entry, layout.owners, layout.entry["owner"]
    shared = np.flatnonzero(owner != owner[entry["partner"]])
    in_order = zip(
        [*layout.leaving.tolist(), *owner[shared].tolist()],
        [*owner[layout.leaving + 1].tolist(), *owner[entry["partner"][shared]].tolist()],
        strict=True,
    )
    rows = [(one, other, 0.0, -math.inf) for one, other in in_order]
    rows += [
        (owners[one], owners[other], gap, -math.inf)
        for one, other, gap in ordering.least_gaps()
        if one in owners and other in owners
    ]
    rows += [
        (owners[link.first], owners[link.second], -math.inf, link.min_gap)
        for link in ordering.links
        if link.sure and link.first in owners and link.second in owners
    ]
    columns = np.array(rows, float).reshape(-1, 4).T
    (first, second), (min_gap, sure_gap) = columns[:2].astype(np.int64), columns[2:]
    tie = np.zeros((2, len(rows)), TIE)
    tie["other"], tie["direction"] = (second, first), [[1], [-1]]
    tie["min_gap"] = np.minimum(min_gap, entry["time"][second] - entry["time"][first])
    tie["sure_gap"] = sure_gap
    holder = np.concatenate([first, second])
    counts = np.bincount(holder, minlength=len(entry))
    entry["end_tie"] = np.cumsum(counts)
    entry["first_tie"] = entry["end_tie"] - counts
    return tie.ravel().take(np.argsort(holder, kind="stable"))
