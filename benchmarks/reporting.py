"""Progress on standard error, tables on standard output, and files in benchmark-results/."""

import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Item = TypeVar("Item")

RESULTS = Path("benchmark-results") / "paper"


def counted(items: Sequence[Item], title: str) -> Iterator[Item]:
    began = time.perf_counter()
    for done, item in enumerate(items):
        if sys.stderr.isatty() or done % max(1, len(items) // 5) == 0:
            left = (
                f", about {(time.perf_counter() - began) / done * (len(items) - done):.0f} s left"
                if done
                else ""
            )
            print(
                f"{title}: {done} of {len(items)}{left}   ",
                end="\r" if sys.stderr.isatty() else "\n",
                file=sys.stderr,
            )
        yield item
    print(f"{title}: done in {time.perf_counter() - began:.0f} s{' ' * 20}", file=sys.stderr)


def print_head(header: Sequence[str], title: str = "") -> str:
    """Starts a Markdown table whose rows follow one by one. Like the others, it returns what it printed."""
    heading = f"\n### {title}\n\n" if title else ""
    print(heading, end="")
    return heading + print_row(header) + print_row(["---"] * len(header))


def print_row(cells: Iterable[object]) -> str:
    line = f"| {' | '.join(map(str, cells))} |\n"
    print(line, end="", flush=True)
    return line


def print_table(header: Sequence[str], rows: Iterable[Iterable[object]], title: str = "") -> str:
    text = print_head(header, title) + "".join(map(print_row, rows))
    print(flush=True)
    return text


def save_table(name: str, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    _path(f"{name}.md").write_text(print_table(header, rows, title).lstrip(), encoding="utf-8")


def new_figure(panels: int) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure((5.2 * panels, 4), layout="constrained")
    for axes in figure.subplots(1, panels, squeeze=False)[0]:
        axes.grid(alpha=0.3)
    return figure


def save_figure(name: str, figure: "Figure") -> None:
    figure.savefig(_path(f"{name}.png"), dpi=130)
    print(f"Plot: {_path(f'{name}.png')}\n")


def _path(name: str) -> Path:
    RESULTS.mkdir(parents=True, exist_ok=True)
    return RESULTS / name
