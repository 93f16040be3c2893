"""More of the wait at a stop than its mean. The leg must have run."""

from solver.compiling import inner_kernel
from solver.queueing.chain import Chain
from solver.queueing.uniformisation import push


@inner_kernel
def wait_exceeds(chain: Chain, j: int, minutes: float) -> float:
    """The chance that the wait at stop j is longer than `minutes`."""
    leg, vector = chain.legs[j], chain.phases.vector
    if minutes < leg.backlog:
        return 1.0
    for i in range(leg.first, leg.end):
        vector[i] = chain.history[leg.kept + i]
    first, _ = push(chain.phases, leg.first, leg.end, minutes - leg.backlog, chain.tolerance)
    chance = 0.0
    for i in range(first, leg.end):
        chance += vector[i]
    return min(1.0, chance)


@inner_kernel
def wait_variance(chain: Chain, j: int) -> float:
    leg, phases = chain.legs[j], chain.phases
    square = next_square = second_square = (
        0.0  # Mean squares of the time to go: overall, and from later phases.
    )
    for i in range(leg.end - 1, leg.first - 1, -1):
        inflow = (phases.rate[i] - phases.skip_rate[i]) * next_square + phases.skip_rate[i] * second_square
        second_square = next_square
        next_square = (2.0 * (chain.head_start[i] + leg.work) + inflow) / phases.rate[i]
        square += chain.history[leg.kept + i] * next_square
    return max(0.0, square - (leg.wait - leg.backlog) ** 2)
