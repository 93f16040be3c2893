"""Shortest times in a contraction hierarchy, from many sources at once.

A quickest journey climbs to the core, crosses it and descends. Dijkstra's search does the first two parts.
The descent needs no search: each level follows from those above it, for all sources in one array operation.
"""

import numpy as np
from scipy.sparse import csr_array, sparray
from scipy.sparse.csgraph import dijkstra

from ras_desktop.geo.lines import Floats, Ints

_ARCS_PER_CALL = 1_500_000  # SciPy holds the GIL throughout a call, so each is kept short.


class LevelSearch:
    batch_size = 32  # Sources a call that keep the arrays small.

    def __init__(self, graph: sparray, levels: Ints) -> None:
        arcs = graph.tocoo()
        descends = levels[arcs.row] > levels[arcs.col]
        self._climb = csr_array(
            (arcs.data[~descends], (arcs.row[~descends], arcs.col[~descends])), graph.shape
        )
        tails, heads, minutes = arcs.row[descends], arcs.col[descends], arcs.data[descends]
        order = np.lexsort((heads, -levels[heads]))
        self._steps = []
        for step in np.split(order, np.flatnonzero(np.diff(levels[heads[order]])) + 1):
            reached, firsts = np.unique(heads[step], return_index=True)
            self._steps.append((tails[step], minutes[step], reached, firsts))

    def minutes_from(self, sources: Ints) -> Floats:
        """A row for each source and a column for each node. Infinite where there is no way."""
        calls = min(len(sources), 1 + len(sources) * self._climb.nnz // _ARCS_PER_CALL)
        times = np.vstack([dijkstra(self._climb, indices=part) for part in np.array_split(sources, calls)])
        for tails, minutes, reached, firsts in self._steps:
            arrivals = np.minimum.reduceat(times.take(tails, axis=1) + minutes, firsts, axis=1)
            times[:, reached] = np.minimum(times[:, reached], arrivals)
        return times
