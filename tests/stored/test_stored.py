"""Result files of every released format version open whole. The files in v1/ are never edited."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

import fairposet
from fairposet import InputError, PreferenceGraph, Result

RESULTS = sorted(Path(__file__).parent.glob("v*/*.json"))


def source_of(result):
    """`items.plain.json` was solved from `items.txt`."""
    stem = result.name.partition(".")[0]
    return next(path for path in result.parent.glob(f"{stem}.*") if path.suffix != ".json")


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stored_result_loses_nothing_and_still_checks(path, cli):
    stored = json.loads(path.read_text(), parse_float=Decimal)
    assert json.loads(Result.load(path).to_json(), parse_float=Decimal) == stored
    assert cli("check", source_of(path), path).returncode == 0


@pytest.mark.parametrize("field", ["format_version", "status", "agents", "rules", "certificate"])
@pytest.mark.parametrize("damage", [[[]], "text", 1.5, True])
def test_a_damaged_field_is_an_input_error(field, damage):
    with pytest.raises(InputError, match="the result's field"):
        Result.from_dict(json.loads(RESULTS[0].read_text()) | {field: damage})


def test_a_later_version_asks_for_an_upgrade():
    with pytest.raises(InputError, match="upgrade fairposet"):
        Result.from_dict({"format_version": 3})


def test_items_that_are_not_text_are_saved_as_text(tmp_path):
    graph = PreferenceGraph([(1, (2, 3)), (1, None)])
    fairposet.solve(graph, 2).save(tmp_path / "result.json")
    assert fairposet.check(graph, tmp_path / "result.json").optimality_confirmed


def test_two_items_with_one_text_cannot_be_saved(tmp_path):
    result = fairposet.solve(PreferenceGraph([(7, "7")]), 2)
    with pytest.raises(InputError, match="both written '7'"):
        result.save(tmp_path / "result.json")
    assert not list(tmp_path.iterdir())
