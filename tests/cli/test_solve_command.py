"""`solve` and `check` as a user types them: output, errors and exit statuses."""

import json
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("items.txt").write_text("piano > sofa\ncar > bike\n")


def test_the_table_names_each_person_and_the_proof(cli):
    run = cli("solve", "items.txt", "--agents", "Ann,Bo,Cy")
    assert (run.returncode, run.stderr) == (0, "")
    assert [line.split()[:2] for line in run.stdout.splitlines()[1:4]] == [
        [name, "2"] for name in ("Ann", "Bo", "Cy")
    ]
    assert "Optimal: the largest dissatisfaction is 2." in run.stdout


def test_a_saved_result_checks_and_a_forged_one_is_refuted(cli):
    Path("weights.csv").write_text("item,weight\npiano,0.1\ncar,0.2\n")
    flags = ("--weights", "weights.csv", "--give", "Bo=car", "--output", "result.json", "--json")
    printed = cli("solve", "items.txt", "--agents", "Ann,Bo,Cy", *flags).stdout
    assert printed == Path("result.json").read_text()
    assert '"value": 1.2,' in printed
    Path("weights.csv").unlink()
    assert cli("check", "items.txt", "result.json").returncode == 0
    Path("result.json").write_text(printed.replace('"value": 1.2', '"value": 1.1'))
    run = cli("check", "items.txt", "result.json")
    assert (run.returncode, "the value is 1.2, not 1.1" in run.stdout) == (1, True)


@pytest.mark.parametrize(("threshold", "answer", "status"), [(2, "yes", 0), (1, "no", 1)])
def test_at_most_answers_in_the_exit_status(cli, threshold, answer, status):
    run = cli("solve", "items.txt", "--agents", 3, "--at-most", threshold, "--json")
    assert (json.loads(run.stdout)["answer"], run.returncode) == (answer, status)


def test_an_undecided_question_exits_with_3(cli):
    cli("generate", "layered", "--items", 300, "--output", "hard.csv")
    bound = json.loads(cli("inspect", "hard.csv", "--agents", 9, "--json").stdout)["lower_bound"]
    run = cli("solve", "hard.csv", "--agents", 9, "--at-most", bound, "--time-limit", 0, "--json")
    assert (json.loads(run.stdout)["answer"], run.returncode) == ("unknown", 3)


def test_clashing_rules_exit_with_1_and_are_named(cli):
    rules = ("--give", "1=car", "--forbid", "2=sofa", "--give", "2=car")
    run = cli("solve", "items.txt", "--agents", 2, *rules, "--json")
    assert run.returncode == 1
    assert json.loads(run.stdout)["conflict"] == [
        {"rule": "give", "agent": agent, "item": "car"} for agent in "12"
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve absent.txt --agents 2", "absent.txt"),
        ("solve empty.txt --agents 2", "empty.txt"),
        ("solve binary.txt --agents 2", "binary.txt"),
        ("solve cycle.txt --agents 2", "line"),
        ("solve . --agents 2", "folder"),
        ("solve items.txt", "--agents"),
        ("solve items.txt --agents 0", "at least one person"),
        ("solve items.txt --agents Ann,Ann", "named twice"),
        ("solve items.txt --agents 2 --time-limit soon", "--time-limit"),
        ("solve items.txt --agents 2 --at-most few", "--at-most"),
        ("solve items.txt --agents 2 --give piano", "PERSON=ITEM"),
        ("solve items.txt --agents 2 --give 1=pino", "'piano'"),
        ("solve items.txt --agents 2 --output out.pdf", ".json"),
        ("solve items.txt --agents 2 --output absent/out.json", "absent"),
        ("check items.txt items.txt", "not a JSON result"),
        ("check items.txt absent.json", "absent.json"),
        ("divide", "--help"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(cli, words, message):
    Path("empty.txt").write_text("")
    Path("binary.txt").write_bytes(bytes(range(256)) * 4)
    Path("cycle.txt").write_text("a > b\nb > a\n")
    run = cli(*words.split())
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert message in run.stderr


def test_an_output_never_replaces_the_input(cli):
    Path("items.csv").write_text("better,worse\na,b\n")
    assert cli("solve", "items.csv", "--agents", 2, "--output", "items.csv").returncode == 2
    assert Path("items.csv").read_text() == "better,worse\na,b\n"


def test_a_run_that_prints_json_loads_no_wording(tmp_path):
    (tmp_path / "items.txt").write_text("piano > sofa\n")
    script = """
import sys
from fairposet.cli.main import main
main(["solve", sys.argv[1], "--agents", "2", "--json"])
print([name for name in sys.modules if name.startswith(("fairposet.report", "fairposet.batch"))])
"""
    words = [sys.executable, "-c", script, tmp_path / "items.txt"]
    assert subprocess.check_output(words, text=True).endswith("}\n[]\n")
