"""More of the wait at a stop than its mean. The leg must have run."""

from solver.compiling import inner_kernel
from solver.queueing.chain import Chain


@inner_kernel
def wait_variance(chain: Chain, j: int) -> float:
    leg, phases = chain.legs[j], chain.phases
    # Mean squares of the time to go: overall, and from later phases.
    square = next_square = second_square = 0.0
    for i in range(leg.end - 1, leg.first - 1, -1):
        inflow = (phases.rate[i] - phases.skip_rate[i]) * next_square + phases.skip_rate[i] * second_square
        second_square = next_square
        next_square = (2.0 * (chain.head_start[i] + leg.work) + inflow) / phases.rate[i]
        square += chain.history[leg.kept + i] * next_square
    return max(0.0, square - (leg.wait - leg.backlog) ** 2)
