"""The problems on which searches with one objective are compared: COCO's, as they are and with noise."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

import cocoex

SUITES = ("bbob", "bbob-mixint", "noisy")
# COCO counts a problem as solved at this distance from its optimum.
SOLVED = 1e-8
# The noise multiplies the regret by a lognormal of this spread, and adds a normal of this share of a fair regret.
NOISE_FACTOR = 0.25
NOISE_SHARE = 0.05


@dataclass(frozen=True)
class Case:
    suite: str
    function: int
    dimension: int
    instance: int

    def __str__(self) -> str:
        return f"{self.suite} {self.function} {self.dimension} {self.instance}"


class Problem:
    """A function to minimise within bounds. The first `integers` of its variables are whole numbers."""

    def __init__(self, case: Case) -> None:
        self.case = case
        name = "bbob" if case.suite == "noisy" else case.suite
        options = f"function_indices:{case.function} dimensions:{case.dimension}"
        # A problem lives only as long as its suite.
        self.suite = cocoex.Suite(name, f"instances:{case.instance}", options)
        self.function = self.suite[0]
        self.lower: list[float] = list(map(float, self.function.lower_bounds))
        self.upper: list[float] = list(map(float, self.function.upper_bounds))
        self.integers: int = self.function.number_of_integer_variables
        self.centre = self.rounded([(low + high) / 2 for low, high in zip(self.lower, self.upper, strict=True)])
        # COCO does not give the optimum of a mixed problem, whose values are therefore only ranked.
        self.optimum: float | None = None
        if name == "bbob":
            self.optimum = cocoex.BareProblem(name, case.function, case.dimension, case.instance).best_value()
        self.noise = NOISE_SHARE * self.fair_regret() if case.suite == "noisy" else 0.0

    def rounded(self, x: Sequence[float]) -> list[float]:
        inside = [min(max(float(value), low), high) for value, low, high in zip(x, self.lower, self.upper, strict=True)]
        return [float(math.floor(value + 0.5)) for value in inside[: self.integers]] + inside[self.integers :]

    def score(self, x: Sequence[float]) -> float:
        """What a search is judged by: the regret without noise, or the value where the optimum is not known."""
        value = float(self.function(self.rounded(x)))
        return value if self.optimum is None else max(value - self.optimum, SOLVED)

    def observe(self, x: Sequence[float], seed: int) -> float:
        """What a search sees."""
        value = float(self.function(self.rounded(x)))
        if not self.noise or self.optimum is None:
            return value
        chance = random.Random(seed)
        factor = chance.lognormvariate(0.0, NOISE_FACTOR)
        return self.optimum + (value - self.optimum) * factor + chance.gauss(0.0, self.noise)

    def fair_regret(self) -> float:
        """The least regret among 100 random points."""
        chance = random.Random(0)
        bounds = list(zip(self.lower, self.upper, strict=True))
        return min(self.score([chance.uniform(*pair) for pair in bounds]) for _ in range(100))
