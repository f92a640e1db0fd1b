"""The rows, the greedy and the no-waste pass against the definition, under every rule."""

import random

import numpy as np
import pytest

import fairposet
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import obeys, score
from fairposet.solver.clock import Clock
from fairposet.solver.dealing.waste import without_spares, without_waste
from fairposet.solver.parameters import TUNING
from fairposet.solver.reduction.core import shallow_core, whole_core
from fairposet.solver.reduction.rows import make_rows, missed_in_rows
from fairposet.solver.search.greedy import greedy
from tests import cases
from tests.asking import make_problem, varied
from tests.question import forms

PEOPLE = ["Ann", "Bo", "Cy"]
SHARE_EVERY_ROW = {
    "reduction.unshared_members": 0,
    "reduction.unshared_length": 0,
    "reduction.unshared_per_agent": 0,
}


@pytest.fixture(autouse=True)
def forms_as_given(monkeypatch):
    """Otherwise no small order would stay a set of points."""
    monkeypatch.setattr("fairposet.question.orders.graph.MOST_CANONICAL_ITEMS", 0)


def random_problem(rng, *, personal=False, ruled=True):
    def graph():
        order = forms.random_classes(rng, rng.randint(2, 9), rng.choice([[1], [1, 2], [1, 3, 14]]))
        return rng.choice(forms.FORMS[2:])(rng, *order)

    preferences = {person: graph() for person in PEOPLE} if personal else graph()
    items = list((preferences["Ann"] if personal else preferences).items)
    rules = {"weights": {item: rng.choice([0, 0, 1, 5]) for item in items}}
    if ruled:
        rules |= {
            "give": [(rng.choice(PEOPLE), rng.choice(items))],
            "forbid": [(rng.choice(PEOPLE), rng.choice(items)) for _ in range(3)],
            "together": [rng.sample(items, 2) for _ in range(2)],
            "apart": [rng.sample(items, min(3, len(items))) for _ in range(2)],
            "max_items": {"Bo": rng.randint(0, 3), None: rng.randint(2, 9)},
            "shares": {"Ann": 2},
        }
    chosen = {name: rule for name, rule in rules.items() if rng.random() < 0.5}
    return make_problem(preferences, PEOPLE, "max", make_rules(**chosen))


