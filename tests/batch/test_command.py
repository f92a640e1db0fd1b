import csv
import json
import os
import re
import signal
import subprocess
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

import fairposet
from fairposet.batch.cases import Recipe, list_cases
from fairposet.batch.pool import Pool
from fairposet.solver.parameters import Parameters
from tests.batch.support import EASY, LASTING_AGENTS, is_gone, lasting_text, rows_in, wait_for

ROWS = Path("rows.csv")


def test_rows_go_to_standard_output_and_agree_with_solve(cli):
    Path("chain.txt").write_text("a > b > c\nd\n")
    run = cli("batch", "easy.txt", "chain.txt", "./easy.txt", "--agents", "1..3,5")
    rows = list(csv.DictReader(run.stdout.splitlines()))
    assert (run.returncode, run.stderr) == (0, "8 of 8 rows: 8 optimal\n")
    assert sorted((row["file"], int(row["agents"]), int(row["value"])) for row in rows) == [
        (file, agents, fairposet.solve(fairposet.read(file), agents).value)
        for file in ("chain.txt", "easy.txt")
        for agents in (1, 2, 3, 5)
    ]


def test_bad_files_give_error_rows_and_the_rest_go_on(cli):
    Path("cycle.txt").write_text("a > b\nb > a\n")
    run = cli("batch", "cycle.txt", "gone.txt", "easy.txt", "--agents", "2,3", "--json")
    rows = {row["file"]: row for row in map(json.loads, run.stdout.splitlines())}
    assert (run.returncode, len(run.stdout.splitlines())) == (2, 6)
    assert "cycle" in rows["cycle.txt"]["error"]
    assert (rows["gone.txt"]["status"], rows["easy.txt"]["status"]) == ("error", "optimal")
    assert run.stderr.count("error: ") == 2


def test_options_reach_the_workers(cli):
    Path("weights.csv").write_text("item,weight\npiano,2.5\n")
    options = ["--weights", "weights.csv", "--objective", "sum", "--give", "1=Piano"]
    row = json.loads(cli("batch", "easy.txt", "--agents", "3", "--json", *options).stdout)
    expected = json.loads(cli("solve", "easy.txt", "--agents", "3", "--json", *options).stdout)
    assert row["value"] == expected["value"] != 2
    assert row["options"] == "give=1=Piano objective=sum weights=weights.csv"


def test_a_second_run_does_only_what_is_missing(cli):
    cli("batch", "easy.txt", "--agents", "2", "--output", ROWS)
    before = ROWS.read_text()
    run = cli("batch", "easy.txt", ROWS, "--agents", "2..3", "--output", ROWS, "--threads", "1")
    assert ROWS.read_text().startswith(before)
    assert [row["agents"] for row in rows_in(ROWS)] == ["2", "3"]
    assert "1 already done" in run.stderr


def test_other_options_or_content_are_new_cases(cli):
    def values(*options):
        cli("batch", "easy.txt", "--agents", "3", "--output", ROWS, *options)
        return [row["value"] for row in rows_in(ROWS)]

    assert values() == ["2"]
    Path("weights.csv").write_text("item,weight\npiano,5\n")
    assert values("--weights", "weights.csv") == ["2", "6"]
    Path("weights.csv").write_text("item,weight\npiano,7\n")
    assert values("--weights", "weights.csv") == ["2", "6", "8"]
    Path("easy.txt").write_text(EASY + "lamp\n")
    assert values() == ["2", "6", "8", "3"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--output", "rows.xlsx"], ".jsonl"),
        (["--output", "nowhere/rows.csv"], "folder"),
        (["--output", "easy.txt"], "input"),
        (["--jobs", "0"], "--jobs"),
        (["--weights", "gone.csv"], "gone.csv"),
        (["--better", "a"], "--worse"),
        (["--time-limit", "-1"], "--time-limit"),
        (["--seed", "9..0"], "0..9"),
        (["--seed=-1"], "--seed"),
        (["--seed", "0..99999999999999999999999"], "at most"),
    ],
)
def test_bad_options_are_refused_before_any_work(cli, options, words):
    run = cli("batch", "easy.txt", "--agents", "3", *options)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert words in run.stderr
    assert os.listdir() == ["easy.txt"]


