"""Runs `native-run` as a user would, on a simulator that is a Python program."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Row = dict[str, str]


@dataclass(frozen=True)
class Result:
    rows: list[Row]
    summary: dict[str, Any]
    # Of `native-run` and its simulators together.
    processor_seconds: float


def search(program: Path, flags: Sequence[object], study: str | None = None) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        words = [str(program), "--json", "--quiet", "--out", "run.csv", *map(str, flags)]
        if study is not None:
            Path(folder, "study.toml").write_text(study)
            words += ["--study", "study.toml"]
        before = os.times()
        printed = subprocess.run(words, cwd=folder, check=True, stdout=subprocess.PIPE).stdout
        seconds = sum(os.times()[2:4]) - sum(before[2:4])
        with Path(folder, "run.csv").open(newline="") as file:
            return Result(list(csv.DictReader(file)), json.loads(printed), seconds)


def study_of(problem: str, objectives: int, ranges: Sequence[tuple[float, float, bool]], constraints: int = 0) -> str:
    """The study of one of `answering.py`'s problems. Each range is its bounds, and whether it is of whole numbers."""
    command = [sys.executable, str(Path(__file__).with_name("answering.py")), *problem.split()]
    lines = [
        f"[simulator]\ncommand = {json.dumps(command)}\n[search]",
        f"objectives = {json.dumps([f'min:f{index}' for index in range(objectives)])}",
        f"constraints = {json.dumps([f'g{index} <= 0' for index in range(constraints)])}\n[parameters]",
    ]
    for index, (low, high, is_whole) in enumerate(ranges):
        lines.append(f"x{index} = {{ min = {low}, max = {high}{', step = 1' if is_whole else ''} }}")
    return "\n".join(lines)
