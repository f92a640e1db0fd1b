"""Objectives, rules, weights and personal graphs, alone and combined, against brute force."""

import random
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

import pytest

import fairposet
from tests import brute

OPTIONS = ["sum", "leximin", "give", "forbid", "max_items", "min_items", "weights", "personal"]


@dataclass
class Case:
    items: list
    agents: list
    graph: object
    below: dict
    options: dict


def random_case(rng, features):
    agents = ["Ann", "Bo", "Cy", "Di"][: rng.randint(1, 4)]
    items, pairs = brute.random_order(rng, rng.randint(1, 5 if len(agents) == 4 else 6))
    graph = fairposet.PreferenceGraph(pairs, items)
    below = dict.fromkeys(agents, brute.down_sets(items, pairs))
    if "personal" in features:
        graph = {}
        for agent in agents:
            size = len(items) if agent == "Ann" else rng.randint(0, len(items))
            own, pairs = brute.random_order(rng, size)
            graph[agent] = fairposet.PreferenceGraph(pairs, own)
            below[agent] = brute.down_sets(own, pairs)

    def some_pairs(most):
        return [(rng.choice(agents), rng.choice(items)) for _ in range(rng.randint(1, most))]

    amounts = rng.choice([[0, 1, 2, 7], [2, 4, 30], [Decimal("0.1"), Decimal("0.25"), 3]])
    drawn = {
        "give": some_pairs(3),
        "forbid": some_pairs(8),
        "max_items": rng.randint(0, 3),
        "min_items": rng.choice([1, 1, 2]),
        "weights": {item: rng.choice(amounts) for item in items if rng.random() < 0.8},
    }
    options = {name: value for name, value in drawn.items() if name in features}
    options["objective"] = next((name for name in ("leximin", "sum") if name in features), "max")
    return Case(items, agents, graph, below, options)


def rule_list(give=(), forbid=(), max_items=None, min_items=None, **_):
    counts = [("max_items", max_items), ("min_items", min_items)]
    return [
        *(("give", pair) for pair in set(give)),
        *(("forbid", pair) for pair in set(forbid)),
        *((kind, count) for kind, count in counts if count is not None),
    ]


def obeys(allocation, rules):
    sizes = [len(bundle) for bundle in allocation.values()]
    tests = {
        "give": lambda pair: pair[1] in allocation[pair[0]],
        "forbid": lambda pair: pair[1] not in allocation[pair[0]],
        "max_items": lambda count: max(sizes) <= count,
        "min_items": lambda count: min(sizes) >= count,
    }
    return all(tests[kind](argument) for kind, argument in rules)


def figures(case, allocation):
    weights = case.options.get("weights")
    return {a: brute.missed(case.below[a], allocation[a], weights) for a in case.agents}


def outcome(case, allocation):
    missed = sorted(figures(case, allocation).values(), reverse=True)
    return {"max": missed[:1], "sum": [sum(missed)], "leximin": missed}[case.options["objective"]]


def assert_solved(case, **extra):
    rules = rule_list(**case.options)
    everything = list(brute.allocations(case.items, case.agents))
    allowed = [allocation for allocation in everything if obeys(allocation, rules)]
    result = fairposet.solve(case.graph, case.agents, **case.options, **extra)
    verdict = fairposet.check(case.graph, result.to_dict())
    assert verdict, verdict.reasons
    if not allowed:
        assert (result.status, result.value) == ("infeasible", None)
        clash = rule_list(**vars(result.conflict))
        assert not any(obeys(allocation, clash) for allocation in everything)
        for fewer in combinations(rules, len(clash) - 1):
            assert any(obeys(allocation, fewer) for allocation in everything)
        return result
    best = min(outcome(case, allocation) for allocation in allowed)
    assert obeys(result.allocation, rules)
    assert result.dissatisfaction == figures(case, result.allocation)
    if "at_most" in extra:
        assert result.answer == ("yes" if best[0] <= extra["at_most"] else "no")
        return result
    assert (result.status, outcome(case, result.allocation)) == ("optimal", best)
    assert verdict.optimality_confirmed or result.proof != "certificate"
    for agent, bundle in result.allocation.items():
        if extra.get("minimal"):
            for item in bundle:
                fewer = result.allocation | {agent: [other for other in bundle if other != item]}
                below = case.below[agent]
                counts = brute.missed(below, fewer[agent]) > brute.missed(below, bundle)
                assert counts or not obeys(fewer, rules)
        else:
            for item in result.unallocated:
                assert not obeys(result.allocation | {agent: [*bundle, item]}, rules)
    return result


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("feature", OPTIONS)
def test_each_option_alone(feature):
    rng = random.Random(feature)
    for _ in range(15):
        assert_solved(random_case(rng, [feature]))


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize(
    "extra", [{}, {"minimal": True}, {"at_most": 2}, {"at_most": 0.5}], ids=str
)
def test_random_combinations(extra):
    rng = random.Random(str(extra))
    statuses = set()
    for _ in range(120):
        case = random_case(rng, [option for option in OPTIONS if rng.random() < 0.4])
        statuses.add(assert_solved(case, **extra).status)
    assert {"optimal", "infeasible"} <= statuses


@pytest.mark.usefixtures("compiled")
def test_cp_sat_alone_on_random_combinations():
    rng = random.Random(6)
    for _ in range(30):
        case = random_case(rng, [option for option in OPTIONS if rng.random() < 0.35])
        assert_solved(case, method="cp-sat")
