"""Time limits, Ctrl-C, SIGTERM, child processes and the compile cache, in real processes."""

import json
import math
import os
import pty
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

import fairposet
from benchmarks.instances import generate
from fairposet import PreferenceGraph
from fairposet.api import answered
from fairposet.question.asking import ask
from fairposet.question.parts import parts_of
from fairposet.question.scoring import owner_array
from fairposet.solver.choosing.trading import swap_kept_apart
from fairposet.solver.clock import Clock

# No method closes this case, so a run on it ends only when it is stopped.
OPEN_CASE = ("layered", 1000)
AGENTS = 25
PATIENCE = 120


@pytest.fixture
def open_case(cli, tmp_path):
    path = tmp_path / "open.csv"
    cli("generate", OPEN_CASE[0], "--items", OPEN_CASE[1], "--output", path)
    return [str(path), "--agents", str(AGENTS)]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


@pytest.mark.parametrize("method", ["auto", "search", "cp-sat"])
@pytest.mark.parametrize("limit", [0, 0.5])
def test_the_limit_gives_the_best_so_far_and_its_gap(method, limit):
    graph = PreferenceGraph(*generate(*OPEN_CASE))
    result = fairposet.solve(graph, AGENTS, method=method, time_limit=limit)
    assert (result.status, result.unallocated) == ("feasible", [])
    assert result.lower_bound < result.value
    assert fairposet.check(graph, result)


def test_time_that_is_held_back_is_there_afterwards(monkeypatch):
    monkeypatch.setattr("fairposet.solver.clock.working_time", lambda: 0.0)
    for limit, inside in [(5, 3.5), (60, 58), (math.inf, math.inf)]:
        clock = Clock(limit)
        with clock.holding_back(0.1, 1.0):
            clock.reserve(1)
            assert clock.remaining() == clock.branch().remaining() == inside
        assert clock.remaining() == limit - 1


def test_progress_is_reported_and_an_event_stops_the_run(capsys):
    stop, seen = threading.Event(), []

    def note(progress):
        seen.append(progress)
        stop.set()

    graph = PreferenceGraph(*generate(*OPEN_CASE))
    result = fairposet.solve(graph, AGENTS, time_limit=None, progress=note, stop=stop)
    assert (result.value, result.lower_bound) == (seen[-1].value, seen[-1].lower_bound)
    assert capsys.readouterr() == ("", "")


def test_ctrl_c_raises_with_the_result_and_restores_the_handler():
    graph, pending = PreferenceGraph(*generate(*OPEN_CASE)), [signal.SIGINT]
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            fairposet.solve(
                graph, AGENTS, progress=lambda _: pending and signal.raise_signal(pending.pop())
            )
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert fairposet.check(graph, caught.value.result)


def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best(command, open_case, tmp_path):
    saved = tmp_path / "result.json"
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*command, "solve", *open_case, "--output", saved],
        stdout=subprocess.PIPE,
        stderr=theirs,
        text=True,
        # A test run in the background would pass on an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        os.close(theirs)
        shown = b""
        while b", bound " not in shown:
            shown += os.read(ours, 1000)
        run.send_signal(signal.SIGINT)
        printed = run.communicate(timeout=PATIENCE)[0]
    os.close(ours)
    assert (run.returncode, "Not proved" in printed) == (130, True)
    assert json.loads(saved.read_text())["status"] == "feasible"


@pytest.mark.parametrize("name", ["solve", "score"])
def test_sigterm_writes_the_best_even_if_it_comes_twice(
    cli, open_case, tmp_path, monkeypatch, name
):
    def solve(asked, parameters, progress, stop):
        def terminate(_):
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)

        return answered(asked, parameters, terminate, stop)

    monkeypatch.setattr("fairposet.cli.asking.answered", solve)
    file, *agents = open_case
    saved, proposal = tmp_path / "result.json", tmp_path / "proposal.csv"
    proposal.write_text("item,agent\ni0,1\n")
    words = ["--output", saved] if name == "solve" else [proposal]
    run = cli(name, file, *words, *agents, "--time-limit", "inf")
    assert (run.returncode, "Not proved" in run.stdout) == (143, True)
    assert name == "score" or json.loads(saved.read_text())["status"] == "feasible"
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_sigterm_before_there_is_a_result_ends_the_command_quietly(command, tmp_path):
    os.mkfifo(pipe := tmp_path / "slow.txt")
    words = [*command, "solve", pipe, "--agents", "3"]
    with subprocess.Popen(words, stderr=subprocess.PIPE) as run, pipe.open("w"):
        run.terminate()
        assert (run.stderr.read(), run.wait()) == (b"", 143)


def test_cp_sat_does_not_outlive_a_killed_parent(command, open_case):
    with subprocess.Popen([*command, "solve", *open_case, "--method", "cp-sat"]) as run:
        parent = psutil.Process(run.pid)
        children = wait_for(
            lambda: [c for c in parent.children() if "fairposet.solver.exact.child" in c.cmdline()]
        )
        run.kill()

    def is_gone():
        try:
            return children[0].status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_for(is_gone)


def test_cp_sat_works_from_a_script_with_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import fairposet\n"
        "clique = [(a, b) for a in range(4) for b in range(a)]\n"
        "graph = fairposet.ColouringInstance(clique, 3).graph\n"
        "print('started', fairposet.solve(graph, 3, method='cp-sat').status)\n"
    )
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=PATIENCE)
    assert (run.stdout, run.stderr) == ("started optimal\n", "")


@pytest.mark.parametrize(("items", "agents"), [(30, 4), (600, 8)])
def test_a_first_run_does_not_wait_for_the_compiler(tmp_path, items, agents):
    script = (
        "import sys, fairposet\n"
        f"graph = fairposet.generate('sparse', items={items})\n"
        f"print(fairposet.solve(graph, {agents}).status, 'numba' in sys.modules)\n"
    )
    empty = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "FAIRPOSET_KERNELS": ""}
    run = subprocess.run([sys.executable, "-c", script], env=empty, capture_output=True, text=True)
    assert run.stdout == "optimal False\n"


def test_a_large_first_run_says_that_it_compiles_even_with_no_usable_home(command, tmp_path):
    (tmp_path / "home").write_text("a file, so that no cache folder can be made below it")
    places = {"XDG_CACHE_HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": "", "TMPDIR": tmp_path}
    with subprocess.Popen(
        [*command, "solve", "-", "--agents", "3"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | places,
        text=True,
    ) as run:
        run.stdin.write(" > ".join(map(str, range(250_000))))
        run.stdin.close()
        notice = run.stderr.readline()
        run.kill()
    assert "It happens once" in notice
    assert (tmp_path / f"fairposet-{os.getuid()}").is_dir()


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_stopped_clock_ends_the_swaps_of_things_kept_apart(is_stopped):
    lists = {"Ann": [("a", "b")], "Bo": [("b", "a")]}
    graphs = {person: fairposet.PreferenceGraph(pairs) for person, pairs in lists.items()}
    question, _ = ask(parts_of(graphs), apart=[["a", "b"]])
    problem = question.problem
    crossed, straight = ({"Ann": [one], "Bo": [other]} for one, other in ("ba", "ab"))
    owner, clock = owner_array(problem, crossed), Clock(0 if is_stopped else 60)
    swap_kept_apart(problem, question.aims(problem).own, owner, clock)
    assert owner.tolist() == owner_array(problem, crossed if is_stopped else straight).tolist()
