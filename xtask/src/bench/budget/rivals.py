"""The peers with one objective. Each starts from the centre, runs one point at a time, and keeps its defaults."""

import contextlib
import random
import warnings
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from problems import SOLVED, Problem

Answers = dict[int, list[float]]


class Spent(Exception):
    """The budget is used up, or the problem is solved."""


class Meter:
    """Counts a peer's runs, and notes its answer at each budget: its favourite if it has one, or its best run."""

    def __init__(self, problem: Problem, budgets: Sequence[int]) -> None:
        self.problem, self.budgets = problem, budgets
        self.runs = 0
        self.best = (float("inf"), problem.centre)
        self.favourite: Callable[[], Sequence[float]] | None = None
        self.answers: Answers = {}

    def __call__(self, x: Sequence[float]) -> float:
        problem = self.problem
        self.runs += 1
        value = problem.observe(x, seed=problem.case.instance * 1_000_000 + self.runs)
        self.best = min(self.best, (value, problem.rounded(x)))
        answer = list(self.favourite()) if problem.noise and self.favourite else self.best[1]
        solved = not problem.noise and problem.optimum is not None and value - problem.optimum <= SOLVED
        self.answers |= {budget: answer for budget in self.budgets if budget >= self.runs}
        if solved or self.runs >= max(self.budgets):
            raise Spent
        return value


def evolution_strategy(meter: Meter, with_model: bool) -> None:
    """With restarts that double the population, and the step size that COCO's own experiments use."""
    import cma

    problem, population = meter.problem, None
    widths = np.subtract(problem.upper, problem.lower)
    # Each whole number gets a cell of the same width.
    margin = np.where(np.arange(len(widths)) < problem.integers, 0.499, 0.0)
    start = np.array(problem.centre)
    for restart in range(100):
        options = {
            "bounds": [list(problem.lower - margin), list(problem.upper + margin)],
            "CMA_stds": list(widths + 2 * margin),
            "integer_variables": list(range(problem.integers)),
            "seed": problem.case.instance * 1000 + restart,
            "verbose": -9,
        }
        strategy = cma.CMAEvolutionStrategy(start, 0.2, options | ({"popsize": population} if population else {}))
        # Under noise the mean is a better answer than the luckiest run.
        meter.favourite = partial(lambda own: own.to_phenotype(own.mean), strategy)
        model = cma.fitness_models.SurrogatePopulation(meter)
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, model(points) if with_model else [meter(point) for point in points])
            if with_model:
                strategy.inject([model.model.xopt])
        population = 2 * strategy.popsize
        start = np.random.uniform(problem.lower + 0.1 * widths, problem.upper - 0.1 * widths)


def tpe(meter: Meter) -> None:
    import optuna

    problem = meter.problem
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    ranges = {
        f"x{index}": optuna.distributions.IntDistribution(int(low), int(high))
        if index < problem.integers
        else optuna.distributions.FloatDistribution(low, high)
        for index, (low, high) in enumerate(zip(problem.lower, problem.upper, strict=True))
    }
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=problem.case.instance))
    study.enqueue_trial(dict(zip(ranges, problem.centre, strict=True)))
    while True:
        trial = study.ask(ranges)
        study.tell(trial, meter([trial.params[name] for name in ranges]))


def ngopt(meter: Meter) -> None:
    import nevergrad as ng

    problem, [budget] = meter.problem, meter.budgets
    cut = problem.integers
    space = ng.p.Array(init=np.array(problem.centre[cut:]), lower=problem.lower[cut:], upper=problem.upper[cut:])
    if cut:
        whole = ng.p.Array(init=np.array(problem.centre[:cut]), lower=problem.lower[:cut], upper=problem.upper[:cut])
        space = ng.p.Tuple(whole.set_integer_casting(), space)
    space.random_state.seed(problem.case.instance)
    space.function.deterministic = not problem.noise
    optimiser = ng.optimizers.NGOpt(space, budget=budget)
    try:
        while True:
            candidate = optimiser.ask()
            optimiser.tell(candidate, meter(list(np.hstack(candidate.value))))
    finally:
        if problem.noise:
            meter.answers[budget] = list(np.hstack(optimiser.provide_recommendation().value))


def annealing(meter: Meter) -> None:
    from scipy.optimize import dual_annealing

    problem = meter.problem
    bounds = list(zip(problem.lower, problem.upper, strict=True))
    dual_annealing(meter, bounds, x0=problem.centre, rng=problem.case.instance, maxiter=10**6)


def random_search(meter: Meter) -> None:
    problem, chance = meter.problem, random.Random(meter.problem.case.instance)
    meter(problem.centre)
    while True:
        meter([chance.uniform(low, high) for low, high in zip(problem.lower, problem.upper, strict=True)])


RIVALS: dict[str, Callable[[Meter], None]] = {
    "CMA-ES": lambda meter: evolution_strategy(meter, with_model=False),
    "lq-CMA-ES": lambda meter: evolution_strategy(meter, with_model=True),
    "TPE": tpe,
    "NGOpt": ngopt,
    "dual annealing": annealing,
    "random": random_search,
}


def scores(name: str, problem: Problem, budgets: Sequence[int]) -> dict[int, float]:
    """NGOpt alone plans by its budget. The others' smaller budgets are read off one long run."""
    answers: Answers = {}
    for together in [[budget] for budget in budgets] if name == "NGOpt" else [list(budgets)]:
        meter = Meter(problem, together)
        np.random.seed(problem.case.instance)
        with warnings.catch_warnings(), contextlib.suppress(Spent):
            warnings.simplefilter("ignore")
            RIVALS[name](meter)
        answers |= meter.answers
    return {budget: problem.score(answer) for budget, answer in answers.items()}
