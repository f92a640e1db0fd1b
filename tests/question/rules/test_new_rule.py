"""A rule that keeps no shortcut and compiles to nothing is solved correctly all the same."""

import random

import numpy as np
import pytest

import fairposet
from fairposet.question.rules.rule import Rule
from fairposet.question.rules.sets import Apart
from tests.cases import best_outcome, obeys, outcome, random_case, rule_list, seated


def test_a_rule_is_correct_before_it_is_fast(monkeypatch):
    monkeypatch.setattr(Apart, "compile", Rule.compile)
    monkeypatch.setattr(Apart, "shortcuts", Rule.shortcuts)
    rng = random.Random(3)
    for features in (["give"], ["leximin", "min_items"], ["personal"], ["sum", "shares"]):
        case = random_case(rng, ["apart", *features])
        while len(case.items) < 5 or len(case.agents) < 2 or best_outcome(case) is None:
            case = random_case(rng, ["apart", *features])
        result = fairposet.solve(case.graph, case.agents, **case.options)
        assert obeys(result.allocation, rule_list(**case.options))
        assert (result.status, outcome(case, seated(result))) == ("optimal", best_outcome(case))


def test_solve_refuses_its_own_answer_if_that_breaks_a_rule(monkeypatch):
    monkeypatch.setattr("fairposet.solver.recording.as_listed", lambda *_: np.ones(2, np.int32))
    with pytest.raises(AssertionError, match="broke a rule"):
        fairposet.solve(fairposet.PreferenceGraph(items=["a", "b"]), 2, give={"1": "a"})
