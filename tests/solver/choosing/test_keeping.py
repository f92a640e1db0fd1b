"""Staying close to an earlier division."""

import random

import pytest

import fairposet
from benchmarks.instances import generate
from tests import cases
from tests.asking import varied
from tests.solver.choosing import reference
from tests.solver.choosing.drawing import random_question, ranking


def with_item(graph, pairs):
    return fairposet.PreferenceGraph([*graph.pairs(), *pairs], graph.items)


@pytest.mark.parametrize("size", [7, 40, 6000])
@pytest.mark.parametrize("rules", [{}, {"give": {"2": "i3"}, "min_items": 1}])
def test_a_last_ranked_toaster_moves_nothing(size, rules):
    graph = fairposet.PreferenceGraph(*generate("forest", size, 0))
    first = fairposet.solve(graph, 3, **rules)
    graph = with_item(graph, [(item, "toaster") for item in graph.items])
    again = fairposet.solve(graph, 3, **rules, keep=first, seed=7)
    assert (again.moved, again.unallocated, again.status) == ([], [], "optimal")
    assert again.guarantees.fewest_moves
    assert not again.drawn


def test_a_share_holder_keeps_both_bundles():
    graph = ranking([f"i{number}" for number in range(30)])
    first = fairposet.solve(graph, ["Ann", "Bo", "Cy"], shares={"Bo": 2})
    again = fairposet.solve(graph, ["Ann", "Bo", "Cy"], shares={"Bo": 2}, keep=first, seed=3)
    assert (again.moved, again.value) == ([], first.value)


def test_a_newcomer_to_one_ranking_takes_one_item():
    graph = ranking([f"i{number}" for number in range(40)])
    first = fairposet.solve(graph, ["Ann", "Bo", "Cy"])
    again = fairposet.solve(graph, ["Ann", "Bo", "Cy", "Di"], keep=first)
    assert [move["to"] for move in again.moved] == ["Di"]
    assert again.guarantees.fewest_moves


def test_names_match_despite_case_and_spaces_and_a_leaver_is_named():
    kept = {"ann ": ["Piano", "gone"], "Zed": ["lamp"], "Bo": ["sofa"]}
    result = fairposet.solve(ranking(["piano", "sofa", "lamp"]), ["Ann", "Bo"], keep=kept)
    assert [(move["item"], move["from"]) for move in result.moved] == [("lamp", "Zed")]
    assert "piano" in result.allocation["Ann"]


def test_cp_sat_finds_and_proves_the_fewest_moves():
    only_cp_sat = {"exact_items": 0, "most_exact_items": 0, "keep_patience": 0}
    wanted = [["leximin", "personal"], ["sum", "apart"], ["shares", "max_items"]]
    for seed in range(200):
        case, arguments, aims = random_question(random.Random(seed), wanted[-1], ["keep"])
        best = reference.best_verdict(case, **aims)
        if best is None or best[2] < len(aims["kept"]["Gone"]) + 2:
            continue
        with varied({f"choosing.{name}": value for name, value in only_cp_sat.items()}):
            result = fairposet.solve(case.graph, case.agents, **case.options, **arguments)
        assert reference.verdict(case, cases.seated(result), **aims)[:3] == best[:3]
        assert result.guarantees.fewest_moves
        if not (wanted := wanted[:-1]):
            return
    pytest.fail("too few cases needed moves")


def test_annealing_mends_a_large_division_with_few_moves(compiled):
    graph = fairposet.PreferenceGraph(*generate("sparse", 700, 0))
    first = fairposet.solve(graph, 4)
    graph = with_item(graph, [("new", item) for item in graph.items[:14]])
    again = fairposet.solve(graph, 4, keep=first, method="search")
    assert again.status == "optimal"
    assert len(again.moved) == reference.moves(first.allocation, again.allocation) < 40
