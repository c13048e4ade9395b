"""Runs one peer on its job, and prints its CPU seconds. Imports are not timed, and no peer writes a file."""

import math
import random
import sys
import time
from collections.abc import Callable, Generator

POPULATION = 200
GENERATIONS = 500
VARIABLES = 30
BITS = 334
PENDING = 1000
EVENTS = 1_000_000

Work = Callable[[], object]


def pygmo() -> Work:
    import pygmo as pg

    def work() -> object:
        first = pg.population(pg.zdt(prob_id=1, param=VARIABLES), size=POPULATION, seed=1)
        return pg.algorithm(pg.nsga2(gen=GENERATIONS - 1, seed=1)).evolve(first)

    return work


def pymoo() -> Work:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    problem = get_problem("zdt1", n_var=VARIABLES)
    return lambda: minimize(problem, NSGA2(pop_size=POPULATION), ("n_gen", GENERATIONS), seed=1)


def rustuna() -> Work:
    import rustuna as rt

    names = [f"x{number}" for number in range(VARIABLES)]

    def zdt1(trial: rt.Trial) -> list[float]:
        x = [trial.suggest_float(name, 0.0, 1.0) for name in names]
        distance = 1 + 9 * sum(x[1:]) / (VARIABLES - 1)
        return [x[0], distance * (1 - math.sqrt(x[0] / distance))]

    sampler = rt.samplers.NSGAIISampler(seed=1, population_size=POPULATION)
    study = rt.create_study(sampler=sampler, directions=["minimize", "minimize"])
    return lambda: study.optimize(zdt1, n_trials=POPULATION * GENERATIONS)


def deap() -> Work:
    """DEAP's own simple algorithm on lists. As in Antifit, every child is crossed and open to mutation."""
    from deap import algorithms, base, creator, tools

    creator.create("Most", base.Fitness, weights=(1.0,))
    creator.create("Bits", list, fitness=creator.Most)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda bits: (sum(bits),))
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutFlipBit, indpb=0.01)
    toolbox.register("select", tools.selTournament, tournsize=2)

    def work() -> object:
        first = [creator.Bits(random.getrandbits(1) for _ in range(BITS)) for _ in range(POPULATION)]
        return algorithms.eaSimple(first, toolbox, cxpb=1.0, mutpb=1.0, ngen=GENERATIONS - 1, verbose=False)

    return work


def simpy() -> Work:
    """The hold model, as in native/benches/queue.rs."""
    import simpy as sp

    environment = sp.Environment()
    delays = iter([random.expovariate(1.0) for _ in range(EVENTS + PENDING)])

    def hold() -> Generator[sp.Event, None, None]:
        for delay in delays:
            yield environment.timeout(delay)

    for _ in range(PENDING):
        environment.process(hold())
    return environment.run


if __name__ == "__main__":
    random.seed(1)
    timed = {peer.__name__: peer for peer in (pygmo, pymoo, rustuna, deap, simpy)}[sys.argv[1]]()
    started = time.process_time()
    timed()
    print(time.process_time() - started)
