"""Speeds up the wide rows of a workbook, which hold the millions of plain numbers of travel times.

An XML parser spends its time on elements. So the plain numbers of a wide row are packed into one element,
`<numbers columns="B C">16 4</numbers>`, before it sees them. All other cells are left as they are.
"""

import re
from collections.abc import Collection, Iterator
from typing import IO

_BLOCK = 1 << 16
_WIDE = 2000  # Bytes of a row.
_ROW_END = b"</row>"


def packed_blocks(stream: IO[bytes], formatted: Collection[str]) -> Iterator[bytes]:
    """The sheet's XML in pieces. `formatted` are the styles that make a number something else."""
    if "0" in formatted:
        yield from iter(lambda: stream.read(_BLOCK), b"")
        return
    style = f'(?: s="(?!(?:{"|".join(formatted)})")[0-9]+")?'
    number = re.compile(f'<c r="([A-Z]+)[0-9]+"{style}(?: t="n")?><v>([-+.0-9Ee]+)</v></c>'.encode())
    rest = b""
    while block := stream.read(_BLOCK):
        *rows, rest = (rest + block).split(_ROW_END)
        yield b"".join((_packed(row, number) if len(row) > _WIDE else row) + _ROW_END for row in rows)
        if len(rest) > 64 * _BLOCK:  # XML with prefixes has no such row ends.
            yield rest
            rest = b""
    yield rest


def _packed(row: bytes, number: re.Pattern[bytes]) -> bytes:
    # A cell that does not name its column follows the one before it, which must then stay.
    if row.count(b"<c ") != row.count(b'<c r="') or b"<c>" in row or b"<row " not in row:
        return row
    parts = number.split(row)
    columns, numbers = b" ".join(parts[1::3]), b" ".join(parts[2::3])
    return (
        b'%s<numbers columns="%s">%s</numbers>' % (b"".join(parts[::3]), columns, numbers) if numbers else row
    )
