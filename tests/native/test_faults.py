"""Faults of our own, lack of memory, and outputs that would destroy an input."""

import errno
import os
import shlex
import subprocess
import sys

import pytest

from fairposet.native import memory

PAIRS = "better,worse\npiano,sofa\n"


@pytest.fixture
def pairs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.csv").write_text(PAIRS)
    return tmp_path / "p.csv"


@pytest.fixture
def failing(cli, pairs, monkeypatch):
    def run(error, *words):
        def fail(*_, **__):
            raise error

        monkeypatch.setattr("fairposet.cli.asking.answered", fail)
        return cli("solve", pairs, "--agents", 2, *words)

    return run


def test_an_internal_error_is_one_line_and_exits_70(failing):
    run = failing(AssertionError("two\nlines\x1b[2J"))
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (70, "", 1)
    assert run.stderr.startswith("internal error: AssertionError: two\\nlines\\x1b[2J")
    verbose = failing(AssertionError(), "--verbose")
    assert (verbose.returncode, "Traceback" in verbose.stderr) == (70, True)


@pytest.mark.parametrize(
    ("error", "status_with_room"),
    [
        (MemoryError(), 2),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), 2),
        (ImportError("failed to map segment from shared object"), 70),
        (RuntimeError("can't start new thread"), 70),
    ],
)
def test_lack_of_memory_is_named_in_each_guise(failing, monkeypatch, error, status_with_room):
    assert failing(error).returncode == status_with_room
    monkeypatch.setattr(memory, "has_room", lambda _: False)
    run = failing(error)
    assert (run.returncode, run.stderr.startswith("error: ran out of memory")) == (2, True)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_under_a_cap_large_libraries_are_refused_before_they_can_hang(checkout):
    run = checkout.run(
        """
        import resource, psutil
        from fairposet.native import supply
        cap = psutil.Process().memory_info().vms + 70 * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        print(sums.total.supply.get_here(), sums.total(sums.LARGE))
        try:
            import scipy.linalg
        except MemoryError:
            print("refused")
        """
    )
    assert (run.stdout, run.stderr.count("ran out of memory")) == ("None 1200000\nrefused\n", 1)


def test_an_output_never_replaces_the_file_on_standard_input(cli, pairs, monkeypatch):
    with pairs.open() as given:
        monkeypatch.setattr(sys, "stdin", given)
        for words in (["solve", "-"], ["batch", "-"]):
            run = cli(*words, "--agents", 2, "--output", "p.csv")
            assert (run.returncode, "input" in run.stderr) == (2, True)
        assert pairs.read_text() == PAIRS
        assert cli("solve", "-", "--agents", 2, "--output", "other.csv").returncode == 0


@pytest.mark.parametrize(
    "words",
    [
        "solve p.csv --agents 2",
        "solve other.csv --agents 2 --weights p.csv",
        "score other.csv p.csv",
        "check other.csv p.csv",
        "inspect ./p.csv",
        "batch p.csv --agents 2",
    ],
)
def test_nothing_is_printed_into_an_input(cli, pairs, monkeypatch, words):
    with pairs.open("a") as appended, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", appended)
        run = cli(*words.split())
    assert (run.returncode, "printed into" in run.stderr, pairs.read_text()) == (2, True, PAIRS)


def test_generate_keeps_the_graph_that_it_reads(cli, pairs):
    pairs.write_text(graph := "p edge 2 1\ne 1 2\n")
    run = cli("generate", "colouring", pairs, "--output", pairs)
    assert (run.returncode, pairs.read_text()) == (2, graph)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("words", "status"),
    [("p.csv --verbose >&- 2>/dev/full", 0), ("p.csv >/dev/full", 2), ("gone.csv 2>/dev/full", 2)],
)
def test_a_closed_or_full_stream_leaves_the_status_true(command, pairs, monkeypatch, words, status):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    line = f"{shlex.join(command)} solve --agents 2 {words}"
    assert subprocess.run(line, shell=True, capture_output=True).returncode == status
