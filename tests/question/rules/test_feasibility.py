"""Whether rules can be met, and which of them clash."""

import random
from unittest.mock import patch

import pytest

import fairposet
from fairposet.question.rules.feasibility import UndecidedError, satisfy
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import obeys
from fairposet.solver import opening
from fairposet.solver.dealing import clash
from tests.asking import make_problem
from tests.cases import OPTIONS, random_case, within_rules


def lone_items(count):
    return fairposet.PreferenceGraph(items=range(count))


def test_satisfy_agrees_with_brute_force():
    rng, seen = random.Random(1), set()
    for _ in range(500):
        case = random_case(rng, ["min_items", *(name for name in OPTIONS if rng.random() < 0.45)])
        options = {name: value for name, value in case.options.items() if name != "objective"}
        problem = make_problem(case.graph, case.agents, rules=make_rules(**options))
        holder = satisfy(problem.constraints)
        seen.add(holder is None)
        assert (holder is not None) == any(within_rules(case))
        assert holder is None or obeys(problem, holder)
    assert seen == {True, False}


# Pairs cannot fill an odd number of places, which no flow can see.
ODD_PLACES = {"together": [[2 * n, 2 * n + 1] for n in range(8)], "min_items": 5, "max_items": 5}


def test_satisfy_stops_at_its_limit():
    problem = make_problem(lone_items(16), 3, rules=make_rules(**ODD_PLACES))
    with pytest.raises(UndecidedError):
        satisfy(problem.constraints, 500)


def test_cp_sat_decides_what_branch_and_bound_leaves_open():
    with patch.object(opening, "_STEPS_BEFORE_CP_SAT", 0), patch.object(clash, "_MOST_WORK", 0):
        assert fairposet.solve(lone_items(16), 3, **ODD_PLACES).status == "infeasible"
        triples_and_pairs = [[0, 1, 2], [3, 4, 5], [6, 7], [8, 9], [10, 11]]
        result = fairposet.solve(lone_items(12), 2, together=triples_and_pairs, min_items=6)
        assert [len(bundle) for bundle in result.allocation.values()] == [6, 6]


def test_with_no_time_to_tell_the_status_is_unknown():
    with patch.object(opening, "_STEPS_BEFORE_CP_SAT", 0):
        result = fairposet.solve(lone_items(16), 3, time_limit=0, at_most=20, **ODD_PLACES)
    assert (result.status, result.answer, result.value) == ("unknown", "unknown", None)
    assert fairposet.check(lone_items(16), result.to_dict())


def test_a_small_clash_is_found_behind_thousands_of_larger_ones():
    give = [("1", item) for item in range(2000)]
    with patch.object(clash, "_MOST_WORK", 60_000):
        result = fairposet.solve(lone_items(3000), 2, give=give, forbid=[("1", 777)], max_items=9)
    assert result.conflict.as_flags() == ["--give 1=777", "--forbid 1=777"]
