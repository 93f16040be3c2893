"""The paper's problem: one carer, no windows. Index 0 is the depot, and clients count from 1."""

import json
import math
import numbers
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_CLIENTS = 2000
MAX_SCV = 100.0
MAX_VALUE = 1e9

DEFAULT_TRAVEL_WEIGHT = 1.0
DEFAULT_IDLE_WEIGHT = 2.5  # The paper's.
DEFAULT_WAIT_WEIGHT = 5.5  # The middle of the range that the paper draws from.

# What the kernels read of the way from one place to the next, side by side in memory. A leg is the visit
# at the first place plus the journey.
ARC = np.dtype([(name, np.float64) for name in ("mean", "variance", "travel_cost", "wait_weight")])


class Model(NamedTuple):
    """An instance as the first arguments of a kernel."""

    arcs: NDArray[np.void]  # [from, to]: records of type ARC.
    largest_variance: float
    idle_weight: float


@dataclass(frozen=True, eq=False)
class Instance:
    """Means in minutes and squared coefficients of variation (SCV), under the names of the authors' files.

    The SCVs and `wait_weights` may be single numbers. The depot's service and wait weight, and the diagonals,
    are not used. The arrays are copied and cannot be changed afterwards: use `dataclasses.replace`.
    """

    distances: Any  # [from, to]
    distances_scv: Any
    service: Any
    service_scv: Any
    travel_weight: float = DEFAULT_TRAVEL_WEIGHT
    idle_weight: float = DEFAULT_IDLE_WEIGHT
    wait_weights: Any = DEFAULT_WAIT_WEIGHT
    model: Model = field(init=False, repr=False)

    def __post_init__(self) -> None:
        distances = _numbers("distances", self.distances, MAX_VALUE)
        if distances.ndim != 2 or distances.shape[0] != distances.shape[1] or not distances.size:
            raise ValueError("'distances' must be a square table with a row for the depot and each client.")
        places = len(distances)
        if places - 1 > MAX_CLIENTS:
            raise ValueError(f"The instance has {places - 1} clients; one route can have {MAX_CLIENTS}.")
        object.__setattr__(self, "distances", distances)
        for name, shape, highest in (
            ("distances_scv", (places, places), MAX_SCV),
            ("service", (places,), MAX_VALUE),
            ("service_scv", (places,), MAX_SCV),
            ("wait_weights", (places,), MAX_VALUE),
            ("travel_weight", (), MAX_VALUE),
            ("idle_weight", (), MAX_VALUE),
        ):
            values = _numbers(name, getattr(self, name), highest)
            if values.shape not in (shape, ()):
                wanted = " by ".join(map(str, shape)) + " numbers, the depot first" if shape else "one number"
                raise ValueError(f"'{name}' must be {wanted}.")
            object.__setattr__(self, name, np.broadcast_to(values, shape) if shape else float(values))
        object.__setattr__(self, "model", self._tabulate_arcs())

    @property
    def clients(self) -> int:
        return len(self.distances) - 1

    def _tabulate_arcs(self) -> Model:
        service = self.service.copy()
        service[0] = 0.0
        arcs = np.empty(self.distances.shape, ARC)
        arcs["mean"] = service[:, None] + self.distances
        arcs["variance"] = (self.service_scv * service**2)[:, None] + self.distances_scv * self.distances**2
        arcs["travel_cost"] = self.travel_weight * self.distances
        arcs["wait_weight"] = self.wait_weights
        arcs["wait_weight"][:, 0] = 0.0
        np.fill_diagonal(arcs, np.zeros((), ARC))
        largest_variance = float(arcs["variance"][:, 1:].max(initial=0.0))
        return Model(arcs, largest_variance, self.idle_weight)


def _numbers(name: str, given: ArrayLike, highest: float) -> NDArray[np.float64]:
    try:
        values = np.asarray(given)
    except ValueError:
        raise ValueError(f"The rows of '{name}' must all be equally long.") from None
    if values.dtype.kind not in "iuf":
        raise ValueError(f"'{name}' must hold numbers only.")
    values = values.astype(np.float64, order="C")
    wrong = ~((values >= 0) & (values <= highest))
    if wrong.any():
        where = "".join(f"[{index}]" for index in np.argwhere(wrong)[0])
        raise ValueError(f"{name}{where} is {values[wrong][0]:g}; it must be from 0 to {highest:g}.")
    values.flags.writeable = False
    return values


def read_instance(
    path: str | os.PathLike[str],
    travel_weight: float | None = None,
    idle_weight: float | None = None,
    wait_weight: float | None = None,
) -> Instance:
    """Reads the authors' JSON format. A weight given here overrides the file's, which overrides the default.

    `wait_weight` applies to every client. Raises ValueError, naming the file, for anything unusable.
    """
    try:
        data = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path} is not a JSON file: {error}.") from None

    needed = ("distances", "distances_scv", "service", "service_scv")
    missing = [name for name in needed if not isinstance(data, dict) or name not in data]
    if missing:
        raise ValueError(f"{path} is not an instance: it lacks {', '.join(map(repr, missing))}.")
    flags = {"travel_weight": travel_weight, "idle_weight": idle_weight, "wait_weights": wait_weight}
    given: dict[str, Any] = {name: weight for name, weight in flags.items() if weight is not None}
    for name, weight in given.items():
        if not isinstance(weight, numbers.Real) or not math.isfinite(weight) or weight < 0:
            raise ValueError(f"The {name.split('_')[0]} weight must be a number, zero or more, not {weight}.")
    known = (*needed, "travel_weight", "idle_weight", "wait_weights")
    try:
        instance = Instance(**({name: data[name] for name in known if name in data} | given))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    if data.get("dimension", instance.clients + 1) != instance.clients + 1:
        rows = instance.clients + 1
        raise ValueError(f"{path}: 'dimension' is {data['dimension']}, but 'distances' has {rows} rows.")
    return instance
