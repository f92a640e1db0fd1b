"""Beyond eight items: the searches and the passes."""

import random
from collections import Counter
from itertools import pairwise

import pytest

import fairposet
from benchmarks.instances import generate
from fairposet.native.policy import mode
from tests import brute, cases
from tests.asking import varied, with_lists
from tests.solver.choosing import reference
from tests.solver.choosing.drawing import below_in, larger_case, random_question, ranking

BRIEF = {f"choosing.{aim}_patience": 5 for aim in ("own", "value", "keep", "even")}
NO_EXACT = {"choosing.exact_items": 0, "choosing.most_exact_items": 0}


def named(count):
    return [f"i{number}" for number in range(count)]


def seat_bundles(result):
    return {(person, 0): bundle for person, bundle in result.allocation.items()}


@pytest.mark.parametrize("people", [2, 3, 4, 5, 6, 9, 40])
@pytest.mark.parametrize("rounds", [2, 3, 4, 5, 51])
def test_one_ranking_gives_rank_scores_at_most_one_apart(people, rounds):
    items = named(people * rounds)
    result = fairposet.solve(ranking(items), people)
    score = {item: len(items) - place for place, item in enumerate(items)}
    scores = [sum(map(score.get, bundle)) for bundle in result.allocation.values()]
    assert result.guarantees.rank_score_gap == max(scores) - min(scores) <= 1
    assert set(map(len, result.allocation.values())) == {rounds}
    assert sorted(result.dissatisfaction.values()) == list(range(people))


@pytest.mark.parametrize(("size", "people"), [(9, 2), (13, 4), (23, 5), (161, 3), (1002, 7)])
def test_nobody_is_beaten_in_a_ranking_that_does_not_come_out_even(size, people):
    bundles = fairposet.solve(ranking(range(size)), people).allocation.values()
    assert max(map(len, bundles)) - min(map(len, bundles)) == 1
    for mine in bundles:
        rivals = (theirs for theirs in bundles if len(theirs) >= len(mine))
        assert not any(all(map(int.__lt__, theirs, mine)) for theirs in rivals)


@pytest.mark.parametrize("seed", range(60))
def test_rules_hold_and_no_wanted_swap_is_left(seed):
    rng = random.Random(seed)
    features = rng.sample(cases.OPTIONS[2:], rng.randint(0, 3)) + ["personal"] * (seed % 2)
    case = larger_case(rng, rng.randint(13, 18), rng.randint(1, 3), features)
    extras = {
        "values": {item: rng.choice(cases.AMOUNTS[seed % 6]) for item in case.items},
        "keep": {person: case.items[at::4] for at, person in enumerate([*case.agents, "Gone"])},
        "minimal": True,
    }
    extras = {name: extra for name, extra in extras.items() if rng.random() < 0.25}
    question = {**case.options, "method": "search", "time_limit": 0.5}
    with varied(BRIEF):
        result = fairposet.solve(case.graph, case.agents, **question, **extras)
    if result.value is None:
        assert result.status == "infeasible"
        return
    rules = cases.rule_list(**case.options)
    assert cases.obeys(result.allocation, rules)
    assert cases.outcome(case, cases.seated(result)) == [result.value]
    if not {"max_items", "together", "apart", "forbid"} & set(features) and "minimal" not in extras:
        assert not result.unallocated
    if "personal" in features and not {"values", "keep"} & set(extras):
        assert not reference.has_wanted_swap(case.below, result.allocation, rules)


def test_the_search_mostly_finds_what_brute_force_does():
    asked = matched = 0
    for seed in range(60):
        rng = random.Random(seed)
        extras = rng.sample(["values", "keep"], rng.randint(0, 1))
        case, arguments, aims = random_question(rng, rng.sample(cases.OPTIONS, 2), extras)
        if "own" in aims or (best := reference.best_verdict(case, **aims)) is None:
            continue
        with varied(NO_EXACT | {"choosing.value_patience": 30, "choosing.keep_patience": 15}):
            result = fairposet.solve(
                case.graph, case.agents, **case.options, **arguments, method="search"
            )
        found = reference.verdict(case, cases.seated(result), **aims)
        assert found[0] == best[0]
        asked, matched = asked + 1, matched + (found == best)
    assert matched >= 0.9 * asked > 25


@pytest.mark.parametrize("seed", range(12))
def test_trading_alone_leaves_no_swap(both_modes, seed):
    rng = random.Random(seed)
    case = larger_case(rng, 30, 3, ["personal", *rng.sample(["apart", "forbid", "give"], seed % 4)])
    with varied({"choosing.own_search_cells": 0}):
        result = fairposet.solve(case.graph, **case.options, at_most=30)
    rules = cases.rule_list(**case.options)
    assert not reference.has_wanted_swap(case.below, result.allocation, rules)


