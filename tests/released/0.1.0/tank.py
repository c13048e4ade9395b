"""The program that the `program` and `hunt` runs drove."""

import json
import sys

for line in sys.stdin:
    run = json.loads(line)
    p = run["parameters"]
    if p["valve"] == "=stuck" and p["inflow"] == 4:
        reply = {"error": "overflow"}
    else:
        reply = {"metrics": {"level": p["inflow"] - p["leak"] + run["seed"] % 10 / 100, "noise": run["seed"] % 7}}
    print(json.dumps({"id": run["id"], **reply}), flush=True)
