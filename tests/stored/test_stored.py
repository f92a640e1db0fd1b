"""Stored files of every released format version open whole. The examples are never edited."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

import fairposet
from fairposet import InputError, PreferenceGraph, Result
from fairposet.checking.certificates.kinds import KINDS

RESULTS = sorted(Path(__file__).parent.glob("v*/*.json"))
QUESTIONS = sorted(Path(__file__).parent.glob("questions_v*/*.fairposet"))


def source_of(result):
    """`items.plain.json` was solved from `items.txt`."""
    stem = result.name.partition(".")[0]
    return next(path for path in result.parent.glob(f"{stem}.*") if path.suffix != ".json")


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_stored_result_loses_nothing_and_still_checks(path, cli):
    stored = json.loads(path.read_text(), parse_float=Decimal)
    assert json.loads(Result.load(path).to_json(), parse_float=Decimal) == stored
    assert cli("check", source_of(path), path).stdout.startswith(
        "Valid" if stored["proof"] in ("certificate", None) else ("Valid", "Not confirmed")
    )


def test_every_kind_of_certificate_has_a_stored_example():
    certificates = [Result.load(path).certificate for path in RESULTS]
    kinds = {argument.kind for one in certificates if one for argument in one.arguments}
    assert kinds >= set(KINDS) - {"set-aside"}


@pytest.mark.parametrize("path", QUESTIONS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_question_loses_nothing_and_is_solved_as_well(path, cli, tmp_path):
    Result.load(path).save(again := tmp_path / path.name)
    stored, saved = (json.loads(one.read_text(), parse_float=Decimal) for one in (path, again))
    assert {key: saved[key] for key in stored} == stored | {"format_version": 2}
    assert cli("check", again).stdout == cli("check", path).stdout
    assert cli("check", path, "--require-proof").returncode == 0
    solved = json.loads(cli("solve", path, "--json").stdout, parse_float=Decimal)
    asked = ["value", "item_count", "rules", "seed", "title", "values", "currency"]
    assert [solved.get(key) for key in asked] == [stored["result"].get(key) for key in asked]


@pytest.mark.parametrize("field", ["format_version", "status", "agents", "rules", "certificate"])
@pytest.mark.parametrize("damage", [[[]], "text", 1.5, True])
def test_a_damaged_field_is_an_input_error(field, damage):
    with pytest.raises(InputError, match="the result's field"):
        Result.from_dict(json.loads(RESULTS[0].read_text()) | {field: damage})


def test_a_later_version_asks_for_an_upgrade():
    with pytest.raises(InputError, match="upgrade fairposet"):
        Result.from_dict({"format_version": 4})


def test_items_that_are_not_text_are_saved_as_text(tmp_path):
    graph = PreferenceGraph([(1, (2, 3)), (1, None)])
    fairposet.solve(graph, 2).save(tmp_path / "result.json")
    assert fairposet.check(graph, tmp_path / "result.json").optimality_confirmed


def test_two_items_with_one_text_cannot_be_saved(tmp_path):
    result = fairposet.solve(PreferenceGraph([(7, "7")]), 2)
    with pytest.raises(InputError, match="both written '7'"):
        result.save(tmp_path / "result.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"values": {"car": "dear"}}, "values.car"),
        ({"values": {"car": Decimal("1e500")}}, "values.car"),
        ({"payments": [{"from": "Ann", "to": "Bo"}]}, "amount"),
        ({"rules": {"give": [["Ann", "car", "bike"]]}}, "give"),
        ({"guarantees": {"unbeaten": 1}}, "unbeaten"),
        ({"seed": True}, "seed"),
        ({"ties": "neither"}, "ties"),
    ],
)
def test_damage_deep_in_a_field_is_named(change, place):
    with pytest.raises(InputError, match=f"field '{place}' is missing or has the wrong form"):
        Result.from_dict(json.loads(RESULTS[0].read_text()) | change)
