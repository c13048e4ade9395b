"""Prints the IGD of all rows for our NSGA-III and for pymoo's. Its one argument is the path of native-run."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions


class Case(NamedTuple):
    model: str
    objectives: int
    variables: int
    # The divisions of the outer lattice, and of any inner one.
    divisions: list[int]
    population: int
    generations: int
    seeds: int


CASES = [
    Case("dtlz1", 3, 7, [12], 92, 400, 5),
    Case("dtlz2", 3, 12, [12], 92, 250, 5),
    Case("dtlz2-5", 5, 14, [6], 212, 350, 5),
    Case("dtlz2-10", 10, 19, [3, 2], 276, 750, 3),
]


def directions(case: Case) -> Any:
    layers = [
        get_reference_directions("das-dennis", case.objectives, n_partitions=divisions, scaling=0.5**layer)
        for layer, divisions in enumerate(case.divisions)
    ]
    return np.vstack(layers)


def antifit(case: Case, seed: int) -> Any:
    flags = f"--model {case.model} --algorithm nsga3 --population {case.population} --generations {case.generations}"
    with tempfile.TemporaryDirectory() as folder:
        rows = Path(folder, "run.csv")
        command = [sys.argv[1], *flags.split(), "--seed", str(seed), "--out", str(rows), "--quiet", "--no-summary"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return np.loadtxt(rows, delimiter=",", skiprows=1, usecols=range(2, 2 + case.objectives))


def pymoo(case: Case, seed: int) -> Any:
    problem = get_problem(case.model.split("-")[0], n_var=case.variables, n_obj=case.objectives)
    search = NSGA3(ref_dirs=directions(case), pop_size=case.population)
    rows: list[Any] = []
    minimize(
        problem, search, ("n_gen", case.generations), seed=seed, callback=lambda own: rows.append(own.off.get("F"))
    )
    return np.vstack(rows)


def igd(case: Case, rows: Any) -> float:
    lines = directions(case)
    targets = lines / 2 if case.model == "dtlz1" else lines / np.linalg.norm(lines, axis=1, keepdims=True)
    return statistics.mean(float(np.linalg.norm(rows - target, axis=1).min()) for target in targets)


if __name__ == "__main__":
    for case in CASES:
        for tool in (antifit, pymoo):
            median = statistics.median(igd(case, tool(case, seed)) for seed in range(1, case.seeds + 1))
            print(f"{case.model:9} {tool.__name__:8} {median:.5f}", flush=True)
