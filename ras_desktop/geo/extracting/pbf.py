"""Hands an .osm.pbf file to osmium a piece at a time.

osmium holds the GIL while it skips objects, and reports no progress. Small pieces keep the window alive and
let a stop through. Python opens the file, so osmium never sees a path, with accents or without.
"""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import osmium

from ras_desktop.errors import UserError

_PIECE_BYTES = 100_000
_LONGEST_HEADER = 64 * 1024  # Both set by the file format.
_LONGEST_BLOCK = 32 * 1024 * 1024
_BLOCK_SIZE_FIELD = 3


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while data[at] & 0x80:
        value, shift, at = value | (data[at] & 0x7F) << shift, shift + 7, at + 1
    return value | data[at] << shift, at + 1


def _block_size(header: bytes) -> int:
    """Reads the size from a block's header, which is a protocol buffer. Zero if it has none."""
    at = 0
    try:
        while True:
            key, at = _varint(header, at)
            value, at = _varint(header, at)
            if key >> 3 == _BLOCK_SIZE_FIELD:
                return value
            at += value  # The other fields are strings, and this was the length of one.
    except IndexError:
        return 0


class PbfFile:
    """Checks the file's framing at once, so that a broken download is refused before any long work."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self._name = file, path.name
        self._size = file.seek(0, 2)
        file.seek(0)
        if b"OSMHeader" not in file.read(32):
            raise UserError(
                f"{path.name} is not an OpenStreetMap map in PBF format. "
                "Choose a downloaded file whose name ends in .osm.pbf."
            )
        self._ends = list(self._block_ends())
        self._pool = osmium.io.ThreadPool(1)

    def _refusal(self, fault: str) -> UserError:
        return UserError(f"{self._name} {fault}. Download the map again, and let the download finish.")

    def _block_ends(self) -> Iterator[int]:
        end = 0
        while end < self._size:
            self._file.seek(end)
            header_size = int.from_bytes(self._file.read(4))
            if header_size > _LONGEST_HEADER:
                raise self._refusal("is damaged")
            block_size = _block_size(self._file.read(header_size))
            end += 4 + header_size
            if end <= self._size and not 0 < block_size <= _LONGEST_BLOCK:
                raise self._refusal("is damaged")
            end += block_size
            if end > self._size:
                raise self._refusal("is incomplete: it stops in the middle")
            yield end

    def read(
        self,
        entities: Any,
        handlers: list[Any],
        take: Callable[[Any], None],
        progress: Callable[[float], None],
    ) -> None:
        """Calls `take` with each object of these kinds that passes osmium's handlers and filters."""
        self._file.seek(0)
        header = self._file.read(self._ends[0])
        for _, ends in itertools.groupby(self._ends[1:], lambda end: end // _PIECE_BYTES):
            progress(self._file.tell() / self._size)
            piece = header + self._file.read(max(ends) - self._file.tell())
            try:
                with osmium.io.Reader(osmium.io.FileBuffer(piece, "pbf"), entities, self._pool) as reader:
                    for item in osmium.OsmFileIterator(reader, *handlers):
                        take(item)
            except (RuntimeError, UnicodeDecodeError) as error:
                raise self._refusal("is damaged") from error
