"""A saved question holds everything, and opens with no other file."""

import json
import random
from pathlib import Path

import pytest

import fairposet
from fairposet.question.parts import as_graphs
from fairposet.report.outputs import render
from fairposet.stored.result_file import to_dict
from fairposet.stored.saved_question import from_bytes
from tests.cases import OPTIONS, random_case

MARKUP = '<b>"Mum" & =1+1</b>\n\x1b[31m'


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def saved(cli):
    """The result in `flat.fairposet`, whose inputs are gone."""
    inputs = {
        "flat.txt": "piano > sofa > lamp, rug\npiano > café\ncar > bike\n".encode("utf-16"),
        "weights.csv": b"item,weight\ncar,2.5\n",
        "values.csv": b"item,value\npiano,$900\ncar,$700\nsofa,$80.50\n",
    }
    for name, content in inputs.items():
        Path(name).write_bytes(content)
    flags = "--agents Ann,Bo,Cy --weights weights.csv --values values.csv --seed 7 --give Cy=rug"
    flags += " --objective leximin --time-limit 30 --max-items Ann=2 --output flat.fairposet --json"
    run = cli("solve", "flat.txt", *flags.split(), "--title", MARKUP, "--note", "Draft")
    for name in inputs:
        Path(name).unlink()
    return without_statistics(run)


def without_statistics(run):
    return json.loads(run.stdout) | {"statistics": None}


def test_it_solves_checks_and_scores_alone(saved, cli):
    assert saved["title"] == MARKUP
    assert without_statistics(cli("solve", "flat.fairposet", "--json")) == saved
    assert cli("check", "flat.fairposet").returncode == 0
    assert json.loads(cli("score", "flat.fairposet", "--json").stdout)["value"] == saved["value"]
    assert "piano" in fairposet.Result.load("flat.fairposet").explain()


def test_it_is_known_by_its_content_under_any_name(saved, cli):
    Path("flat.fairposet").rename("flat (1).json")
    assert without_statistics(cli("solve", "flat (1).json", "--json")) == saved


def test_flags_override_it_and_dropped_rules_are_named(saved, cli):
    flags = "--seed 0 --objective max --agents Bo,Cy,Di --give Di=car --json"
    run = cli("solve", "flat.fairposet", *flags.split())
    result = json.loads(run.stdout)
    assert (result["seed"], result["objective"], result["note"]) == (0, "max", "Draft")
    assert (result["rules"]["give"], result["rules"]["weights"]) == ([["Di", "car"]], {"car": 2.5})
    assert "no longer apply: --give Cy=rug and --max-items Ann=2" in run.stderr


def test_keep_reads_it_a_result_and_a_table_alike(saved, cli):
    cli("solve", "flat.fairposet", "--output", "old.json", "--output", "old.csv")
    for earlier in ("flat.fairposet", "old.json", "old.csv"):
        result = json.loads(
            cli("solve", "flat.fairposet", "--seed", 1, "--keep", earlier, "--json").stdout
        )
        assert result["moved"] == []
        assert [set(a["items"]) for a in result["agents"]] == [
            set(a["items"]) for a in saved["agents"]
        ]


def test_it_is_never_overwritten_by_its_own_run(saved, cli):
    run = cli("solve", "flat.fairposet", "--output", "flat.fairposet")
    assert (run.returncode, "would overwrite an input" in run.stderr) == (2, True)


def test_no_name_in_it_opens_a_file(saved, cli):
    Path("other.csv").write_text("item,value\npiano,1\n")
    question = json.loads(Path("flat.fairposet").read_text())
    question["files"][0]["name"] = "other.csv"
    Path("renamed.fairposet").write_text(json.dumps(question))
    assert without_statistics(cli("solve", "renamed.fairposet", "--json")) == saved
    question["files"] = [{"name": "other.csv"}]
    Path("empty.fairposet").write_text(json.dumps(question))
    assert "'files' is missing" in cli("solve", "empty.fairposet").stderr


def test_damage_is_an_input_error(saved, cli):
    content, rng = Path("flat.fairposet").read_bytes(), random.Random(5)
    question = json.loads(content)
    damaged = [content[: rng.randrange(len(content) - 3)] for _ in range(5)]
    damaged += [
        json.dumps(question | {key: wrong}).encode()
        for key in question
        for wrong in ([[]], {"a": 1}, True)
    ]
    for wrong in damaged:
        Path("bad.fairposet").write_bytes(wrong)
        run = cli("solve", "bad.fairposet")
        assert (run.returncode, run.stderr[:6]) == (2, "error:")
    Path("bad.fairposet").write_text(json.dumps(question | {"format_version": 3}))
    assert "upgrade fairposet" in cli("solve", "bad.fairposet").stderr


@pytest.mark.usefixtures("compiled")
def test_a_question_from_python_objects_is_asked_again_as_it_was():
    rng = random.Random(2)
    for _ in range(30):
        case = random_case(rng, [option for option in OPTIONS if rng.random() < 0.3])
        result = fairposet.solve(case.graph, case.agents, seed=3, **case.options)
        saved = from_bytes(render("fairposet", result), "memory")
        again = fairposet.solve(as_graphs(saved.parts), list(saved.allocation), **saved.terms())
        assert to_dict(saved) == result.to_dict()
        assert again.fingerprint == result.fingerprint
        assert (again.allocation, again.rules) == (result.allocation, result.rules)