@pytest.mark.parametrize("objective", ["max", "sum", "leximin"])
@pytest.mark.parametrize("size", [11, 26, 1500])
def test_complete_rankings_leave_no_envy_beyond_one_item(objective, size):
    rng, items = random.Random(size), named(size)
    lists = {who: sorted(items, key=lambda item: int(item[1:]) + rng.gauss(0, 4)) for who in "abc"}
    with varied(BRIEF):
        graphs = {person: ranking(own) for person, own in lists.items()}
        result = fairposet.solve(graphs, objective=objective)
    assert result.status == "optimal"
    assert result.guarantees.no_swap
    assert result.guarantees.envy_free_up_to_one
    if size < 100:
        own = {person: below_in(own) for person, own in lists.items()}
        assert not reference.has_envy(own, seat_bundles(result))
        assert not reference.has_wanted_swap(own, result.allocation)


@pytest.mark.parametrize(("size", "shares"), [(30, {}), (30, {"1": 2}), (6000, {"2": 3})])
def test_totals_are_close_by_share(size, shares):
    rng = random.Random(size)
    prices = sorted((round(rng.lognormvariate(6, 0.8)) for _ in range(size)), reverse=True)
    values = dict(zip(named(size), prices, strict=True))
    result = fairposet.solve(ranking(named(size)), 3, values=values, shares=shares)
    gap = reference.total_gap(values, result.allocation, shares)
    assert gap <= result.guarantees.total_gap < 0.003 * sum(prices) / 3


def test_values_with_own_rankings_stay_within_the_tolerance_and_leave_no_swap():
    rng = random.Random(1)
    values = {item: rng.randint(50, 900) for item in named(24)}
    lists = {who: sorted(values, key=lambda item: -values[item] * rng.random()) for who in "abc"}
    result = fairposet.solve({who: ranking(own) for who, own in lists.items()}, values=values)
    assert reference.total_gap(values, result.allocation, {}) <= 0.05 * sum(values.values()) / 3
    own = {person: below_in(items) for person, items in lists.items()}
    assert not reference.has_wanted_swap(own, result.allocation)


def test_someone_who_did_not_rank_loses_nothing_by_it():
    items = named(12)
    graph = ranking(items)
    graph = with_lists(graph, {" ANN": ranking(items), "Zed": ranking(items)})
    result = fairposet.solve(graph, ["Ann", "Bo", "Cy"])
    assert set(map(len, result.allocation.values())) == {4}
    assert result.guarantees.rank_score_gap == 0
    assert result.guarantees.no_swap is None


def test_leximin_does_not_improve_on_the_default():
    for seed in range(4):
        graph = fairposet.PreferenceGraph(*generate("sparse", 170, seed))
        default, leximin = (
            sorted(fairposet.solve(graph, 4, objective=objective).dissatisfaction.values())
            for objective in ("max", "leximin")
        )
        assert default == leximin


@pytest.mark.parametrize("size", [3, 6, 200])
def test_every_share_has_the_same_chance_of_the_best_item(size):
    graph, draws = ranking(range(size)), 100
    winners = Counter(
        person
        for seed in range(draws)
        for result in [fairposet.solve(graph, ["Ann", "Bo"], shares={"Ann": 2}, seed=seed)]
        for person, bundle in result.allocation.items()
        if 0 in bundle
    )
    assert 0.52 < winners["Ann"] / draws < 0.81


def test_the_listed_order_the_threads_and_the_compiler_change_nothing(monkeypatch):
    rng = random.Random(0)
    items, pairs = brute.random_order(rng, 30, 0.2)
    values = {item: rng.randint(1, 500) for item in items}
    results = []
    for people, threads, pinned in (("abc", 1, "interpreted"), ("cab", 2, "compiled")):
        monkeypatch.setattr(mode, "pinned", pinned)
        graph = fairposet.PreferenceGraph(rng.sample(pairs, len(pairs)), items)
        with varied(BRIEF):
            results.append(fairposet.solve(graph, list(people), values=values, threads=threads))
    assert results[0].allocation == results[1].allocation
    assert results[0].payments == results[1].payments


def test_with_no_time_everything_is_still_handed_out():
    items = named(40)
    graph = fairposet.PreferenceGraph(pairwise(items))
    result = fairposet.solve(graph, 3, values=dict.fromkeys(items, 5), time_limit=0)
    assert not result.unallocated
    assert result.statistics["phases"][-1]["work"] == 0
    assert result.guarantees.total_gap == 5


@pytest.mark.filterwarnings("error")
def test_very_unequal_entitlements_overflow_nothing():
    rng, items = random.Random(0), named(80)
    graphs = {who: ranking(rng.sample(items, 80)) for who in "abcdefgh"}
    with varied(BRIEF):
        result = fairposet.solve(graphs, entitlement={"a": 10**12}, max_items=9)
    assert fairposet.check(graphs, result).valid