@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_an_interrupted_batch_leaves_no_worker_and_resumes(cli, start, sent, status):
    Path("hard.txt").write_text(lasting_text())
    words = ["hard.txt", "easy.txt", "--agents", LASTING_AGENTS, "--output", ROWS, "--jobs", 2]
    batch = start(*words)
    [finished] = wait_for(lambda: rows_in(ROWS))
    workers = psutil.Process(batch.pid).children(recursive=True)
    batch.send_signal(getattr(signal, sent))
    assert "Traceback" not in batch.communicate()[1]
    assert (batch.returncode, rows_in(ROWS)) == (status, [finished])
    assert wait_for(lambda: workers and all(map(is_gone, workers)))

    Path("hard.txt").write_text(EASY)
    assert cli("batch", *words).returncode == 0
    assert rows_in(ROWS)[0] == finished
    assert [row["file"] for row in rows_in(ROWS)] == ["easy.txt", "hard.txt"]


def _die_once_or_on_one_item(parts):
    if len(parts.preferences.things) == 1 or not Path("died").exists():
        Path("died").touch()
        os._exit(9)
    return {}


def test_a_dead_worker_is_replaced_and_a_deadly_case_given_up(monkeypatch, request):
    monkeypatch.syspath_prepend(request.config.rootpath)
    Path("deadly.txt").write_text("lamp\n")
    recipe = Recipe({}, _die_once_or_on_one_item, Parameters())
    cases = list_cases(["easy.txt", "deadly.txt", "easy.txt"], [3], recipe)
    with ExitStack() as stack:
        rows = [outcome.row for outcome in Pool(stack, 1, threads=1).solve_all(cases)]
    assert [row.status for row in rows] == ["optimal", "error", "optimal"]
    assert "died" in rows[1].error


def test_a_terminal_gets_a_bar_and_a_pipe_still_gets_the_rows(command):
    ours, theirs = pytest.importorskip("pty").openpty()
    words = [*command, "batch", "easy.txt", "--agents", "2,3"]
    terminal = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=theirs, env=terminal) as batch:
        os.close(theirs)
        shown = b""
        with suppress(OSError), open(ours, "rb", buffering=0) as screen:
            while chunk := screen.read(4096):
                shown += chunk
        assert len(batch.stdout.readlines()) == 3
    assert b"2/2" in shown


def test_a_range_of_seeds_gives_the_rows_of_each_seed(cli):
    cli("batch", "easy.txt", "--agents", 3, "--output", ROWS, "--jobs", 1, "--seed", 1)
    run = cli("batch", "easy.txt", "--agents", 3, "--output", ROWS, "--jobs", 1, "--seed", "0..2,7")
    assert run.stderr.startswith("4 of 4 rows: 3 optimal, 1 already done")
    assert [row["options"] for row in rows_in(ROWS)] == ["seed=1", "", "seed=2", "seed=7"]


def test_wildcards_that_the_shell_left_are_expanded(cli):
    Path("[x] too.txt").write_text(EASY)
    Path("folder.txt").mkdir()
    run = cli("batch", "[x]*.txt", "*.txt", "*.dot", "--agents", 3, "--jobs", 1)
    rows = [(row["file"], row["status"]) for row in csv.DictReader(run.stdout.splitlines())]
    assert rows == [("[x] too.txt", "optimal"), ("easy.txt", "optimal"), ("*.dot", "error")]


def test_a_stopped_batch_tells_the_best_of_the_cases_under_way(cli, monkeypatch):
    def interrupt(pool):
        wait_for(lambda: pool.best_so_far)
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(Pool, "_capacity", interrupt)
    Path("hard.txt").write_text(lasting_text())
    run = cli("batch", "hard.txt", "--agents", LASTING_AGENTS, "--seed", 4, "--output", ROWS)
    assert (run.returncode, rows_in(ROWS)) == (143, [])
    case = f"hard.txt, --agents {LASTING_AGENTS}, --seed 4"
    assert re.search(rf"Stopped at value [\d,]+, bound [\d,]+: {case}\n", run.stderr)


def _break(*_, **__):
    raise ZeroDivisionError


def test_a_fault_of_ours_is_a_row_and_exits_70(cli, monkeypatch, request):
    monkeypatch.syspath_prepend(request.config.rootpath)
    monkeypatch.setattr("fairposet.cli.options.solving_options", _break)
    run = cli("batch", "easy.txt", "--agents", 3, "--verbose")
    assert (run.returncode, "ZeroDivisionError" in run.stdout) == (70, True)
    assert "easy.txt, --agents 3: Traceback" in run.stderr
