"""A division made by hand is a result of its own, and optimal only if it is."""

import json
import random
from pathlib import Path

import pytest

import fairposet
from fairposet.solver.adjusting import scored
from tests.cases import OPTIONS, by_person, outcome, random_case, seated, within_rules


@pytest.mark.usefixtures("compiled")
def test_it_is_scored_at_its_best_and_passes_check():
    rng, statuses = random.Random(4), set()
    for _ in range(60):
        case = random_case(rng, [option for option in OPTIONS if rng.random() < 0.25])
        if not (everything := list(within_rules(case))):
            continue
        result = fairposet.solve(case.graph, case.agents, **case.options)
        best = min(outcome(case, bundles) for bundles in everything)
        proposal = by_person(case, rng.choice(everything))
        held = {person: set(items) for person, items in proposal.items()}
        reached = min(
            outcome(case, bundles)
            for bundles in everything
            if {person: set(items) for person, items in by_person(case, bundles).items()} == held
        )
        changed, broken = scored(result, proposal)
        assert not broken
        statuses.add(changed.status)
        assert outcome(case, seated(changed)) == reached
        assert (changed.status == "optimal") == (reached == best)
        verdict = fairposet.check(case.graph, changed.to_dict())
        assert verdict, verdict.reasons
    assert statuses == {"optimal", "feasible"}


def test_score_saves_the_agreed_division_with_its_own_totals(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("items.txt").write_text("piano > sofa\ncar > bike\n")
    Path("values.csv").write_text("item,value\npiano,900\ncar,700\nsofa,100\n")
    Path("plan.csv").write_text("item,agent\npiano,Ann\ncar,Ann\nsofa,Bo\nbike,Bo\n")
    flags = ["--values", "values.csv", "--output", "agreed.json", "--output", "agreed.fairposet"]
    assert cli("score", "items.txt", "plan.csv", *flags).returncode == 0
    agreed = json.loads(Path("agreed.json").read_text())
    assert (agreed["status"], agreed["adjusted"], agreed["drawn"]) == ("feasible", True, False)
    assert [agent["total"] for agent in agreed["agents"]] == [1600, 100]
    assert agreed["payments"] == [{"from": "Ann", "to": "Bo", "amount": 750}]
    assert cli("check", "agreed.fairposet").returncode == 0
    again = cli("solve", "agreed.fairposet", "--json")
    assert (len(json.loads(again.stdout)["moved"]), "by hand" in again.stderr) == (2, True)
