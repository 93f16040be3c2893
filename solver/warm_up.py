"""Gets every kernel of the one-carer solver ready."""

from solver.algorithms import ALGORITHMS, load


def warm_up() -> None:
    for algorithm in ALGORITHMS:
        load(algorithm)
