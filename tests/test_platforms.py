"""What differs between computers: the accelerators on offer, the code page, and signals."""

import os
import random
import signal
import subprocess
import tomllib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from packaging.requirements import Requirement

from fairposet.question.orders.flow import largest_flow
from fairposet.result import Result

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize(
    ("system", "machine", "python", "numba", "others"),
    [
        ("linux", "x86_64", "3.11", "0.68", {"ortools", "scipy"}),
        ("linux", "aarch64", "3.15", "0.68", {"scipy"}),
        ("linux", "x86_64", "3.16", None, set()),
        ("linux", "armv7l", "3.12", None, set()),
        ("darwin", "arm64", "3.14", "0.68", {"ortools", "scipy"}),
        ("darwin", "x86_64", "3.13", "0.62", {"ortools", "scipy"}),
        ("darwin", "x86_64", "3.14", None, {"ortools", "scipy"}),
        ("win32", "AMD64", "3.14", "0.68", {"ortools", "scipy"}),
        ("win32", "ARM64", "3.11", None, {"scipy"}),
        ("win32", "ARM64", "3.13", "0.68", {"scipy"}),
        ("emscripten", "wasm32", "3.14", None, set()),
    ],
)
def test_an_accelerator_is_asked_for_only_where_it_has_wheels(
    system, machine, python, numba, others
):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    place = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    asked = {
        wanted.name: max(wanted.specifier.filter(["0.62", "0.68"]), default=None)
        for wanted in map(Requirement, project["dependencies"])
        if wanted.marker is None or wanted.marker.evaluate(place)
    }
    assert asked.pop("numba", None) == numba
    assert asked.keys() == {"jinja2", "numpy", "rich"} | others


def test_redirected_output_is_utf_8_under_any_code_page(command, tmp_path):
    (tmp_path / "items.txt").write_text("żaglówka > bike", "utf-8")
    words = [*command, "solve", tmp_path / "items.txt", "--agents", "Łukasz,Bo"]
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    solved = subprocess.run(words, env=windows, capture_output=True)
    refused = subprocess.run([*words, "--give", "Michał=bike"], env=windows, capture_output=True)
    assert {"Łukasz", "żaglówka"} <= set(solved.stdout.decode().split())
    assert "Michał" in refused.stderr.decode()


def test_sigterm_while_outputs_are_written_leaves_them_whole_and_is_told(
    cli, tmp_path, monkeypatch
):
    def save_when_terminated(result, path, save=Result.save):
        signal.raise_signal(signal.SIGTERM)
        save(result, path)

    monkeypatch.setattr(Result, "save", save_when_terminated)
    (tmp_path / "items.txt").write_text("car > bike")
    run = cli("solve", tmp_path / "items.txt", "--agents", 2, "--output", tmp_path / "out.json")
    assert (run.returncode, Result.load(tmp_path / "out.json").status) == (143, "optimal")


def test_the_flow_that_needs_no_scipy_is_the_largest(both_modes):
    for rng in map(random.Random, range(150)):
        supplies, needs = ([rng.randint(0, 4) for _ in range(rng.randint(1, 9))] for _ in "ab")
        linked = np.array([[rng.random() < 0.3 for _ in needs] for _ in supplies])
        network = nx.DiGraph((int(u), ~int(v)) for u, v in np.argwhere(linked))
        network.add_edges_from(("in", u, {"capacity": c}) for u, c in enumerate(supplies))
        network.add_edges_from((~v, "out", {"capacity": c}) for v, c in enumerate(needs))
        suppliers, takers, amounts = largest_flow(supplies, linked.nonzero(), needs)
        assert amounts.sum() == nx.maximum_flow_value(network, "in", "out")
        assert linked[suppliers, takers].all()
        assert (np.bincount(suppliers, amounts, len(supplies)) <= supplies).all()
        assert (np.bincount(takers, amounts, len(needs)) <= needs).all()
