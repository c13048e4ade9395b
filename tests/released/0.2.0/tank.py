import json
import sys

for line in sys.stdin:
    request = json.loads(line)
    x = request["parameters"]
    inflow = x["load"] - sum(x["valve"]) - x.get("speed", 0)
    series = {"time": [0, 1, 2, 3], "level": [inflow * time for time in range(4)]}
    print(json.dumps({"id": request["id"], "cost": 10 * x.get("speed", 0), "series": series}), flush=True)
