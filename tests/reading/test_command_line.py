"""Files as people have them, through `solve` and `check`."""

import csv
import io
import json
import re
import shlex
import sys
from pathlib import Path

import pytest

import fairposet
from fairposet.report.outputs import render
from tests.reading.support import read_division
from tests.report.records import beside

INPUTS = Path(__file__).parent / "inputs"
ROOT = Path(__file__).parents[2]
EXPECTED = (INPUTS / "expected.tsv").read_text("utf-8").splitlines()
CASES = list(csv.DictReader(EXPECTED, delimiter="\t", quoting=csv.QUOTE_NONE))


def items_in(result):
    return sorted(item for agent in result["agents"] for item in agent["items"])


@pytest.mark.parametrize("from_standard_input", [False, True])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_awkward_inputs_give_their_expected_outcome(cli, monkeypatch, case, from_standard_input):
    path = INPUTS / case["file"]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    origin = "-" if from_standard_input else path
    run = cli("solve", origin, "--agents", 3, "--json", *shlex.split(case["options"]))
    words = json.loads(case["item_names_or_words_in_message"])
    assert run.returncode == int(case["exit"])
    if run.returncode:
        assert (run.stdout, run.stderr.count("\n")) == ("", 1)
        assert [word for word in words if word not in run.stderr] == []
    else:
        result = json.loads(run.stdout)
        assert result["item_count"] == int(case["items"])
        assert (result["value"], result["status"]) == (int(case["value_for_3_agents"]), "optimal")
        assert items_in(result) == sorted(words)


def test_notices_go_to_standard_error(cli):
    run = cli("solve", INPUTS / "letter-case.txt", "--agents", 2, "--json")
    assert "--exact-names" in run.stderr
    assert json.loads(run.stdout)["item_count"] == 4
    run = cli("solve", INPUTS / "letter-case.txt", "--agents", 2, "--json", "--exact-names")
    assert (run.stderr, json.loads(run.stdout)["item_count"]) == ("", 6)


@pytest.mark.parametrize(
    ("example", "flags", "item_count"),
    [
        ("estate.txt", "", 14),
        ("offices.csv", "", 13),
        ("laptops.csv", "--maximize ram,Storage --maximize Battery,Bought --minimize Price", 11),
        ("draft.csv", "--format rankings", 10),
    ],
)
def test_each_example_is_solved_and_then_checked_without_flags(
    cli, tmp_path, example, flags, item_count
):
    path, saved = ROOT / "examples" / example, tmp_path / "result.json"
    assert cli("solve", path, "--agents", 3, "--output", saved, *flags.split()).returncode == 0
    result = json.loads(saved.read_text("utf-8"))
    assert (result["item_count"], result["status"]) == (item_count, "optimal")
    assert cli("check", path, saved).returncode == 0


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_our_own_spreadsheets_are_read_back_as_a_division(kind):
    graph = fairposet.PreferenceGraph([("=1+1", "-é"), ("007", "7")], items=["@a", "'b", " c"])
    result = fairposet.solve(graph, agents=["+Ann", "Bo"])
    division = read_division(io.BytesIO(render(kind, beside(result, graph))), graph)
    assert division == {agent: list(items) for agent, items in result.allocation.items()}


SAMPLES = re.findall(
    r"`([\w.]+)`(?: with `([^`]+)`)?:\n\n```\w*\n(.*?)```",
    (ROOT / "docs" / "formats.md").read_text("utf-8"),
    re.DOTALL,
)


@pytest.mark.parametrize(("filename", "flags", "text"), SAMPLES, ids=[name for name, *_ in SAMPLES])
def test_each_sample_in_the_manual_holds_a_comparison(cli, tmp_path, filename, flags, text):
    path = tmp_path / filename
    path.write_text(text, "utf-8")
    run = cli("solve", path, "--agents", 1, "--minimal", "--json", *shlex.split(flags))
    # Only the inventory has anything to assume: its blank, its total and its copies.
    assert (run.returncode, "note:" in run.stderr) == (0, filename == "inventory.csv")
    assert json.loads(run.stdout)["unallocated"]
