"""Turns a map file into a `RegionMap`."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from ras_desktop.errors import UserError
from ras_desktop.geo.addresses.gazetteer import build_gazetteer
from ras_desktop.geo.extracting.extract import Extract
from ras_desktop.geo.extracting.pbf import PbfFile
from ras_desktop.geo.region import RegionMap
from ras_desktop.geo.roads.network import build_network
from ras_desktop.task import Task


def prepare(path: Path, key: str, task: Task) -> RegionMap:
    def stage(status: str, start: float, end: float) -> Callable[[float], None]:
        def progress(fraction: float) -> None:
            task.check()
            task.report(start + fraction * (end - start), status)

        return progress

    with path.open("rb") as file:
        extract = Extract(PbfFile(file, path), stage("Reading streets and addresses", 0, 0.65))
    roads = extract.roads.lines()
    if not len(roads):
        raise UserError(f"{path.name} holds no roads. Download a complete map of your region.")
    stage("Sorting addresses", 0.65, 0.7)(0)
    gazetteer = build_gazetteer(
        tuple(extract.texts),
        np.array(sorted(extract.other_names), dtype=np.int32).reshape(-1, 2),
        extract.houses.points(),
        extract.houses.rows(),
        roads,
        extract.places.lines(),
        extract.boundaries.lines(),
    )
    rules = [dict(rule) for rule in extract.rules]
    connecting = stage("Connecting roads", 0.7, 1)
    connecting(0)
    network = build_network(roads, rules, extract.barriers, extract.traffic_lights, connecting)
    return RegionMap(path.name, str(path.resolve()), key, network, gazetteer, extract.water.lines())
