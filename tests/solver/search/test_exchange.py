"""Two-agent exchanges, number partitioning and peeling, against their definitions."""

import random
from itertools import product

import numpy as np
import pytest

import fairposet
from benchmarks.instances import generate
from fairposet import PreferenceGraph
from fairposet.native.bits import random_state
from fairposet.native.policy import mode
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import obeys, outcome, score
from fairposet.solver.active_core import ActiveCore
from fairposet.solver.clock import Clock
from fairposet.solver.opening import Opening
from fairposet.solver.reduction.core import whole_core
from fairposet.solver.reduction.rows import missed_in_rows
from fairposet.solver.search.colouring import LEAST_LOSS, Cooling, make_colouring, recolour
from fairposet.solver.search.exchange import Warmth, even_out, open_market
from fairposet.solver.search.goals import Found, Target
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.partition import choose_signs, make_halves
from fairposet.solver.search.peeling import peel, unpeel
from fairposet.solver.search.subproblem import whole_subproblem
from fairposet.solver.search.workers import AnnealingWorker, BreakoutWorker, ExchangeWorker
from fairposet.solver.strengthening import Strengthening
from tests.asking import make_problem, varied

NO_ITEMS = np.zeros(0, np.int32)


def ruled_problem(rng, size=40):
    """Every compiled rule at once, on too many items for brute force."""
    items = [f"i{item}" for item in range(size)]
    some = rng.sample(items, 24)
    rules = {
        "give": [("Ann", some[0])],
        "forbid": [("Bo", item) for item in some[1:5]],
        "together": [some[4:7], some[7:9]],
        "apart": [some[8:12], some[11:14], some[14:18]],
        "max_items": {"Cy": rng.randint(3, 12)},
        "min_items": {"Di": rng.randint(3, 14)},
        "shares": {"Ann": 2},
        "weights": {item: rng.choice([0, 1, 3, 2**50 + 1]) for item in items},
    }
    rules = {name: rule for name, rule in rules.items() if rng.random() < 0.7}
    graph = PreferenceGraph(*generate("sparse", size, rng.randrange(99)))
    objective = rng.choice(["max", "sum", "leximin"])
    problem = make_problem(graph, ["Ann", "Bo", "Cy", "Di"], objective, make_rules(**rules))
    with Opening(Clock()) as opening:
        return problem, Kits(whole_core(problem)), opening.allocation(problem)


def assert_sound(problem, kits, found):
    owner = kits.whole_owner(found.owner[kits.kit_of])
    assert obeys(problem, owner)
    assert found.missed.tolist() == score(problem, owner).tolist()


def test_a_partition_of_a_few_numbers_is_exact_however_large_they_are():
    rng, halves = random.Random(0), make_halves()
    for seed in range(200):
        most = rng.choice([5, 1000, 2**55])
        lead = [rng.randint(-most, most) for _ in range(rng.randint(0, 8))]
        constant, flipped = rng.randint(-most, most), np.zeros(len(lead), np.bool_)
        numbers, total = np.array(lead, np.int64), constant + sum(lead)
        choose_signs(halves, numbers, flipped, len(lead), total, random_state(seed))
        reached = constant + sum(-n if flip else n for n, flip in zip(lead, flipped, strict=True))
        least = min(abs(constant + sum(signed)) for signed in product(*((n, -n) for n in lead)))
        assert abs(reached) == least


