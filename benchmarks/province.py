"""Generates the map of a province: towns side by side on one uneven lattice of streets.

Nine in ten blocks are there in one direction and six in ten in the other. That leaves more ways round than a
real region has, which makes routing harder. Every town uses the same street names.
"""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import osmium

FULL_SIDE = 680  # Junctions along one side, for 5 million nodes and 1 million addresses.
_TOWN_SIDE = 34
_BLOCK = np.array([0.0009, 0.00147])  # 100 m in degrees.
_CORNER = np.array([52.0, 5.0])
_BENDS = 3  # Points between two junctions.
_WAY_BLOCKS = 4
_SYLLABLES = (
    "bar",
    "del",
    "fen",
    "gor",
    "hul",
    "kam",
    "lin",
    "mos",
    "nor",
    "pel",
    "ros",
    "sul",
    "tam",
    "vin",
    "wes",
    "zan",
)


def _word(number: int) -> str:
    return "".join(_SYLLABLES[number // 16**place % 16] for place in range(3)).title()


def _road_tags(line: int, random: np.random.Generator) -> str:
    if line % 40 == 0:
        return "highway=primary,maxspeed=80"
    if line % 10 == 0:
        return "highway=tertiary,maxspeed=50"
    kinds = (
        "residential",
        "residential,maxspeed=30",
        "residential,oneway=yes",
        "service",
        "footway",
        "cycleway",
    )
    return f"highway={kinds[np.searchsorted((0.4, 0.7, 0.78, 0.88, 0.95), random.random())]}"


class Province:
    def __init__(self, side: int, seed: int = 1) -> None:
        self._side, self._random = side, np.random.default_rng(seed)
        lattice = np.stack(np.meshgrid(range(side), range(side), indexing="ij"), axis=-1)
        self._junctions = _CORNER + (lattice + self._random.uniform(-0.2, 0.2, lattice.shape)) * _BLOCK
        self._ways: list[str] = []
        self.nodes = self.addresses = 0

    def _node(self, point: Iterable[float], tags: str = "") -> str:
        self.nodes += 1
        latitude, longitude = point
        return f"n{self.nodes} T{tags} x{longitude:.7f} y{latitude:.7f}"

    def _way(self, nodes: Iterable[int], tags: str) -> None:
        self._ways.append(f"w{len(self._ways) + 1} T{tags} N{','.join(f'n{node}' for node in nodes)}")

    def _town(self, row: int, column: int) -> int:
        return row // _TOWN_SIDE * (self._side // _TOWN_SIDE + 1) + column // _TOWN_SIDE

    def _house(self, point: list[float], street: str, number: int, town: int) -> Iterator[str]:
        self.addresses += 1
        tags = f"addr:street={street},addr:housenumber={number}"
        if self.addresses % 3:
            tags += f",addr:city={_word(town)}dorp,addr:postcode={1000 + town}"
        if self.addresses % 5 < 2:
            yield self._node(point, tags)
            return
        for north, east in ((-1, -1), (-1, 1), (1, 1), (1, -1)):
            yield self._node((point[0] + north * 4e-5, point[1] + east * 7e-5))
        self._way([*range(self.nodes - 3, self.nodes + 1), self.nodes - 3], f"building=house,{tags}")

    def _street(self, line: int, northwards: bool) -> Iterator[str]:
        cells = [(at, line) if northwards else (line, at) for at in range(self._side)]
        ends = self._junctions[:, line] if northwards else self._junctions[line]
        shares = np.arange(1, _BENDS + 1)[:, None] / (_BENDS + 1)
        bends = ends[:-1, None] + shares * np.diff(ends, axis=0)[:, None]
        bends += self._random.normal(0, 0.02, bends.shape) * _BLOCK
        aside = 0.15 * _BLOCK * ((0, 1) if northwards else (1, 0))
        plots = np.stack([bends[:, 0] + aside, bends[:, -1] - aside], axis=1).tolist()
        there = self._random.random(self._side) < (1 if line % 10 == 0 else 0.6 if northwards else 0.9)
        built = self._random.random((self._side, 2)) < 0.702
        name = _word(line % _TOWN_SIDE * 37 + 2000 * northwards) + ("laan" if northwards else "straat")
        for (is_there, _), group in itertools.groupby(
            range(self._side - 1), lambda at: (there[at], at // _WAY_BLOCKS)
        ):
            if not is_there:
                continue
            nodes = []
            for at in group:
                nodes += [
                    cells[at][0] * self._side + cells[at][1] + 1,
                    *range(self.nodes + 1, self.nodes + _BENDS + 1),
                ]
                yield from map(self._node, bends[at].tolist())
                for side in np.flatnonzero(built[at]).tolist():
                    yield from self._house(
                        plots[at][side], name, 2 * (at % _TOWN_SIDE) + side + 1, self._town(*cells[at])
                    )
            nodes.append(cells[at + 1][0] * self._side + cells[at + 1][1] + 1)
            self._way(nodes, f"{_road_tags(line, self._random)},name={name}")

    def _lines(self) -> Iterator[str]:
        """The map in osmium's text format, one object a line."""
        yield from map(self._node, self._junctions.reshape(-1, 2).tolist())
        for row, column in itertools.product(range(_TOWN_SIDE // 2, self._side, _TOWN_SIDE), repeat=2):
            yield self._node(
                self._junctions[row, column] + _BLOCK / 2,
                f"place=town,name={_word(self._town(row, column))}dorp",
            )
        for line, northwards in itertools.product(range(self._side), (False, True)):
            yield from self._street(line, northwards)
        yield from self._ways

    def write(self, path: Path) -> None:
        lines = self._lines()
        with osmium.SimpleWriter(path, overwrite=True) as writer:
            while text := "\n".join(itertools.islice(lines, 200_000)):
                osmium.apply(osmium.io.FileBuffer(text.encode(), "opl"), writer)
