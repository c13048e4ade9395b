"""A `lines` simulator of the problem that its arguments name."""

import json
import random
import sys
import time
from collections.abc import Callable

Simulate = Callable[[list[float], int], dict[str, float]]


def one_objective(suite: str, *numbers: str) -> Simulate:
    from problems import Case, Problem

    problem = Problem(Case(suite, *map(int, numbers)))
    return lambda x, seed: {"f0": problem.observe(x, seed)}


def several_objectives(name: str) -> Simulate:
    import numpy as np
    from fronts import problem_named

    problem = problem_named(name)

    def simulate(x: list[float], _seed: int) -> dict[str, float]:
        found = problem.evaluate(np.array(x), return_as_dictionary=True)
        return {f"{kind.lower()}{index}": own for kind in "FG" for index, own in enumerate(found.get(kind, []))}

    return simulate


def sleeper(x: list[float], seed: int) -> dict[str, float]:
    """Sleeps for 10 to 100 ms, and records when."""
    started = time.time()
    time.sleep(random.Random(seed).uniform(0.01, 0.1))
    return {"f0": sum(abs(own - 0.3) ** 1.5 for own in x), "started": started, "ended": time.time()}


def main() -> None:
    kind, *rest = sys.argv[1:]
    simulate = sleeper if kind == "sleeper" else several_objectives(*rest) if kind == "front" else None
    simulate = simulate or one_objective(kind, *rest)
    for line in sys.stdin:
        request = json.loads(line)
        metrics = simulate(list(request["parameters"].values()), request["seed"])
        print(json.dumps({"id": request["id"], "metrics": metrics}), flush=True)


if __name__ == "__main__":
    main()
