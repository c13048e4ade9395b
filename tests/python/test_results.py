"""What results hold, and what the package says of itself."""

import doctest
import importlib
import json
import pkgutil
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import antifit
import nbclient
import nbformat
import numpy as np
import pandas as pd
import plant

ROOT = Path(__file__).parents[2]
SHARE = {"min": 0, "max": 1, "nominal": 0.1}


def test_a_frame_is_the_file_and_reads_back_as_it():
    result = antifit.Study(plant.simulate, **plant.KEYS).search(population=30, generations=4, seed=1, out="run.csv")
    frame = result.to_pandas()
    pd.testing.assert_frame_equal(frame, pd.read_csv("run.csv", float_precision="round_trip"), check_dtype=False)
    assert result.best.value == result.best["harm"] == frame["max:harm"].max()
    assert plant.simulate(result.best.parameters, result.best.seed)["harm"] == result.best.value
    assert antifit.analyze("run.csv").json == json.loads(plant.native_run("analyze", "run.csv", "--json"))
    assert antifit.analyze(frame, threshold=1.5).json["differential"] == result.json["differential"]


def test_numpys_numbers_and_arrays():
    def simulate(x):
        time = np.linspace(0, 1, 3)
        return {
            "a": np.float32(0.5),
            "b": np.array([2]),
            "c": np.True_,
            "time": time,
            "level": pd.Series(time * x["k"]),
        }

    keys = {"objectives": "max:peak", "metrics": {"peak": "max(level)"}, "record": ["a", "b", "c"]}
    study = antifit.Study(simulate, parameters={"k": {"values": np.arange(1, 4)}}, **keys)
    for how in ({}, {"workers": np.int64(1)}):
        assert study.sweep(seed=np.int64(1), **how).best.metrics == {"peak": 3, "a": 0.5, "b": 2, "c": 1}


def test_a_front_is_the_rows_that_none_beats():
    result = antifit.Study(model="zdt1").search(population=12, generations=3, seed=1)
    points = set(zip(result.to_dict()["min:f1"], result.to_dict()["min:f2"]))
    unbeaten = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
    assert {(row["f1"], row["f2"]) for row in result.front} == unbeaten
    assert result.best in result.front


def test_under_noise_the_best_is_the_confirmed_scenario():
    study = antifit.Study(
        lambda x, seed: x["a"] + np.random.default_rng(seed).normal(0, 0.2), parameters={"a": SHARE}, objectives="max:y"
    )
    result = study.search(budget=80, seed=1)
    low, high = result.best.interval
    assert low < result.best.value < high < max(result.to_dict()["max:y"])


def test_earlier_results_count_as_known():
    study = antifit.Study(lambda x: x["a"] * x["b"], parameters={"a": SHARE, "b": SHARE}, objectives="max:y")
    earlier = pd.DataFrame({"a": [0.9, 0.2, 0.5], "b": [0.9, 0.3, 0.1], "y": [0.81, 0.06, 0.05]})
    assert study.hunt(budget=60, threshold=0.5, from_=earlier).json["earlier_rows"] == 3


def test_a_name_stays_text_in_a_notebook():
    study = antifit.Study(lambda x: x["<i>a"], parameters={"<i>a": SHARE}, objectives="max:y", threshold=0.5)
    html = study.hunt(budget=60, seed=1)._repr_html_()
    assert "<svg" in html and "&lt;i&gt;a" in html and "<i>" not in html and "<html" not in html


def test_neither_pandas_nor_numpy_is_needed():
    script = "import sys; sys.modules.update(numpy=None, pandas=None); import antifit; "
    script += "print(len(antifit.Study(model='onemax').search(population=4, generations=2).to_dict()['seed']))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout == b"8\n"


def test_the_docstrings_examples():
    names = ["antifit", *(f"antifit.{own.name}" for own in pkgutil.iter_modules(antifit.__path__))]
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(own.failed for own in results) == 0 < sum(own.attempted for own in results)


def test_the_notebook_finds_the_grids_cut_sets():
    notebook = nbformat.read(ROOT / "examples/power-grid/failure-modes.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell("print([list(own.causes) for own in report.modes])"))
    nbclient.NotebookClient(notebook, timeout=600).execute()
    found = notebook.cells[-1].outputs[0].text
    assert "['out[26]']" in found and "['out[8]', 'out[10]']" in found
    shown = [own.data for cell in notebook.cells for own in cell.get("outputs", []) if "data" in own]
    assert any("<svg" in own.get("text/html", "") for own in shown)


def test_the_packages_command_runs_programs_and_serves_the_site():
    command = str(Path(sys.executable).with_name("native-run"))
    expected = plant.bytes_of("search", population=6, generations=2, seed=1)
    flags = ["--study", "study.toml", "--population", "6", "--generations", "2", "--seed", "1", "--out", "own.csv"]
    printed = subprocess.run([command, *flags], check=True, capture_output=True, text=True).stdout
    assert Path("own.csv").read_bytes() == expected
    assert "  native-run analyze own.csv" in printed
    assert subprocess.run([command, "--model", "clod"], check=False, capture_output=True).returncode == 2
    with subprocess.Popen([command, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert opener.open(address + "antifit.wasm").read(4) == b"\0asm"
        finally:
            server.terminate()
