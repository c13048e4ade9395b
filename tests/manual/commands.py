"""Runs the commands of the manual, and compares their output with what the pages show.

`docs/architecture.md` says how a page is read. NATIVE_RUN names the binary, and this Python needs the package
and the examples' requirements, as `target/python` has them after `cargo xtask test`.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

ROOT = Path(__file__).resolve().parents[2]
PATTERNS = ["README.md", "CHANGELOG.md", "python/README.md", "docs/*.md", "examples/*/README.md"]
PAGES = [path.relative_to(ROOT).as_posix() for pattern in PATTERNS for path in sorted(ROOT.glob(pattern))]

Effort = Literal["quick", "slow", "full"]

# The tables below go by how a command begins.
NOT_RUN = {
    "cargo install": "installs",
    "cargo package": "builds a release",
    "tar xf antifit-": "needs that release",
    "maturin sdist": "builds a release",
    "python3 -m venv": "installs",
    "pip install": "installs",
    "sudo apt-get": "installs",
    "cargo xtask bench": "is a benchmark, of minutes or hours",
    "cargo bench": "is a benchmark, of minutes or hours",
    "cargo xtask": "builds, serves or tests the project",
    "NATIVE_RUN=": "is this script",
    "native-run serve": "opens a browser and never ends; tests/python starts the server",
    "mpirun": "needs a build with MPI; tests/cli/cluster.rs runs one",
    "sbatch": "needs Slurm; tests/cli/cluster.rs runs the script with a stand-in",
}

# Each takes from several seconds to a minute.
SLOW = (
    "native-run hunt --seed 1",
    "native-run hunt --budget 500",
    "native-run warn",
    "native-run risk --study cloud-risk",
    "native-run --model heartbeat",
)

# The papers' experiments take from one to twenty minutes. Short of --full, these flags make them small.
SMALLER = {
    "native-run reproduce": "--population 8 --generations 3",
    "native-run --study cloud-lost-messages": "--population 6 --generations 2",
    "native-run explain lost.csv": "--budget 20",
    "native-run --study heartbeat-load": "--population 6 --generations 2",
    "native-run sweep --study heartbeat-case-study": "--vary Nodes=100,300 --replicates 2",
    "native-run --model htc": "--population 4 --generations 2",
    "native-run --study htc-": "--population 4 --generations 2",
}

# What a page takes its reader to have.
GIVEN = {
    "docs/files.md": "tests/tables",
    "docs/htc.md": "tests/manual/files",
    "examples/power-grid/README.md": "examples/power-grid",
    "examples/water-network/README.md": "examples/water-network",
}

FENCE = re.compile(r"^```(?P<language>\w*)\n(?P<code>.*?)^```$|^\|(?P<row>[^\n]*)", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# ([\w.-]+\.\w+)\n")
DRAWS_A_SEED = re.compile(r"native-run (?!.*--(seed|resume|status|help))(--|hunt|risk|sweep)")
BETWEEN_BLOCKS = "\f"


class Mismatch(Exception):
    """A command failed, or did not print what its page shows."""


@dataclass
class Block:
    language: str
    code: str
    shown: str = ""
    """The output that the page shows for it."""


def blocks_of(markdown: str) -> list[Block]:
    blocks: list[Block] = []
    for match in FENCE.finditer(markdown):
        if match["row"] is not None:
            blocks += [Block("sh", command) for command in re.findall(r"`(native-run [^`]+)`", match["row"])]
        elif match["language"] == "text":
            blocks[-1].shown = match["code"]
        else:
            blocks.append(Block(match["language"], match["code"]))
    return blocks


def commands_of(block: Block) -> Iterator[str]:
    for line in block.code.replace("\\\n", "").splitlines():
        if command := re.sub(r"(^|\s)#.*", "", line).strip():
            yield command.replace("cargo run --release --", "native-run")


def look_up(table: dict[str, str], command: str) -> str | None:
    return next((value for start, value in table.items() if command.startswith(start)), None)


def check_output(shown: str, printed: str) -> None:
    """Columns may be spaced otherwise, since a page leaves rows out."""
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    for line in shown.splitlines():
        parts = [re.escape(part.strip()) for part in " ".join(line.split()).split("…")]
        if line and not any(re.fullmatch(".*".join(parts), own) for own in lines):
            raise Mismatch(f"The page shows\n{line}\nbut the output is\n{printed}")


class Reader:
    """Follows one page in a scratch folder, and keeps a log of what it did."""

    def __init__(self, scratch: Path, effort: Effort) -> None:
        self.effort = effort
        self.log: list[str] = []
        self.folder, programs = scratch / "work", scratch / "bin"
        self.folder.mkdir()
        programs.mkdir()
        (programs / "native-run").symlink_to(Path(os.environ["NATIVE_RUN"]).resolve(strict=True))
        self.path = os.pathsep.join([str(programs), str(Path(sys.executable).parent), os.environ["PATH"]])

    def follow(self, page: str) -> None:
        if page in GIVEN:
            shutil.copytree(ROOT / GIVEN[page], self.folder, dirs_exist_ok=True)
        blocks = blocks_of((ROOT / page).read_text(encoding="utf-8"))
        for block in blocks:
            if name := FILE_NAME.match(block.code):
                (self.folder / name[1]).write_text(block.code, encoding="utf-8")
            elif block.language == "sh":
                # The examples' simulators take seconds just to start.
                self.run_commands(block, all_are_slow=page.startswith("examples/"))
        if python := [block for block in blocks if block.language == "python"]:
            self.run_python(python)

    def run_commands(self, block: Block, all_are_slow: bool) -> None:
        printed, is_as_written = "", True
        for command in commands_of(block):
            smaller = None if self.effort == "full" else look_up(SMALLER, command)
            reason = look_up(NOT_RUN, command)
            if not reason and self.effort == "quick" and (all_are_slow or smaller or command.startswith(SLOW)):
                reason = "needs --slow"
            if reason:
                self.log.append(f"not run  {command}  ({reason})")
            elif self.effort == "quick" and DRAWS_A_SEED.match(command):
                # Tests are seeded. The seeds differ, since they name the files.
                printed += self.run(f"{command} --seed {100 + len(self.log)}")
            else:
                printed += self.run(f"{command} {smaller}" if smaller else command)
            is_as_written = is_as_written and not (reason or smaller)
        if is_as_written:
            check_output(block.shown, printed)

    def run_python(self, blocks: list[Block]) -> None:
        script = f"print({BETWEEN_BLOCKS!r})\n".join(block.code for block in blocks)
        (self.folder / "example.py").write_text(script, encoding="utf-8")
        for block, printed in zip(blocks, self.run("python example.py").split(BETWEEN_BLOCKS), strict=True):
            check_output(block.shown, printed)

    def run(self, command: str) -> str:
        start = time.monotonic()
        environment = {**os.environ, "PATH": self.path}
        done = subprocess.run(
            command, shell=True, check=False, cwd=self.folder, env=environment, capture_output=True, encoding="utf-8"
        )
        if done.returncode != 0:
            raise Mismatch(f"{command}\nended with status {done.returncode}:\n{done.stderr}")
        self.log.append(f"{time.monotonic() - start:5.1f} s  {command}")
        return done.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", default=PAGES, help="such as docs/risk.md; by default, all")
    parser.add_argument("--slow", dest="effort", action="store_const", const="slow", help="run the slow commands too")
    parser.add_argument("--full", dest="effort", action="store_const", const="full", help="and make none smaller")
    arguments = parser.parse_args()
    failed = []
    for page in arguments.pages:
        with tempfile.TemporaryDirectory() as scratch:
            reader = Reader(Path(scratch), arguments.effort or "quick")
            try:
                reader.follow(page)
            except Mismatch as mismatch:
                reader.log.append(f"FAILED   {mismatch}")
                failed.append(page)
        print(page, *reader.log, sep="\n  ", flush=True)
    print(f"Failed: {', '.join(failed)}" if failed else "Every command that was run did as its page says.")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
