import json
from decimal import Decimal

import pytest

UNEVEN = "item,agent\npiano,Ann\ncar,Ann\nsofa,Bo\nbike,Cy\n"


@pytest.fixture
def score(cli, tmp_path):
    def run(division, *flags, preferences="better,worse\npiano,sofa\ncar,bike\n"):
        (tmp_path / "items.csv").write_text(preferences)
        (tmp_path / "division.csv").write_text(division)
        return cli("score", tmp_path / "items.csv", tmp_path / "division.csv", *flags)

    return run


@pytest.mark.parametrize("flags", [(), ("--agents", "3"), ("--agents", "Ann,Bo,Cy")])
def test_a_proposal_is_scored_beside_the_optimum(score, flags):
    ran = score(UNEVEN, *flags)
    assert ran.returncode == 0
    assert "Ann 0 2 Bo 3 2 Cy 3 2 Largest 3 2" in " ".join(ran.stdout.split())


def test_someone_who_gets_nothing_counts_once_named(score):
    scored = json.loads(score("item,agent\npiano,ann\n", "--agents", "Ann,Bo", "--json").stdout)
    assert scored["dissatisfaction"] == {"Ann": 2, "Bo": 4}
    assert sorted(scored["unallocated"]) == ["bike", "car", "sofa"]
    assert (scored["value"], scored["result"]["value"]) == (4, 1)


def test_json_keeps_the_exact_digits_of_weights(score, tmp_path):
    (tmp_path / "weights.csv").write_text("item,weight\npiano,0.1\ncar,0.2\n")
    ran = score(UNEVEN, "--weights", tmp_path / "weights.csv", "--json")
    assert json.loads(ran.stdout, parse_float=Decimal)["value"] == Decimal("1.3")


def test_with_personal_graphs_everyone_in_the_file_takes_part(score):
    graphs = "agent,better,worse\nAnn,a,b\nBo,b,a\n"
    ran = score("item,agent\nb,Ann\n", "--json", preferences=graphs)
    assert json.loads(ran.stdout)["dissatisfaction"] == {"Ann": 1, "Bo": 2}


def test_a_broken_rule_is_named_and_gives_exit_1(score):
    ran = score(UNEVEN, "--give", "Bo=car")
    assert ran.returncode == 1
    assert "Bo must get car, but does not" in ran.stdout


@pytest.mark.parametrize(
    ("division", "flags", "expected"),
    [
        ("item,agent\npianno,Ann\n", (), "the nearest name is 'piano'"),
        ("item,agent\npiano,\n", (), "names nobody"),
        (UNEVEN, ("--agents", "Ann,Bo,Cyd"), "the nearest name is 'Cyd'"),
        (UNEVEN, ("--agents", "4"), "list everyone by name"),
    ],
)
def test_bad_input_gets_one_line(score, division, flags, expected):
    ran = score(division, *flags)
    assert (ran.returncode, ran.stdout) == (2, "")
    [message] = ran.stderr.splitlines()
    assert expected in message
