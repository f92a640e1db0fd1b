"""With NumPy alone, and with 32-bit integers, the solver gives the installed product's answers."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fairposet
from fairposet.solver.bounds import relaxation
from standalone import parts, runtime
from tests.standalone import jobs

NUMBERS = [*map(str, range(len(jobs.FEATURES)))]
ONLY_NUMPY = """
import os, runpy, subprocess, sys, threading, time

ALLOWED = sys.stdlib_module_names - {"resource"} | {"numpy", "fairposet"}

class OnlyNumPy:
    def find_spec(self, name, path, target=None):
        if name.partition(".")[0] not in ALLOWED:
            raise ModuleNotFoundError(name=name)

def refuse(*_, **__):
    raise RuntimeError("there are no threads or processes")

sys.meta_path.insert(0, OnlyNumPy())
threading.Thread.start = subprocess.Popen.__init__ = os.fork = refuse
del time.thread_time, sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def assert_as_installed(command, folder, numbers):
    subprocess.run([*command, "answers.json", *numbers], cwd=folder, check=True, timeout=600)
    answers = json.loads((folder / "answers.json").read_text("utf-8"))
    for number, answer in zip(numbers, answers, strict=True):
        assert answer["checked"]
        installed = jobs.answer(int(number))
        assert answer == {key: installed[key] for key in answer}


def test_with_only_numpy_and_no_threads_or_processes(tmp_path):
    assert_as_installed([sys.executable, "-c", ONLY_NUMPY, jobs.__file__], tmp_path, NUMBERS)


def test_in_the_browsers_python(outside_parts, tmp_path):
    runtime.lay_out(tmp_path)
    # In these two, weights that each fit in 32 bits are added up while choosing.
    numbers = [*NUMBERS, "27", "80"]
    assert_as_installed(runtime.command(tmp_path, Path(jobs.__file__)), tmp_path, numbers)


@pytest.mark.parametrize(("least", "status"), [(5, "optimal"), (6, "infeasible")])
def test_rules_that_would_go_to_cp_sat_are_settled_without_it(monkeypatch, least, status):
    monkeypatch.setattr("fairposet.solver.exact.child.has_threads", lambda: False)
    monkeypatch.setattr("fairposet.solver.opening._STEPS_BEFORE_CP_SAT", 0)
    groups = [range(4), range(4, 8), range(8, 11), range(11, 12), range(12, 13)]
    graph = fairposet.PreferenceGraph([], range(13))
    together = [list(group) for group in groups if len(group) > 1]
    result = fairposet.solve(graph, 2, together=together, min_items=least, max_items=least)
    assert result.status == status


def test_sums_without_scipy_are_the_same_floats(monkeypatch):
    rng = np.random.default_rng(0)
    start = np.arange(0, 301, 10, dtype=np.int32)
    members = np.concatenate([rng.permutation(40)[:10] for _ in range(30)], dtype=np.int32)
    with_scipy = relaxation._summing(start, members, 40)
    monkeypatch.setattr(relaxation, "is_installed", lambda _: False)
    plain = relaxation._summing(start, members, 40)
    for one, other, size in zip(with_scipy, plain, (40, 30), strict=True):
        assert np.array_equal(one(figures := rng.random(size)), other(figures))


def test_a_part_that_is_not_the_pinned_one_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(parts, "_DOWNLOADS", tmp_path)
    monkeypatch.setattr(parts.Part, "_download", lambda _: b"something else")
    with pytest.raises(parts.BuildError, match="pinned hash"):
        parts.PYODIDE.files()
    assert list(tmp_path.iterdir()) == []
