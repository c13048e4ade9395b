"""A simulator for the tests that misbehaves as its `mood` parameter says, over either protocol."""

import json
import os
import random
import signal
import subprocess
import sys
import time

HERE = os.path.dirname(os.path.abspath(__file__))
STUBBORN = "trap '' TERM; echo $$ >> {}; exec sleep 1000"


def record(name, line):
    with open(os.path.join(HERE, name), "a", encoding="utf-8") as file:
        file.write(f"{line}\n")


def simulate(p, seed):
    """The metrics, or else an error's text."""
    record("calls.log", json.dumps({"seed": seed, **p}))
    mood = p.get("mood")
    # The delay is chance of its own, so that no two searches are scheduled alike.
    time.sleep(random.SystemRandom().uniform(0.1, 1) * float(os.environ.get("DELAY", 0)))
    y = p.get("a", 0) - p.get("b", 0) + random.Random(seed).random()
    if mood == "crash":
        raise ZeroDivisionError("the tank is empty")
    if mood == "segfault":
        os.kill(os.getpid(), signal.SIGSEGV)
    if mood == "flaky" and open(os.path.join(HERE, "calls.log")).read().count(f'"seed": {seed},') < 3:
        sys.exit(3)
    if mood in ("hang", "daemon"):
        # Grandchildren that ignore SIGTERM: one in the process group, one that leaves it, one that also loses its parent.
        stubborn = STUBBORN.format(os.path.join(HERE, "pids.log"))
        subprocess.Popen(["sh", "-c", stubborn])
        subprocess.Popen(["sh", "-c", stubborn], start_new_session=True, env={} if mood == "hang" else None)
        subprocess.run(["sh", "-c", f"sh -c \"{stubborn.replace('$', chr(92) + '$')}\" &"], start_new_session=True)
        record("pids.log", os.getpid())
    if mood == "hang":
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        time.sleep(1000)
    while mood == "flood":
        sys.stdout.write("x" * 50_000)
    while mood == "shout":
        sys.stderr.write("warning\n" * 5000)
    if mood == "chatty":
        print("starting {run}\n\n{\"id\": 0, \"metrics\": {\"y\": -1}}\n[1, 2]")
        sys.stdout.flush()
        sys.stdout.buffer.write(b"\xff\xfe not text\n")
        sys.stderr.write("a full pipe would block\n" * 20_000)
    if mood == "error":
        return "diverged"
    return {"undefined": {"y": float("nan"), "z": 1}, "infinite": {"y": float("inf"), "z": 1}, "missing": {"y": y}}.get(mood, {"y": y, "z": 1})


def result(p, seed):
    outcome = simulate(p, seed)
    return {"error": outcome} if isinstance(outcome, str) else {"metrics": outcome}


if len(sys.argv) > 1:
    with open(sys.argv[1], encoding="utf-8") as parameters:
        print(json.dumps(result(json.load(parameters), int(sys.argv[2]))))
else:
    while line := sys.stdin.readline():
        request = json.loads(line)
        mood = request["parameters"].get("mood")
        reply = json.dumps({"id": request["id"], **result(request["parameters"], request["seed"])})
        if mood == "unflushed":
            sys.stdout = open(os.dup(1), "w")
        print(reply, flush=mood != "unflushed")
        if mood == "leave":
            time.sleep(0.02)
            break
