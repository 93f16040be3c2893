"""The random instances of Section 6.1."""

import numpy as np

from solver.instance import MAX_CLIENTS, Instance

SERVICE_SCVS = {"low": (0.15, 0.5), "high": (0.5, 1.5)}


def generate_instance(clients: int, scv: str = "low", travel_weight: float = 1.0, seed: int = 1) -> Instance:
    """As in the paper, one seed gives the same places, durations and weights at low and at high SCV."""
    if scv not in SERVICE_SCVS:
        raise ValueError(f"The SCV must be 'low' or 'high', not {scv!r}.")
    if not 0 <= clients <= MAX_CLIENTS:
        raise ValueError(f"The number of clients must be from 0 to {MAX_CLIENTS}.")
    rng = np.random.default_rng([seed, clients])

    def draw(low: float, high: float) -> np.ndarray:
        return np.concatenate([[0.0], rng.uniform(low, high, clients)])

    x, y = draw(0, 50), draw(0, 50)
    return Instance(
        distances=np.hypot(x[:, None] - x, y[:, None] - y),
        distances_scv=0.15,
        service=draw(30, 60),
        wait_weights=draw(1, 10),
        service_scv=draw(*SERVICE_SCVS[scv]),
        travel_weight=travel_weight,
        idle_weight=2.5,
    )
