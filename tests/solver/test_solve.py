"""The plain problem: the value against brute force, and a result that people accept."""

import random
from collections import Counter

import pytest

import fairposet
from benchmarks.instances import generate
from fairposet import PreferenceGraph
from tests import brute

ESTATE = PreferenceGraph([("piano", "sofa"), ("car", "bike")])


def small_cases(seed, count, most_items=8):
    rng = random.Random(seed)
    for _ in range(count):
        yield *brute.random_order(rng, rng.randint(1, most_items)), rng.randint(1, 5)


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("method", ["auto", "search"])
def test_the_value_is_optimal_and_the_bound_never_above_it(method):
    for items, pairs, agents in small_cases(method, 100):
        graph = PreferenceGraph(pairs, items)
        result = fairposet.solve(graph, agents, method=method)
        assert (result.status, result.value) == ("optimal", brute.optimum(items, pairs, agents))
        assert result.certificate.bound <= result.value
        assert fairposet.check(graph, result)


def test_cp_sat_alone_finds_the_optimum():
    for items, pairs, agents in small_cases(3, 12):
        result = fairposet.solve(PreferenceGraph(pairs, items), agents, method="cp-sat")
        assert (result.status, result.value) == ("optimal", brute.optimum(items, pairs, agents))


def test_renaming_reordering_and_implied_pairs_keep_the_value():
    rng = random.Random(4)
    for items, pairs, agents in small_cases(4, 60, most_items=16):
        name = dict(zip(items, rng.sample(range(1000), len(items)), strict=True))
        below = brute.down_sets(items, pairs)
        implied = [(a, b) for a in items for b in sorted(below[a] - {a}) if rng.random() < 0.5]
        retyped = [(name[a], name[b]) for a, b in pairs + implied]
        rng.shuffle(retyped)
        first = fairposet.solve(PreferenceGraph(pairs, items), agents)
        second = fairposet.solve(PreferenceGraph(retyped, sorted(name.values())), agents)
        assert (first.status, first.value) == ("optimal", second.value)


def test_at_most_is_yes_from_the_optimum_on():
    for items, pairs, agents in small_cases(5, 40):
        least = brute.optimum(items, pairs, agents)
        for threshold in range(max(0, least - 1), least + 2):
            result = fairposet.solve(PreferenceGraph(pairs, items), agents, at_most=threshold)
            assert result.answer == ("yes" if threshold >= least else "no")


def test_everything_is_handed_out_with_no_waste_and_spares_even_out_the_sizes():
    for items, pairs, agents in small_cases(6, 80, most_items=20):
        result = fairposet.solve(PreferenceGraph(pairs, items), agents)
        below, bundles = brute.down_sets(items, pairs), list(result.allocation.values())
        assert sorted(item for bundle in bundles for item in bundle) == sorted(items)
        for bundle in bundles:
            for spare in (a for a in bundle if any(a in below[b] for b in bundle if b != a)):
                assert all(any(spare in below[b] for b in other) for other in bundles)
                assert len(bundle) <= min(map(len, bundles)) + 1


def test_minimal_bundles_are_antichains_of_the_same_value():
    for items, pairs, agents in small_cases(7, 60):
        result = fairposet.solve(PreferenceGraph(pairs, items), agents, minimal=True)
        below = brute.down_sets(items, pairs)
        assert result.value == brute.optimum(items, pairs, agents)
        for bundle in result.allocation.values():
            assert not any(a in below[b] for a in bundle for b in bundle if a != b)
        held = [item for bundle in result.allocation.values() for item in bundle]
        assert sorted(held + result.unallocated) == sorted(items)


def test_the_draw_ignores_the_listed_order_and_favours_nobody():
    graph, winners = PreferenceGraph([("house", "car"), ("car", "lamp")]), Counter()
    for seed in range(150):
        listed = fairposet.solve(graph, ["Ann", "Bo", "Cy"], seed=seed).allocation
        assert listed == fairposet.solve(graph, ["Cy", "Ann", "Bo"], seed=seed).allocation
        winners.update(agent for agent, bundle in listed.items() if "house" in bundle)
    assert all(35 <= winners[agent] <= 65 for agent in ("Ann", "Bo", "Cy"))