def random_owner(rng, problem):
    """An allocation within the rules, or None if the promises alone break them."""
    owner = problem.constraints.promised_to.copy()
    if not obeys(problem, owner):
        return None
    kits = [*problem.constraints.groups, *((item,) for item in range(problem.size))]
    for kit in rng.sample(kits, len(kits) * 2 // 3):
        tried = owner.copy()
        tried[list(kit)] = rng.randrange(problem.agent_count)
        owner = tried if obeys(problem, tried) else owner
    return owner


def loses_without(problem, owner, item):
    fewer = owner.copy()
    fewer[item] = NOBODY
    return (score(problem, fewer) > score(problem, owner)).any()


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("personal", [False, True])
@pytest.mark.parametrize("words", [3, 10**6])
def test_the_pass_keeps_the_rules_costs_nobody_and_leaves_no_spare(personal, words, monkeypatch):
    rng = random.Random(words + personal)
    for _ in range(30):
        problem = random_problem(rng, personal=personal)
        if (owner := random_owner(rng, problem)) is None:
            continue
        before, constraints = score(problem, owner), problem.constraints
        is_loose = constraints.promised_to == NOBODY
        is_loose[constraints.group_arrays[1]] = False
        monkeypatch.setattr("fairposet.solver.dealing.waste._MOST_WORDS", words)
        thrifty, _ = without_waste(problem, owner, before)
        bare = without_spares(problem, owner)
        assert (score(problem, thrifty) <= before).all()
        assert (score(problem, bare) <= before).all()
        for after in (thrifty, bare):
            assert obeys(problem, after)
            for item in np.flatnonzero(is_loose & (after != NOBODY))[:8]:
                assert loses_without(problem, after, item)
        # Nobody could take an unheld item of some weight and gain.
        for item in np.flatnonzero(is_loose & (thrifty == NOBODY) & (problem.weights > 0))[:3]:
            for seat in range(problem.agent_count):
                more = thrifty.copy()
                more[item] = seat
                assert not (obeys(problem, more) and loses_without(problem, more, item))


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("words", [0, 40, 10**6])
def test_the_pass_serves_many_agents_and_reports_what_some_miss(words, monkeypatch):
    rng = random.Random(words)
    for _ in range(6):
        order = forms.random_classes(rng, 40, [1, 1, 1, 9])
        problem = make_problem(rng.choice(forms.FORMS[2:])(rng, *order), rng.choice([33, 70]))
        agents = problem.agent_count
        owner = np.array([rng.randrange(-1, agents) for _ in range(problem.size)], np.int32)
        monkeypatch.setattr("fairposet.solver.dealing.waste._MOST_WORDS", words)
        thrifty, short = without_waste(problem, owner, score(problem, owner))
        for item in range(problem.size):
            above = problem.order.covering(np.array([item], np.int32))
            above[item] = False
            coverers = set(thrifty[above].tolist()) - {NOBODY}
            assert thrifty[item] not in coverers
            assert (thrifty[item] == NOBODY) == (len(coverers) == agents)
            assert short[item] == (len(coverers) < agents - 1)


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize(("packing_agents", "personal"), [(1, False), (99, False), (99, True)])
def test_the_greedy_keeps_the_rules_and_counts_what_is_missed(packing_agents, personal):
    rng = random.Random(packing_agents)
    changes = {"reduction.packing_agents": packing_agents, "reduction.packing_excess": 9.0}
    for _ in range(60):
        problem = random_problem(rng, personal=personal)
        if not obeys(problem, problem.constraints.promised_to):
            continue
        core = whole_core(problem, TUNING.varied(changes))
        owner, missed = greedy(core, np.zeros(0, np.int32), 1, Clock())
        assert obeys(problem, core.lift(owner))
        assert missed.tolist() == score(problem, core.lift(owner)).tolist()


def test_a_greedy_out_of_time_still_shares_out_every_item(monkeypatch):
    monkeypatch.setattr("fairposet.solver.search.greedy.work_slice", lambda _: 10)
    graph = fairposet.PreferenceGraph([(top, top + 12) for top in range(12)])
    problem = make_problem(graph, PEOPLE, "max", make_rules(apart=[[0, 1, 2]], max_items=8))
    owner, missed = greedy(whole_core(problem), np.zeros(0, np.int32), 0, Clock(0))
    assert obeys(problem, owner)
    assert np.bincount(owner[:12]).tolist() == [4, 4, 4]
    assert missed.tolist() == score(problem, owner).tolist()


def test_the_greedy_holds_back_enough_for_a_minimum():
    graph = fairposet.PreferenceGraph(items=range(30))
    rules = make_rules(min_items={"Bo": 20}, together=[[0, 1, 2]])
    core = whole_core(make_problem(graph, PEOPLE, "max", rules))
    assert np.bincount(greedy(core, np.zeros(0, np.int32), 0, Clock())[0]).tolist() == [5, 20, 5]


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("personal", [False, True])
def test_rows_never_overstate_what_is_missed_and_widen_until_exact(personal):
    rng, shared = random.Random(5), 0
    for _ in range(30):
        problem = random_problem(rng, personal=personal, ruled=False)
        owner = np.array([rng.randrange(-9, 3) for _ in range(problem.size)], np.int32).clip(-1)
        cores = [
            (whole_core if personal else shallow_core)(problem, TUNING.varied(SHARE_EVERY_ROW))
        ]
        while (wider := cores[-1].widened(np.ones(problem.size, np.bool_))) is not cores[-1]:
            cores.append(wider)
        figures = [missed_in_rows(core.rows, owner[core.items], core.unserved) for core in cores]
        assert all((missed <= score(problem, owner)).all() for missed in figures)
        assert figures[-1].tolist() == score(problem, owner).tolist()
        shared += any(core.shares_rows for core in cores)
    assert shared > 5


def test_items_that_gain_no_weight_are_spare():
    graph = fairposet.PreferenceGraph([("crate", "vase")], ["piano", *"abcd"])
    weights = {"crate": 0, "piano": 1, **dict.fromkeys("abcd", 0)}
    minimal = fairposet.solve(graph, 2, weights=weights, minimal=True)
    assert (minimal.value, sorted(minimal.unallocated)) == (1, list("abcd"))
    whole = fairposet.solve(graph, 2, weights=weights)
    assert sorted(map(len, whole.allocation.values())) == [3, 4]


def test_too_many_items_times_graphs_are_refused_before_a_key_wraps():
    view_start = np.append(np.zeros(1000, np.int32), np.int32(1))
    start, members = np.array([0, 1], np.int32), np.array([2_999_999], np.int32)
    with pytest.raises(fairposet.InputError, match="items times people"):
        make_rows(start, members, np.ones(1, np.int64), view_start, 3_000_000)


@pytest.mark.parametrize("method", ["auto", "search"])
def test_shared_rows_and_hubs_keep_the_optimum(method, compiled, monkeypatch):
    """Every class gets hubs and shares a row, however small."""
    monkeypatch.setattr("fairposet.question.orders.network._LEAST_SAVING", -1000)
    rng = random.Random(method)
    for _ in range(30):
        case = cases.random_case(rng, rng.sample(cases.OPTIONS, rng.randint(1, 3)))
        if isinstance(case.graph, dict):
            case.graph = {person: tied(rng, case, [person]) for person in case.agents}
        else:
            case.graph = tied(rng, case, case.agents)
        with varied(SHARE_EVERY_ROW):
            result = fairposet.solve(
                case.graph, case.agents, method=method, time_limit=10, **case.options
            )
        if (best := cases.best_outcome(case)) is None:
            assert result.status == "infeasible"
        else:
            assert (result.status, cases.outcome(case, cases.seated(result))) == ("optimal", best)
            assert fairposet.check(case.graph, result).valid


def tied(rng, case, people):
    """An order with ties on the case's items, which becomes that of the people."""
    items = forms.shuffled(rng, case.items)
    classes = [tie for tie in (items[:1], items[1:3], items[3:]) if tie]
    rng.shuffle(classes)
    lines = [([a], [b]) for b in range(len(classes)) for a in range(b) if rng.random() < 0.7]
    case.below = case.below | dict.fromkeys(people, forms.down_sets(classes, lines))
    return rng.choice(forms.FORMS[2:])(rng, classes, lines)
