"""Choosing a method, refusing one, and stopping one."""

import random
from itertools import pairwise, product

import numpy as np
import pytest

from benchmarks.instances import generate
from fairposet import InputError, PreferenceGraph
from fairposet.question.orders.graph import graph_from_ranks
from fairposet.question.scoring import score
from fairposet.solver.clock import Clock, OutOfTimeError
from fairposet.solver.paper import independent_modules
from fairposet.solver.paper.registry import solve_if_affordable, solve_if_quick, solve_with
from tests import brute
from tests.asking import applicable_methods, make_problem
from tests.solver.paper.members import member


def problem_of(text, agents):
    """Each word is a chain of one-letter items."""
    pairs = [pair for word in text.split() for pair in pairwise(word)]
    return make_problem(PreferenceGraph(pairs, list(text.replace(" ", ""))), agents)


def generated(family, size, agents, parts=None):
    return make_problem(PreferenceGraph(*generate(family, size, parts=parts)), agents)


def table(rows, agents):
    return make_problem(graph_from_ranks(range(len(rows)), np.array(rows)), agents)


@pytest.mark.parametrize(
    ("text", "agents", "method"),
    [
        ("ac bc bd ed", 2, "two-agents"),
        ("ab cd ef gh i", 3, "matching"),
        ("ab ac de f", 3, "out-stars"),
        ("abc ac def ghi", 3, "paths"),
        ("abc def ae", 3, "width-two"),
        ("abc ad ae", 3, None),
        ("ac bc bd ed", 3, None),
    ],
)
def test_auto_takes_the_near_linear_method_that_applies(text, agents, method):
    chosen = solve_if_quick(problem_of(text, agents), Clock())
    assert (chosen and chosen[0]) == method


@pytest.mark.parametrize("method", ["two-agents", "width-two", "matching", "out-stars", "paths"])
def test_cheap_rejections_lose_no_member(method):
    rng = random.Random(method)
    for _ in range(40):
        items, pairs, agents = member(rng, method, rng.randint(1, 9), 3)
        problem = make_problem(PreferenceGraph(pairs, items), agents)
        _, owner = solve_if_quick(problem, Clock())
        assert score(problem, owner).max() == brute.optimum(items, pairs, agents)


def test_exponential_methods_run_unasked_only_on_small_work(compiled):
    assert solve_if_affordable(generated("forest", 60, 3), Clock())[0] == "out-forest"
    assert solve_if_affordable(generated("modular", 60, 3), Clock())[0] in ("modules", "out-forest")
    assert solve_if_affordable(generated("forest", 600, 8), Clock()) is None
    assert solve_if_affordable(generated("sparse", 600, 3), Clock()) is None


@pytest.mark.parametrize(
    ("method", "text", "complaint"),
    [
        ("two-agents", "ab c", "the number of people is 3"),
        ("width-two", "ax bx cx", "none of 'a', 'b' and 'c' is better"),
        ("matching", "ab ac", "'a' is better than both 'b' and 'c'"),
        ("out-stars", "abc", "'a' > 'b' > 'c' is a chain"),
        ("out-forest", "ac bc", "'c' is worse than both 'a' and 'b'"),
        ("paths", "a b c d", "'a', 'b', 'c' and 'd' each start a path"),
        ("paths", "abc de fgh", "the path from 'd' has length 2"),
        ("out-stars", "{}\x1b", "'{' > '}' > '\\\\x1b'"),
    ],
)
def test_the_wrong_class_is_refused_with_its_items(method, text, complaint):
    with pytest.raises(InputError, match=f"{method} needs .*{complaint}"):
        solve_with(method, problem_of(text, 3), Clock())


@pytest.mark.parametrize("method", ["modules", "independent-modules"])
def test_many_modules_are_refused(method, compiled):
    with pytest.raises(InputError, match=r"modules, such as those of 'i\d+'"):
        solve_with(method, generated("sparse", 3000, 3), Clock())


@pytest.mark.parametrize("method", ["out-forest", "modules", "independent-modules"])
def test_work_that_would_explode_is_refused_and_not_offered(method, compiled):
    problem = generated("forest", 400, 12)
    assert method not in applicable_methods(problem.order, 12)
    with pytest.raises(InputError, match="would take too long"):
        solve_with(method, problem, Clock())


class Countdown(Clock):
    """Expires at its nth look, so that a test can stop a method midway without timing it."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def remaining(self):
        self.looks -= 1
        return self.looks


@pytest.mark.parametrize("method", ["out-forest", "modules", "independent-modules"])
def test_exponential_methods_stop_when_time_is_up(method):
    with pytest.raises(OutOfTimeError):
        solve_with(method, problem_of("abc ad ef eg hi", 3), Countdown(4))


def test_the_integer_program_runs_in_a_process_of_its_own():
    problem = problem_of("ac ad bc bd", 3)
    assert score(problem, solve_with("independent-modules", problem, Clock())).max() == 2


def test_classes_are_recognised_in_tables():
    problem = table([[3, 3], [2, 1], [1, 2], [0, 0]], 3)
    method, owner = solve_if_quick(problem, Clock())
    assert (method, score(problem, owner).max()) == ("width-two", 2)


def test_a_large_table_is_never_compared_in_full(compiled):
    rows = np.random.default_rng(0).integers(1000, size=(21_000, 3))
    pair, trio = table(rows, 2), table(rows, 3)
    _, owner = solve_if_quick(pair, Clock())
    assert score(pair, owner).max() == -(-len(pair.order.top(1)) // 2)
    assert solve_if_quick(trio, Clock()) is None
    assert solve_if_affordable(trio, Clock()) is None
    assert applicable_methods(trio.order, None) == ["two-agents"]
    assert "dag" not in vars(pair.order) | vars(trio.order)


def test_a_solver_that_fails_is_an_error_only_when_it_was_asked_for(monkeypatch):
    monkeypatch.setattr(independent_modules, "_PROGRAM", "no_such_solver")
    # So many agents leave the integer program as the only method.
    problem = make_problem(PreferenceGraph(product("ab", range(1200))), 1100)
    with pytest.raises(InputError, match="integer program failed"):
        solve_with("independent-modules", problem, Clock())
    assert solve_if_affordable(problem, Clock()) is None