@pytest.mark.parametrize(("agents", "value"), [(1, 0), (2, 1), (3, 2), (4, 3), (5, 4), (200, 4)])
def test_any_number_of_agents(agents, value):
    result = fairposet.solve(ESTATE, agents)
    assert (result.status, result.value) == ("optimal", value)
    assert list(result.allocation) == [str(number + 1) for number in range(agents)]


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("agents", [33, 65, 130])
def test_more_agents_than_a_word_has_bits(agents):
    pairs, lone = generate("layered", 400, parts=12)
    graph = PreferenceGraph(pairs, lone)
    result = fairposet.solve(graph, agents, time_limit=1)
    below = brute.down_sets(graph.items, pairs)
    expected = {agent: brute.missed(below, bundle) for agent, bundle in result.allocation.items()}
    assert result.dissatisfaction == expected
    assert fairposet.check(graph, result)


@pytest.mark.parametrize(
    ("pairs", "value"),
    [
        (lambda n: zip(range(n), range(1, n), strict=False), 4),
        (lambda n: ((0, i) for i in range(1, n)), 37_501),
    ],
    ids=["chain", "star"],
)
@pytest.mark.parametrize("method", ["auto", "search"])
def test_a_long_chain_and_a_wide_star(pairs, value, method):
    result = fairposet.solve(PreferenceGraph(pairs(50_000)), 5, method=method)
    assert (result.status, result.value) == ("optimal", value)


def test_tables_give_the_value_of_their_pairs():
    rng = random.Random(8)
    for _ in range(40):
        rows = [[f"r{n}", *(rng.randint(1, 4) for _ in "abc")] for n in range(rng.randint(1, 8))]
        pairs = [
            (a[0], b[0])
            for a in rows
            for b in rows
            if a[1:] != b[1:] and all(x >= y for x, y in zip(a[1:], b[1:], strict=True))
        ]
        graph = fairposet.from_table([["name", *"abc"], *rows], maximize=[*"abc"])
        agents = rng.randint(1, 4)
        result = fairposet.solve(graph, agents)
        assert result.value == brute.optimum([row[0] for row in rows], pairs, agents)
        assert fairposet.check(PreferenceGraph(pairs, graph.items), result)


def test_evaluate_scores_any_allocation():
    scored = fairposet.evaluate(ESTATE, {"Ann": ["piano", "bike"], "Bo": []})
    assert (scored.value, scored.dissatisfaction) == (4, {"Ann": 1, "Bo": 4})
    with pytest.raises(fairposet.InputError, match="'car' is given twice"):
        fairposet.evaluate(ESTATE, {"Ann": ["car"], "Bo": ["car"]})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"agents": 0}, "at least one person"),
        ({"agents": "Ann"}, "a list of names"),
        ({"agents": ["Ann", "Ann"]}, "named twice"),
        ({"agents": 100_001}, "limit"),
        ({"time_limit": -1}, "`time_limit`"),
        ({"time_limit": float("nan")}, "`time_limit`"),
        ({"threads": 0}, "`threads`"),
        ({"method": "magic"}, "no method"),
        ({"objective": "mean"}, "no objective"),
        ({"method": "paths", "objective": "sum"}, "method='auto'"),
        ({"give": {"1": "pino"}}, "nearest name is 'piano'"),
        ({"forbid": {"Di": "car"}}, "no person 'Di'"),
        ({"weights": {"car": -1}}, "weight of 'car'"),
    ],
    ids=str,
)
def test_bad_arguments_name_the_way_out(options, message):
    with pytest.raises(fairposet.InputError, match=message):
        fairposet.solve(ESTATE, **{"agents": 3} | options)
