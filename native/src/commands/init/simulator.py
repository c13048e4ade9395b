"""A simulator for Antifit to search. Replace `simulate` with your own model."""

import json
import random
import sys


def simulate(parameters: dict, seed: int) -> dict:
    """Customers pick one of several queues, and leave if its wait is beyond their patience."""
    rng = random.Random(seed)  # All chance must come from the seed, so that a run can be replayed.
    free_at = [0.0] * parameters["servers"]
    now, left = 0.0, 0
    for _ in range(parameters["customers"]):
        now += rng.expovariate(parameters["load"])
        if parameters["policy"] == "shortest":
            queue = free_at.index(min(free_at))
        else:
            queue = rng.randrange(len(free_at))
        if free_at[queue] - now > parameters["patience"]:
            left += 1
        else:
            free_at[queue] = max(free_at[queue], now) + rng.expovariate(1.0)
    return {"unserved": left / parameters["customers"]}


if __name__ == "__main__":
    if len(sys.argv) == 3:  # The "once" protocol: a parameters file and a seed.
        with open(sys.argv[1], encoding="utf-8") as file:
            print(json.dumps(simulate(json.load(file), int(sys.argv[2]))))
    else:  # The "lines" protocol: a request on each line.
        for line in sys.stdin:
            request = json.loads(line)
            metrics = simulate(request["parameters"], request["seed"])
            print(json.dumps({"id": request["id"], "metrics": metrics}), flush=True)
