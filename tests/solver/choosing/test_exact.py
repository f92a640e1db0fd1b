"""Up to eight items, every aim equals brute force."""

import random

import pytest

import fairposet
from tests import brute, cases
from tests.solver.choosing import drawing, reference


def solved(case, seed=0, **arguments):
    return fairposet.solve(case.graph, case.agents, **case.options, **arguments, seed=seed)


@pytest.mark.parametrize("seed", range(240))
def test_each_aim_equals_brute_force(seed):
    rng = random.Random(seed)
    features = rng.sample(cases.OPTIONS, rng.randint(0, 4)) + ["personal"] * (seed % 5 == 0)
    extras = rng.sample(["values", "keep", "rankings"], rng.randint(0, 2))
    case, arguments, aims = drawing.random_question(rng, features, extras)
    result, best = solved(case, seed, **arguments), reference.best_verdict(case, **aims)
    if best is None:
        assert result.status == "infeasible"
        return
    assert reference.verdict(case, cases.seated(result), **aims) == best
    assert result.guarantees.fewest_moves is (True if "keep" in extras else None)
    if aims.get("values") and "own" not in aims:
        assert result.guarantees.total_gap_is_smallest


@pytest.mark.parametrize("seed", range(6))
def test_eight_items(seed):
    rng = random.Random(seed)
    items, pairs = brute.random_order(rng, 8)
    people = ["Ann", "Bo"]
    below = dict.fromkeys(people, brute.down_sets(items, pairs))
    options = {"objective": "max", "forbid": [("Ann", items[0])], "apart": [items[1:4]]}
    case = cases.Case(items, people, fairposet.PreferenceGraph(pairs, items), below, options)
    values = {item: rng.randint(0, 50) for item in items} if seed % 2 else None
    found = reference.verdict(case, cases.seated(solved(case, values=values)), values=values)
    assert found == reference.best_verdict(case, values=values)


def test_many_people_who_differ_each_get_their_own_favourite():
    items = [f"i{number}" for number in range(8)]
    graphs = {f"p{at}": drawing.ranking(items[at % 8 :] + items[: at % 8]) for at in range(30)}
    result = fairposet.solve(graphs)
    held = {person: bundle for person, bundle in result.allocation.items() if bundle}
    assert held == {person: [items[int(person[1:]) % 8]] for person in held}
    assert len(held) == 8


@pytest.mark.parametrize("seed", range(40))
def test_minimal_leaves_no_item_that_could_be_dropped(seed):
    rng = random.Random(seed)
    features = rng.sample([name for name in cases.OPTIONS if name != "together"], 2)
    case, arguments, _ = drawing.random_question(rng, features, ["values"])
    result = solved(case, minimal=True, **arguments)
    if result.status == "infeasible":
        return
    bundles, rules = cases.seated(result), cases.rule_list(**case.options)
    assert cases.outcome(case, bundles) == cases.best_outcome(case)
    for item in set(case.items) - set(result.unallocated):
        fewer = {seat: [one for one in held if one != item] for seat, held in bundles.items()}
        is_needed = cases.seat_figures(case, fewer) != cases.seat_figures(case, bundles)
        assert is_needed or not cases.obeys(cases.by_person(case, fewer), rules)
