"""Algorithm 1 on the `alns` package: the loop that both large neighbourhood searches share."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np
from alns import ALNS
from alns.select import RandomSelect

from solver.queueing.tours import Tour
from solver.search.run import Run


class _Costed(Protocol):
    def objective(self) -> float: ...


State = TypeVar("State", bound=_Costed)
Removal = Callable[[Tour, int, np.random.Generator], Tour]  # Picks that many positions of the tour.


def random_clients(tour: Tour, count: int, rng: np.random.Generator) -> Tour:
    return rng.permutation(len(tour))[:count]


def adjacent_clients(tour: Tour, count: int, rng: np.random.Generator) -> Tour:
    return rng.integers(len(tour) - count + 1) + rng.permutation(count)


def removed_last(tour: Tour, positions: Tour) -> Tour:
    """The tour with the clients at these positions moved to its end, where the repair kernels expect them."""
    kept = np.ones(len(tour), np.bool_)
    kept[positions] = False
    return np.concatenate([tour[kept], tour[positions]])


def iterate(
    run: Run,
    start: State,
    removals: Sequence[Removal],
    destroy: Callable[[State, Removal], Any],
    repair: Callable[[Any], State],
    threshold: Callable[[], float],
    finished: Callable[[], bool],
    on_best: Callable[[State], object],
) -> State:
    """Destroys and repairs until the run is over or `finished`, with record-to-record travel."""
    search = ALNS(run.rng)
    for number, removal in enumerate(removals):
        search.add_destroy_operator(lambda state, _, removal=removal: destroy(state, removal), str(number))
    search.add_repair_operator(lambda destroyed, _: repair(destroyed), "repair")
    search.on_best(lambda state, _: on_best(state))

    def accept(_: object, best: State, current: State, candidate: State) -> bool:
        run.iterations += 1
        return candidate.objective() - best.objective() < threshold()

    selection = RandomSelect(len(removals), 1)
    return search.iterate(start, selection, accept, lambda *_: run.over() or finished()).best_state
