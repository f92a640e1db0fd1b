"""`fairposet check` says what it checked."""

import json
from dataclasses import replace

import pytest

import fairposet
from fairposet.checking.certificates import kinds as floor
from fairposet.checking.certificates.kind import Meter
from fairposet.stored import exact_json

FLAT = "piano > sofa > lamp\ncar > bike\npiano > rug\ncar > desk\n"


@pytest.fixture
def flat(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flat.txt").write_text(FLAT)
    return fairposet.read("flat.txt")


def stored(result, **changes):
    with open("result.json", "w") as stream:
        stream.write(exact_json.encode(result.to_dict() | changes))
    return "result.json"


def test_the_premises_come_with_the_verdict(flat, cli):
    weights = dict.fromkeys(flat.items, 0)
    result = fairposet.solve(flat, ["Ann", "Bo"], weights=weights, give={"Ann": ["piano", "car"]})
    run = cli("check", "flat.txt", stored(result))
    assert run.stdout.startswith("Valid: every figure is right")
    for words in (
        "Ann and Bo",
        "Items: 7",
        "max",
        "Ann must get piano",
        "piano 0",
        "lot is not checked",
    ):
        assert words in run.stdout
    assert "Warning: every item has the weight 0" in run.stdout
    verdict = json.loads(cli("check", "flat.txt", "result.json", "--json").stdout)
    assert list(verdict)[:4] == ["valid", "optimality_confirmed", "reasons", "premises"]
    premises = verdict["premises"]
    assert (premises["agents"], premises["weights"], premises["value"]) == (
        ["Ann", "Bo"],
        weights,
        0,
    )
    assert ["Ann", "car"] in premises["rules"]["give"]


def test_an_unconfirmed_claim_has_its_own_headline_and_status(flat, cli):
    result = fairposet.solve(flat, 3, max_items=1)
    counted = {"set_aside": [], "bound": 0}
    path = stored(result, proof="search", certificate=counted)
    run = cli("check", "flat.txt", path)
    assert run.returncode == 0
    assert run.stdout.startswith(
        "Not confirmed: the result claims that the value 5 is optimal, but only "
    )
    assert "the result says that this rests on a search" in run.stdout
    assert cli("check", "flat.txt", path, "--require-proof").returncode == 3
    assert cli("check", "flat.txt", stored(result), "--require-proof").returncode == 0


def test_a_certificate_past_the_limit_is_unconfirmed_and_not_refuted(flat, monkeypatch):
    result = fairposet.solve(flat, 2, max_items=1)
    monkeypatch.setattr(floor, "Meter", lambda: Meter(1000))
    report = fairposet.check(flat, result)
    assert (report.valid, report.optimality_confirmed) == (True, False)
    assert "past the checker's limits" in report.reasons[-1]


def test_a_saved_question_is_checked_alone(flat, cli):
    fairposet.solve(flat, ["Ann", "Bo"], shares={"Ann": 2}, max_items=3).save("flat.fairposet")
    assert cli("check", "flat.fairposet", "--require-proof").returncode == 0
    assert "RESULT.json" in cli("check", "flat.txt").stderr


def test_several_files_are_read_and_a_missing_person_is_named(flat, cli, tmp_path):
    files = ["Ann.txt", "Bo.txt", "Cy.txt"]
    for name in files:
        (tmp_path / name).write_text("piano > car > lamp\n")
    assert cli("solve", *files, "--agents", "Ann,Bo", "--output", "result.json").returncode == 0
    run = cli("check", *files, "result.json")
    assert run.returncode == 0
    assert "Warning: Cy is in the preferences, but missing from the result" in run.stdout


def test_a_wrong_total_is_refuted(flat, cli):
    result = fairposet.solve(flat, 2, values=dict.fromkeys(flat.items, 10))
    agents = [agent | {"total": 35} for agent in result.to_dict()["agents"]]
    assert cli("check", "flat.txt", stored(result)).returncode == 0
    run = cli("check", "flat.txt", stored(result, agents=agents))
    assert (run.returncode, run.stdout.splitlines()[0]) == (1, "Refuted:")


@pytest.mark.parametrize(
    "changes",
    [
        {"rules": {"at_dawn": True}},
        {"certificate": {"set_aside": [], "bound": 0, "oracle": 1}},
        {"certificate": {"set_aside": [], "bound": 0, "arguments": [{"kind": "oracle"}]}},
        {
            "certificate": {
                "set_aside": [],
                "bound": 0,
                "arguments": [{"kind": "prices", "bound": 1, "prices": {}, "costs": {}, "tax": 1}],
            }
        },
    ],
)
def test_what_this_release_does_not_know_is_an_error(flat, cli, changes):
    run = cli("check", "flat.txt", stored(fairposet.solve(flat, 3), **changes))
    assert run.returncode == 2
    assert "does not know" in run.stderr


def test_the_explanation_draws_no_conclusion_from_a_count_that_falls_short(flat):
    result = fairposet.solve(flat, 2, max_items=1)
    counted = replace(result.certificate, arguments=())
    assert counted.bound < result.value
    text = " ".join(replace(result, proof="search", certificate=counted).explain().split())
    assert ", so no division" not in text
    assert text.index("so by that proof no division") < text.index("shows less")
