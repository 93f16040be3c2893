"""What `solve` returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Solution:
    tour: list[int]  # Client indices, without the depot.
    gaps: list[float]  # Minutes from each appointment to the next, starting from leaving the depot.
    cost: float
    iterations: int
    seconds: float
    proven: bool = False  # Whether every other tour has been ruled out.
