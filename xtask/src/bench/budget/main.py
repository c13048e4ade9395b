"""Measures `auto` beside its peers. The first time takes hours, nearly all of them the peers', whose results are kept."""

import argparse
from collections.abc import Callable
from pathlib import Path

import costs
import fronts
import models
import ranks
from cache import FOLDER
from problems import SUITES

PARTS = (*SUITES, "fronts", "cloud", "htc", "thinking", "busy")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="native-run")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--instances", type=int, default=1, help="of each of COCO's functions")
    parser.add_argument("--seeds", type=int, default=3, help="for the fronts and the built-in models")
    given = parser.parse_args()
    program, seeds = given.program.resolve(), range(1, given.seeds + 1)

    suites = {}
    for suite in (own for own in SUITES if own in given.only):
        suites[suite] = ranks.measure(program, suite, range(1, given.instances + 1))
        ranks.show(suite, suites[suite])
    if suites:
        ranks.draw(suites, FOLDER / "ranks.svg")
        print(f"\nThe chart is {FOLDER / 'ranks.svg'}.")
    others: dict[str, Callable[[], None]] = {
        "fronts": lambda: fronts.compare(program, seeds),
        "cloud": lambda: models.cloud(program, seeds),
        "htc": lambda: models.pool(program, seeds),
        "thinking": lambda: costs.thinking(program),
        "busy": lambda: costs.busy(program),
    }
    for name, measure in others.items():
        if name in given.only:
            measure()


if __name__ == "__main__":
    main()
