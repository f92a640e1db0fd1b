"""The local searches, forced onto the paths that only large inputs take by themselves."""

import random

import pytest

import fairposet
from benchmarks.instances import generate
from fairposet import PreferenceGraph
from fairposet.native.policy import mode
from fairposet.question import scoring
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import outcome, score
from fairposet.question.traits import traits_of
from fairposet.solver import parameters
from fairposet.solver.clock import Clock
from fairposet.solver.opening import Opening
from fairposet.solver.reduction import core
from fairposet.solver.search.goals import Found, Target
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.portfolio import Portfolio
from tests import brute
from tests.asking import make_problem
from tests.cases import OPTIONS, best_outcome, obeys, random_case, rule_list

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture
def always_threaded(tune):
    tune(
        {
            "search.worth_a_thread": 0,
            "search.least_work_alone": 0,
            "search.doubling_after": (100_000,),
        }
    )


@pytest.fixture(params=["workers", "teams"])
def both_kinds_of_round(request, tune):
    if request.param == "teams":
        tune({"search.most_cells": 0})


@pytest.mark.usefixtures("always_threaded")
def test_threaded_rounds_alone_reach_the_optimum_under_any_rules():
    rng, searched = random.Random(1), 0
    for _ in range(150):
        case = random_case(rng, [option for option in OPTIONS if rng.random() < 0.35])
        options = dict(case.options)
        objective = options.pop("objective")
        problem = make_problem(case.graph, case.agents, objective, make_rules(**options))
        with Opening(Clock()) as opening:
            owner = opening.allocation(problem)
        # The searches keep a group in one seat, though a person may spread it over several.
        may_spread = problem.has_shares and problem.constraints.groups
        if problem.agent_count < 2 or owner is None or may_spread:
            continue
        best = list(map(problem.unit.units, best_outcome(case)))
        start = Found(owner, score(problem, owner))
        kits = Kits(core.whole_core(problem, parameters.TUNING))
        search = Portfolio(kits, traits_of(problem), start, 0, threads=2)
        for _ in range(12):
            if outcome(objective, search.best.missed) > best:
                search.advance(Target(best, best, owner[:0]), Clock())
        owner = search.best.owner
        assert scoring.obeys(problem, owner)
        assert search.best.missed.tolist() == score(problem, owner).tolist()
        assert outcome(objective, search.best.missed) == best
        searched += 1
    assert searched > 50


@pytest.mark.usefixtures("always_threaded", "both_kinds_of_round")
@pytest.mark.parametrize("objective", ["max", "sum", "leximin"])
def test_a_proved_result_is_the_same_on_any_number_of_threads(objective):
    for seed in range(3):
        graph = PreferenceGraph(*generate("layered", 1500, seed))
        one, two, five = (
            fairposet.solve(graph, 9, objective=objective, threads=threads, seed=seed)
            for threads in (1, 2, 5)
        )
        assert one.status == "optimal"
        assert one == two == five
        assert fairposet.check(graph, one).optimality_confirmed


def test_the_interpreter_and_machine_code_give_the_same_result(monkeypatch):
    for seed in range(4):
        graph = PreferenceGraph(*generate("layered", 150, seed))
        results = []
        for pinned in ("compiled", "interpreted"):
            monkeypatch.setattr(mode, "pinned", pinned)
            results.append(fairposet.solve(graph, 6, seed=seed))
        assert results[0] == results[1]


def test_a_core_that_leaves_out_too_much_is_widened(monkeypatch):
    widened = []

    widen = core.Core.widened

    def noting(self, short):
        widened.append((closer := widen(self, short)) is not self)
        return closer

    monkeypatch.setattr(core.Core, "widened", noting)
    rng = random.Random(2)
    for _ in range(40):
        items, pairs = brute.random_order(rng, 6, density=0.7)
        below = brute.down_sets(items, pairs)
        forbid = [("Ann", item) for item in rng.sample(items, 4)]
        allowed = (
            allocation
            for allocation in brute.allocations(items, ["Ann", "Bo"])
            if obeys(allocation, rule_list(forbid=forbid))
        )
        least = min(max(brute.missed(below, bundle) for bundle in a.values()) for a in allowed)
        result = fairposet.solve(PreferenceGraph(pairs, items), ["Ann", "Bo"], forbid=forbid)
        assert (result.status, result.value) == ("optimal", least)
    assert any(widened)


@pytest.mark.parametrize("limits", [{}, {"max_items": 4}, {"min_items": 9, "max_items": 11}])
def test_personal_graphs_keep_their_rules_when_restarted_from_prices(limits, tune):
    tune({"search.opening_work": 0, "search.stage_work": 5_000_000})
    agents = ["Ann", "Bo", "Cy", "Di"]
    graphs = {a: PreferenceGraph(*generate("sparse", 40, seed)) for seed, a in enumerate(agents)}
    rules = {"give": [("Ann", "i39"), ("Bo", "i0")], "forbid": [("Cy", "i1")], **limits}
    ours, exact = (fairposet.solve(graphs, method=m, **rules) for m in ("auto", "cp-sat"))
    assert obeys(ours.allocation, rule_list(**rules))
    assert (ours.status, ours.value) == ("optimal", exact.value)
