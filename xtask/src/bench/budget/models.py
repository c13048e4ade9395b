"""`auto` beside the paper's searches, on the built-in models. Those searches never change, so their results are kept."""

import json
import statistics
import subprocess
from functools import partial
from pathlib import Path

import moocore
import numpy as np
import ours
from cache import remembered

CONFIRMING_RUNS = 30


def confirmed(program: Path, row: ours.Row) -> float:
    """A cloud scenario's mean anti-fitness on seeds that no search has used."""
    own = ("generation", "individual", "seed", "status")
    settings = [f"--set={name}={value}" for name, value in row.items() if ":" not in name and name not in own]
    words = [str(program), "simulate", "--study", "cloud-third", "--json", "--seed", "987654321", *settings]
    printed = subprocess.run([*words, "--replicates", str(CONFIRMING_RUNS)], check=True, stdout=subprocess.PIPE).stdout
    return float(json.loads(printed)["metrics"]["anti_fitness"])


def genetic_algorithm(program: Path, population: int, seed: int) -> float:
    """The best of its five leading rows once confirmed, which is more than it has runs to find out."""
    flags = ["--population", population, "--generations", -(-1500 // population), "--seed", seed, "--no-summary"]
    rows = ours.search(program, ["--study", "cloud-third", *flags]).rows[:1500]
    distinct = {row["seed"]: row for row in rows if row["max:anti_fitness"]}
    leaders = sorted(distinct.values(), key=lambda row: -float(row["max:anti_fitness"]))[:5]
    return max(confirmed(program, row) for row in leaders)


def cloud(program: Path, seeds: range) -> None:
    print("\ncloud-third: anti-fitness on fresh seeds")
    for population in (50, 200):
        found = [
            remembered(f"cloud ga {population} {seed}", partial(genetic_algorithm, program, population, seed))
            for seed in seeds
        ]
        show(f"GA, population {population}, 1,500 runs", found)
    flags = ["--study", "cloud-third", "--budget", 500, "--no-summary", "--seed"]
    show("auto, 500 runs", [confirmed(program, ours.search(program, [*flags, seed]).rows[-1]) for seed in seeds])


def pool_results(program: Path, flags: list[object]) -> list[list[float]]:
    rows = ours.search(program, ["--model", "htc", "--no-summary", *flags]).rows
    return [[float(row["min:energy_mwh"]), float(row["min:overhead_minutes"])] for row in rows if row["status"] == "ok"]


def pool(program: Path, seeds: range) -> None:
    print("\nhtc: hypervolume, scaled to the front of all these searches together")
    flags: list[object] = ["--population", 40, "--generations", 25, "--seed"]
    searches = {
        "NSGA-II, 40 × 25": [
            remembered(f"htc nsga2 {own}", partial(pool_results, program, [*flags, own])) for own in seeds
        ],
        "auto, 300 runs": [pool_results(program, ["--budget", 300, "--seed", seed]) for seed in seeds],
    }
    searches["NSGA-II's first 300 runs"] = [results[:300] for results in searches["NSGA-II, 40 × 25"]]
    front = moocore.filter_dominated(np.vstack([results for each in searches.values() for results in each]))
    ideal, nadir = front.min(axis=0), front.max(axis=0)
    for name, each in searches.items():
        show(name, [moocore.hypervolume((np.array(results) - ideal) / (nadir - ideal), ref=1.1) for results in each])


def show(name: str, figures: list[float]) -> None:
    print(f"  {name:32}median {statistics.median(figures):.3f}  of", *(f"{own:.3f}" for own in figures), flush=True)