@pytest.mark.usefixtures("compiled")
def test_every_search_keeps_every_rule_and_counts_exactly():
    rng, helped = random.Random(1), 0
    for seed in range(40):
        problem, kits, owner = ruled_problem(rng)
        whole, start = whole_subproblem(kits), Found(owner[kits.leader], score(problem, owner))
        zero = [0] * len(outcome(problem.objective, start.missed))
        for worker in (ExchangeWorker, AnnealingWorker, BreakoutWorker):
            found = worker(whole, seed, seed).advance(
                start, Target(zero, zero, NO_ITEMS), 100_000, lambda: False
            )
            assert_sound(problem, kits, found)
        goals = whole.goals(0 * start.missed, zero, NO_ITEMS, found.owner)
        for before in (start.owner, found.owner):
            missed = score(problem, kits.whole_owner(before[kits.kit_of]))
            local = whole.local_agent[before], np.append(missed, 0)
            market = open_market(whole.rows, goals, *local)
            even_out(whole.rows, goals, market, Warmth(), random_state(seed), 10**6)
            after = Found(whole.owners(market.owner), market.missed[:-1])
            assert_sound(problem, kits, after)
            assert after.missed.sum() <= missed.sum()
            assert problem.objective == "sum" or after.missed.max() <= missed.max()
            helped += after.missed.tolist() != missed.tolist()
    assert helped > 10


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("objective", ["max", "sum", "leximin"])
def test_colouring_alone_meets_the_bound(objective, tune):
    tune({"search.kinds": ("colouring",)})
    searched = 0
    for seed, (family, agents) in enumerate(product(("sparse", "layered"), (3, 6, 8, 9))):
        graph = PreferenceGraph(*generate(family, 600, seed))
        together = [["i500", "i599"]] * (seed % 2)
        result = fairposet.solve(graph, agents, objective=objective, together=together)
        assert (result.status, result.proof) == ("optimal", "certificate")
        searched += any(phase["name"] == "search" for phase in result.statistics["phases"])
    assert searched >= 3


@pytest.mark.usefixtures("both_modes")
def test_peeled_items_are_placed_at_no_loss():
    peeled_count = lossy = 0
    for seed, colours in product(range(6), (3, 5, 8)):
        problem = make_problem(PreferenceGraph(*generate("layered", 60, seed)), colours)
        core = whole_core(problem)
        peeled = peel(core.rows, np.ones(core.size, np.bool_), colours)
        start = np.zeros(len(peeled.kept), np.int32)
        state = make_colouring(peeled.rows, peeled.demand, start, colours, 1, random_state(seed))
        recolour(peeled.rows, state, Cooling(5.0, 1.0, 128, 40, 0, 5000), 0, 5000)
        missed = core.unserved.copy()
        owner = unpeel(core.rows, peeled, state.best_colour, missed)
        assert missed.tolist() == score(problem, owner).tolist()
        unavoidable = np.maximum(0, colours - np.diff(core.rows.member_start)).sum()
        assert missed.sum() - unavoidable <= state.counters[LEAST_LOSS]
        peeled_count += len(peeled.removed)
        lossy += state.counters[LEAST_LOSS] > 0
    assert peeled_count > 100
    assert 0 < lossy < 18


def test_a_warm_descent_is_the_same_interpreted_and_compiled(monkeypatch):
    rng, ends = random.Random(2), []
    graph = PreferenceGraph(*generate("sparse", 40, 0))
    weights = {item: rng.choice([1, 3, 20, 500]) for item in graph.items}
    whole = whole_subproblem(Kits(whole_core(make_problem(graph, 5, "max", make_rules(weights)))))
    owner = np.arange(whole.kits.count, dtype=np.int32) % 5
    start = Found(owner, missed_in_rows(whole.rows, owner, whole.kits.unserved))
    for pinned in ("interpreted", "compiled"):
        monkeypatch.setattr(mode, "pinned", pinned)
        worker, target = ExchangeWorker(whole, 1, 2), Target([0], [0], NO_ITEMS)
        ends.append(worker.advance(start, target, 100_000, lambda: False))
    assert ends[0].owner.tolist() == ends[1].owner.tolist()
    assert ends[0].missed.max() < start.missed.max()


def test_a_suggestion_that_widens_the_core_gets_a_new_portfolio(monkeypatch):
    offer, sizes = ActiveCore.offer_whole, set()

    def widening(active, owner, method):
        sizes.add(active.core.size)
        active.core = whole_core(active.state.problem)
        offer(active, owner, method)

    monkeypatch.setattr(ActiveCore, "offer_whole", widening)
    monkeypatch.setattr(Strengthening, "advance", lambda self, *_: [self._state.owner])
    graph, rng = PreferenceGraph(*generate("sparse", 400, 1)), random.Random(1)
    weights = {item: rng.randint(1, 10**6) for item in graph.items}
    with varied({"search.opening_work": 0, "search.stage_work": 100_000}):
        result = fairposet.solve(graph, 7, weights=weights, method="search", time_limit=0.5)
    assert min(sizes) < 400
    assert fairposet.check(graph, result).valid
