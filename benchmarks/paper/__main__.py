"""Rebuilds the paper's tables and figures into benchmark-results/paper/.

The full run has the paper's 20 instances a size and takes about 90 minutes; --quick takes about two.
"""

import argparse
import math

from benchmarks.paper import accuracy, gaps, run_times, scaling
from solver.warm_up import warm_up

PARTS = {
    "small": gaps.small,
    "large": gaps.large,
    "times": run_times.rebuild,
    "scaling": scaling.rebuild,
    "accuracy": accuracy.rebuild,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--quick", action="store_true", help="two instances a size, and shorter searches")
    parser.add_argument("--instances", type=int, help="instances a size")
    parser.add_argument(
        "--seconds",
        type=float,
        help="a search on a large instance; a small one gets half (default: 2, or 0.4 with --quick)",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    if arguments.instances is not None and arguments.instances < 1:
        parser.error("there must be at least one instance a size")
    if arguments.seconds is not None and not 0 < arguments.seconds < math.inf:
        parser.error("a search must have more than zero seconds")
    seconds = arguments.seconds or (0.4 if arguments.quick else 2.0)
    seeds = range(arguments.instances or (2 if arguments.quick else 20))
    warm_up()
    for name in arguments.parts or PARTS:
        PARTS[name](seeds, seconds)


if __name__ == "__main__":
    main()
