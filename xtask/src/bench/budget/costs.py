"""What `auto` costs: its own thinking, and the time that its workers idle."""

from pathlib import Path

import ours

WORKERS = 32


def thinking(program: Path) -> None:
    print("\nProcessor time for each run, with 20 parameters and a simulator that takes none")
    held = [f"--set=x{number}=0" for number in range(21, 31)]
    problems: dict[str, list[str]] = {
        "one objective": ["--model", "zdt3", "--objective", "min:f2", *held],
        "two objectives": ["--model", "zdt3", *held],
    }
    for name, flags in problems.items():
        for budget in (1000, 10_000):
            result = ours.search(program, [*flags, "--budget", budget, "--seed", 1, "--threads", 1, "--no-summary"])
            print(f"  {name}, {budget} runs: {1000 * result.processor_seconds / budget:.2f} ms", flush=True)


def busy(program: Path) -> None:
    print(f"\nShare of {WORKERS} workers' time in use, with --population 64 and runs that sleep for 10 to 100 ms")
    for dimension in (5, 20):
        study = ours.study_of("sleeper", 1, [(0.0, 1.0, False)] * dimension)
        study = study.replace("[search]", 'record = ["started", "ended"]\n[search]')
        flags = ["--budget", 3000, "--population", 64, "--threads", WORKERS, "--seed", 1, "--no-summary"]
        runs = [(float(row["out:started"]), float(row["out:ended"])) for row in ours.search(program, flags, study).rows]
        span = max(ended for _, ended in runs) - min(started for started, _ in runs)
        share = sum(ended - started for started, ended in runs) / span / WORKERS
        print(f"  {dimension} parameters: {share:.1%}, from the first run's start to the last one's end", flush=True)
