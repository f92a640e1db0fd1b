"""Files laid out as people lay them out."""

import csv
import json
from pathlib import Path

import pytest

import fairposet
from fairposet.common.notices import as_flag
from fairposet.question.parts import parts_of
from fairposet.reading.recorded import options_from_input
from tests.reading.support import meaning, read_values, said, typed

INPUTS = Path(__file__).parent / "inputs"
LAYOUTS, JOBS = INPUTS / "layouts", INPUTS / "jobs"
EXPECTED = (LAYOUTS / "expected.tsv").read_text("utf-8").splitlines()
CASES = list(csv.DictReader(EXPECTED, delimiter="\t", quoting=csv.QUOTE_NONE))


def outcome(path, options):
    try:
        graph = fairposet.read(path, **options)
    except fairposet.InputError as error:
        return None, error.notice.worded(as_flag)
    return graph, said(graph)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_layout_gives_its_order_or_says_why_not(case):
    path = LAYOUTS / case["file"]
    graph, message = outcome(path, json.loads(case["options"]))
    if case["order"] and case["file"] != "diagram.mmd":
        assert graph is not None, message
        assert meaning(graph) == typed(json.loads(case["order"]))
    else:
        assert [word for word in json.loads(case["or_message_with"]) if word not in message] == []
    if graph is not None:
        again = fairposet.read(path, **options_from_input(json.loads(json.dumps(graph.input))))
        assert meaning(again) == meaning(graph)


def test_the_estate_needs_no_flags():
    inventory, heirs = (fairposet.read(JOBS / name) for name in ("inventory.csv", "heirs.csv"))
    values = read_values(JOBS / "inventory.csv", heirs)
    assert set(inventory.items) == set(heirs.items)
    assert values == parts_of(inventory).values
    assert (len(values), values["Persian rug"], values.currency) == (24, 1800, "${}")
    assert list(parts_of(heirs).preferences.own) == ["Margaret", "Tom", "Susan", "David"]
    assert parts_of(inventory).origin.summary == (
        "Read 40 items and 26 comparisons as an inventory ordered by 'Appraisal'."
    )


def test_the_league_needs_no_flags():
    graph = fairposet.read(JOBS / "draft.csv")
    assert (len(graph), graph.notices) == (40, ())
    assert list(parts_of(graph).preferences.own) == ["Hawks", "Lions", "Otters", "Bears"]


def test_the_offices_are_named_by_their_rooms():
    graph = fairposet.read(
        JOBS / "offices.xlsx",
        maximize="Area (m²),Windows,Condition",
        minimize="Noise dB",
        grades="Condition=poor<fair<good",
    )
    assert graph.items[:2] == ("1.01", "1.02")
    assert ("3.04", "1.01") in meaning(graph)[1]
