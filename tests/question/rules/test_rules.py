"""Objectives, rules, weights and personal graphs, alone and combined, against brute force."""

import random
from itertools import combinations

import pytest

import fairposet
from tests import brute
from tests.cases import (
    OPTIONS,
    best_outcome,
    figures,
    obeys,
    outcome,
    random_case,
    rule_list,
    seated,
)


def assert_solved(case, **extra):
    rules = rule_list(**case.options)
    everything = list(brute.allocations(case.items, case.agents))
    best = best_outcome(case)
    result = fairposet.solve(case.graph, case.agents, **case.options, **extra)
    verdict = fairposet.check(case.graph, result.to_dict())
    assert verdict, verdict.reasons
    if best is None:
        assert (result.status, result.value) == ("infeasible", None)
        clash = rule_list(**vars(result.conflict))
        assert not any(obeys(allocation, clash) for allocation in everything)
        for fewer in combinations(rules, len(clash) - 1):
            assert any(obeys(allocation, fewer) for allocation in everything)
        return result
    assert obeys(result.allocation, rules)
    assert result.dissatisfaction == figures(case, seated(result))
    if "at_most" in extra:
        assert result.answer == ("yes" if best[0] <= extra["at_most"] else "no")
        return result
    assert (result.status, outcome(case, seated(result))) == ("optimal", best)
    assert verdict.optimality_confirmed or result.proof != "certificate"
    weights = case.options.get("weights")
    for (agent, _), bundle in seated(result).items():
        held, below = result.allocation[agent], case.below[agent]
        for item in bundle if extra.get("minimal") else ():
            less = [other for other in bundle if other != item]
            counts = brute.missed(below, less, weights) > brute.missed(below, bundle, weights)
            fewer = result.allocation | {agent: [other for other in held if other != item]}
            assert counts or not obeys(fewer, rules)
        for item in () if extra.get("minimal") else result.unallocated:
            assert not obeys(result.allocation | {agent: [*held, item]}, rules)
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
