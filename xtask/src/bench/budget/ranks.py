"""One objective: `auto`'s mean rank among the peers on COCO's problems."""

import hashlib
import itertools
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import ours
import rivals
from cache import remembered
from problems import Case, Problem
from scipy.stats import rankdata

BUDGETS = (200, 1000)
DIMENSIONS = (5, 10, 20)
FUNCTIONS = range(1, 25)
# The search was tuned on the odd functions, at instance 11.
HELD_OUT = range(2, 25, 2)
METHODS = ("auto", *rivals.RIVALS)

# For each budget and dimension, each function's and instance's scores, in the order of METHODS.
Scores = dict[tuple[int, int], dict[Case, list[float]]]


def own_score(program: Path, problem: Problem, budget: int) -> float:
    """Its answer is its confirmed scenario under noise, which is its last row, and otherwise its best row."""
    case = problem.case
    ranges = [(problem.lower[at], problem.upper[at], at < problem.integers) for at in range(case.dimension)]
    flags = ["--budget", budget, "--seed", case.instance, "--threads", 1, "--no-summary"]
    rows = ours.search(program, flags, ours.study_of(str(case), 1, ranges)).rows
    answer = rows[-1] if problem.noise else min(rows, key=lambda row: float(row["min:f0"]))
    return problem.score([float(answer[f"x{at}"]) for at in range(case.dimension)])


def measure(program: Path, suite: str, instances: range) -> Scores:
    scores: Scores = {key: {} for key in itertools.product(BUDGETS, DIMENSIONS)}
    build = hashlib.sha256(program.read_bytes()).hexdigest()[:12]
    for function, dimension, instance in itertools.product(FUNCTIONS, DIMENSIONS, instances):
        case = Case(suite, function, dimension, instance)
        problem = Problem(case)
        theirs = [
            remembered(f"{name} {case}", partial(rivals.scores, name, problem, BUDGETS)) for name in rivals.RIVALS
        ]
        for budget in BUDGETS:
            score = remembered(f"auto {build} {case} {budget}", partial(own_score, program, problem, budget))
            scores[budget, dimension][case] = [
                score,
                *(own[str(budget)] for own in theirs),
            ]
    return scores


def mean_ranks(scores: Sequence[list[float]]) -> list[float]:
    return list(rankdata(scores, axis=1).mean(axis=0))


def show(suite: str, scores: Scores) -> None:
    print(f"\n{suite}: mean rank of {len(METHODS)}, on all functions and on the even ones")
    print(f"  {'runs':>5}{'parameters':>11}", *(f"{name:>15}" for name in METHODS))
    for (budget, dimension), cases in scores.items():
        held_out = [own for case, own in cases.items() if case.function in HELD_OUT]
        pairs = zip(mean_ranks(list(cases.values())), mean_ranks(held_out), strict=True)
        print(f"  {budget:5}{dimension:11}", *(f"{every:10.2f} {even:.2f}" for every, even in pairs))
    print("  Where a peer ranks better, over all budgets and dimensions:")
    for function in FUNCTIONS:
        ranks = mean_ranks(
            [own for cases in scores.values() for case, own in cases.items() if case.function == function]
        )
        if (best := int(np.argmin(ranks))) != 0:
            print(f"    function {function}: {METHODS[best]} {ranks[best]:.1f}, auto {ranks[0]:.1f}", flush=True)


def draw(suites: dict[str, Scores], path: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "font.size": 9, "svg.hashsalt": "ranks"})
    figure, panels = plt.subplots(
        1,
        len(suites),
        figsize=(3.1 * len(suites) + 0.8, 3.4),
        sharex=True,
        sharey=True,
        squeeze=False,
        layout="constrained",
    )
    for panel, (suite, scores) in zip(panels[0], suites.items(), strict=True):
        for row, cases in enumerate(scores.values()):
            for name, rank, marker in zip(METHODS, mean_ranks(list(cases.values())), "osD^vPx", strict=True):
                size, layer = (70, 3) if name == "auto" else (24, 2)
                panel.scatter(
                    rank, row, size, f"C{METHODS.index(name)}", marker, zorder=layer, label=None if row else name
                )
        panel.set(
            title=suite, xlabel="mean rank (lower is better)", xlim=(1, len(METHODS)), ylim=(len(scores) - 0.5, -0.5)
        )
        panel.set_yticks(
            range(len(scores)), [f"{budget:,} runs, {dimension} parameters" for budget, dimension in scores]
        )
        panel.grid(axis="y", color="0.9")
    figure.legend(
        *panels[0][0].get_legend_handles_labels(), loc="outside upper center", ncols=len(METHODS), frameon=False
    )
    figure.savefig(path, metadata={"Date": None})
