"""Several objectives: `auto` beside pymoo's NSGA-II, NSGA-III and SMS-EMOA, on pymoo's own problems."""

import statistics
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import moocore
import numpy as np
import ours
from cache import remembered
from pymoo.problems import get_problem

BUDGET = 1000
POPULATIONS = (25, 50, 100)


@dataclass(frozen=True)
class Case:
    options: dict[str, int] = field(default_factory=dict)
    # The ideal and the nadir point. Without them, they are those of all the searches' results together.
    corners: tuple[list[float], list[float]] | None = None


# The search was tuned with the first two among its problems, and with none of the rest.
CASES = {
    "dtlz2": Case({"n_var": 14, "n_obj": 5}, ([0] * 5, [1] * 5)),
    "osy": Case(corners=([-274, 4], [-42, 76])),
    "zdt3": Case(corners=([0, -0.7734], [0.8518, 1])),
    "kursawe": Case(),
    "wfg9": Case({"n_var": 12, "n_obj": 3}, ([0] * 3, [2, 4, 6])),
    "welded_beam": Case(),
    "carside": Case(),
    "ctp2": Case({"n_var": 4}),
}


def problem_named(name: str) -> Any:
    return get_problem(name, **CASES[name].options)


def peer_results(name: str, algorithm: str, population: int, seed: int) -> list[list[float]]:
    """The front of every feasible run, not only of the last generation. It too starts with the centre."""
    from pymoo.algorithms.moo import nsga2, nsga3, sms
    from pymoo.optimize import minimize
    from pymoo.util.ref_dirs import get_reference_directions

    problem, found = problem_named(name), []
    first = np.random.default_rng(seed).uniform(problem.xl, problem.xu, (population, problem.n_var))
    first[0] = (problem.xl + problem.xu) / 2
    if algorithm == "NSGA-III":
        layers = (
            get_reference_directions("das-dennis", problem.n_obj, n_partitions=count)
            for count in range(99, 0, -1)
            if problem.n_obj == 2 or count < 13
        )
        method = nsga3.NSGA3(next(own for own in layers if len(own) <= population), population, sampling=first)
    else:
        method = {"NSGA-II": nsga2.NSGA2, "SMS-EMOA": sms.SMSEMOA}[algorithm](population, sampling=first)
    minimize(problem, method, ("n_eval", BUDGET), seed=seed, callback=lambda state: found.extend(state.off))
    return front_of([list(own.F) for own in found[:BUDGET] if own.feas])


def own_results(program: Path, name: str, seed: int) -> list[list[float]]:
    problem = problem_named(name)
    ranges = [(float(low), float(high), False) for low, high in zip(problem.xl, problem.xu, strict=True)]
    study = ours.study_of(f"front {name}", problem.n_obj, ranges, problem.n_ieq_constr)
    rows = ours.search(program, ["--budget", BUDGET, "--seed", seed, "--threads", 1, "--no-summary"], study).rows
    return front_of(
        [[float(row[f"min:f{at}"]) for at in range(problem.n_obj)] for row in rows if row["status"] == "ok"]
    )


def front_of(results: list[list[float]]) -> list[list[float]]:
    return moocore.filter_dominated(np.array(results)).tolist() if results else []


def peers_on(name: str, seeds: range) -> dict[str, list[Any]]:
    return {
        f"{algorithm}, population {size}": [
            remembered(f"{algorithm} {name} {size} {seed}", partial(peer_results, name, algorithm, size, seed))
            for seed in seeds
        ]
        for algorithm in ("NSGA-II", "NSGA-III", "SMS-EMOA")
        for size in POPULATIONS
    }


def compare(program: Path, seeds: range) -> None:
    print(f"\nMedian hypervolume after {BUDGET} runs, from the ideal point to 1.1 times the nadir")
    for name, case in CASES.items():
        searches = peers_on(name, seeds) | {"auto": [own_results(program, name, seed) for seed in seeds]}
        joint = np.array(front_of([point for each in searches.values() for front in each for point in front]))
        ideal, nadir = np.array(case.corners or (joint.min(axis=0), joint.max(axis=0)))
        volumes = {
            search: statistics.median(
                moocore.hypervolume((np.array(front) - ideal) / (nadir - ideal), ref=1.1) if front else 0.0
                for front in each
            )
            for search, each in searches.items()
        }
        own, best = volumes.pop("auto"), max(volumes, key=lambda search: volumes[search])
        print(f"  {name:12}auto {own:.3f}   pymoo's best {volumes[best]:.3f} ({best})", flush=True)
