"""The count of totals, payments and guarantees, on any allocation."""

import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import fairposet
from fairposet.checking.assessment import assess
from fairposet.checking.claims import recount_claims
from fairposet.checking.payments import balances, transfers
from fairposet.question.aims import Aims
from fairposet.question.rules.table import make_rules
from fairposet.question.scoring import owner_array
from tests import cases
from tests.asking import make_problem
from tests.solver.choosing import reference
from tests.solver.choosing.drawing import larger_case, random_question, ranking


@pytest.mark.parametrize("seed", range(150))
def test_guarantees_equal_their_definitions(seed):
    rng = random.Random(seed)
    features = ["personal", *rng.sample(["forbid", "apart"], 1)] if seed % 2 else []
    case = larger_case(rng, rng.randint(8, 10), rng.randint(2, 3), features)
    objective, rules = case.options.pop("objective"), cases.rule_list(**case.options)
    problem = make_problem(case.graph, case.agents, objective, make_rules(**case.options))
    holder = {item: rng.choice([*case.agents * 3, None]) for item in case.items}
    allocation = {who: [item for item in holder if holder[item] == who] for who in case.agents}
    found = assess(problem, Aims(problem), owner_array(problem, allocation))
    if features:
        bundles = {(person, 0): bundle for person, bundle in allocation.items()}
        assert found.guarantees.envy_free_up_to_one != reference.has_envy(case.below, bundles)
        if cases.obeys(allocation, rules):
            assert found.guarantees.no_swap != reference.has_wanted_swap(
                case.below, allocation, rules
            )
        return
    below = case.below[case.agents[0]]
    scores = [reference.rank_score(below, bundle) for bundle in allocation.values()]
    assert found.guarantees.unbeaten != reference.is_anyone_beaten(below, allocation.values())
    assert found.guarantees.rank_score_gap == max(scores) - min(scores)


@pytest.mark.parametrize("seed", range(40))
def test_a_count_never_calls_a_gap_smallest_or_moves_fewest_wrongly(seed):
    rng = random.Random(seed)
    case, arguments, aims = random_question(
        rng, rng.sample(["shares", "give", "forbid", "max_items"], 2), ["values", "keep"]
    )
    objective = case.options.pop("objective")
    problem = make_problem(case.graph, case.agents, objective, make_rules(**case.options))
    counted = Aims(problem, arguments["values"], None, None, arguments["keep"])
    everything = [cases.by_person(case, bundles) for bundles in cases.within_rules(case)]
    whole = [one for one in everything if sum(map(len, one.values())) == len(case.items)]

    def gap(allocation):
        return reference.total_gap(aims["values"], allocation, case.options.get("shares", {}))

    fewest = min((reference.moves(aims["kept"], one) for one in everything), default=0)
    smallest = min(map(gap, whole), default=0)
    for allocation in rng.sample(everything, min(15, len(everything))):
        found = assess(problem, counted, owner_array(problem, allocation))
        assert len(found.moved) == reference.moves(aims["kept"], allocation)
        assert not found.guarantees.fewest_moves or len(found.moved) == fewest
        assert not found.guarantees.total_gap_is_smallest or gap(allocation) in (0, smallest)


def most_circles(amounts):
    """By brute force: the most groups that each add up to nothing."""
    if not amounts:
        return 0
    rest = range(1, len(amounts))
    return 1 + max(
        most_circles([amounts[at] for at in rest if at not in others])
        for count in range(len(amounts))
        for others in combinations(rest, count)
        if amounts[0] + sum(amounts[at] for at in others) == 0
    )


@pytest.mark.parametrize("seed", range(40))
def test_payments_even_out_by_share_and_are_fewest(seed):
    rng = random.Random(seed)
    shares = [rng.choice([1, 1, 2]) for _ in range(rng.choice([2, 5, 7, 8, 30]))]
    totals = [rng.randint(0, 20) for _ in shares]
    owed = balances(totals, shares)
    after, paid = list(totals), transfers(owed)
    for payer, payee, amount in paid:
        after[payer] -= amount
        after[payee] += amount
    for total, share in zip(after, shares, strict=True):
        assert abs(total - Fraction(sum(totals) * share, sum(shares))) < 1
    assert len(paid) < len(shares)
    if len(shares) <= 8:
        assert len(paid) == len(shares) - most_circles(owed)


def test_payments_are_in_cents():
    result = fairposet.solve(ranking(["a", "b", "c"]), 3, values={"a": 100})
    assert sorted(payment["amount"] for payment in result.payments) == [Decimal("33.33")] * 2


@pytest.mark.parametrize(
    ("people", "options", "expected"),
    [(3, {}, True), (5, {}, True), (2, {}, False), (3, {"give": {"1": "a"}}, False)],
)
def test_one_item_each_is_a_lottery(people, options, expected):
    result = fairposet.solve(ranking(["a", "b", "c"]), people, **options)
    assert result.guarantees.lottery is expected


def test_false_claims_are_refuted_and_unproved_ones_named():
    graph = ranking(["a", "b", "c", "d"])
    values, kept = {"a": 10, "b": 9, "c": 8, "d": 1}, {"Ann": ["a", "b"]}
    result = fairposet.solve(graph, ["Ann", "Bo"], values=values, keep=kept)
    question = result._asked
    owner = owner_array(question.problem, result.allocation)
    wrong, unconfirmed = recount_claims(question, result, owner)
    assert (wrong, len(unconfirmed)) == ([], 2)
    claimed = result.guarantees
    for change in (
        {"totals": {**result.totals, "Ann": 1}},
        {"payments": []},
        {"payments": [{"from": "Ann", "to": "Zed", "amount": 1}]},
        {"moved": []},
        {"guarantees": replace(claimed, total_gap=0)},
        {"guarantees": replace(claimed, rank_score_gap=99)},
        {"guarantees": replace(claimed, lottery=True)},
        {"guarantees": replace(claimed, no_swap=True)},
    ):
        assert recount_claims(question, replace(result, **change), owner)[0], change
    beaten = np.array([0, 1, 0, 1], np.int32)
    assert "it is not true that nobody is beaten" in recount_claims(question, result, beaten)[0]
