"""Every kind of argument against brute force: true ones pass, and no false one does."""

import copy
import random
from collections import Counter
from contextlib import suppress
from functools import cache

import pytest

import fairposet
from fairposet import InputError
from fairposet.checking.certificates.kind import limits_of
from fairposet.checking.certificates.kinds import KINDS, certificate_from_json, kind_named, recount
from fairposet.question.record import Certificate
from fairposet.report.proofs.section import _WORDS
from fairposet.report.proofs.words import _reason
from fairposet.report.prose import block_text
from tests import brute, cases
from tests.checking.stranger import Stranger
from tests.checking.support import (
    as_json,
    bids_for,
    complete_edges,
    feasible_cases,
    graph_case,
    problem_of,
    raised,
)


@cache
def arguments():
    """Triples of a case, its best outcome and a true argument about it, of every kind."""
    found = [
        (case, best, argument)
        for case, best, result in feasible_cases()
        for argument in (result.certificate.arguments if result.certificate else ())
    ]
    for case, best, _ in feasible_cases()[:60]:
        if argument := bids_for(problem_of(case)):
            found.append((case, best, argument))
    # Three agents cannot hold four vertices apart, so one edge is missed once more than counted.
    case = graph_case(complete_edges(4), 3)
    return found + [(case, [9], raised(problem_of(case), kind)) for kind in ("crowds", "cliques")]


def proved(case, data):
    problem = problem_of(case)
    certificate = certificate_from_json({"set_aside": [], "bound": 0, "arguments": [data]})
    return [problem.unit.figure(units) for units in recount(problem, certificate).proved]


def test_optima_are_confirmed_under_every_rule_and_objective():
    confirmed = 0
    for case, best, result in feasible_cases():
        report = fairposet.check(case.graph, result.to_dict())
        assert report.valid, report.reasons
        assert cases.outcome(case, cases.seated(result)) == best
        assert report.optimality_confirmed == (result.proof == "certificate")
        confirmed += report.optimality_confirmed
    assert confirmed >= 0.98 * len(feasible_cases())


def test_no_argument_exceeds_the_optimum_and_a_stranger_confirms_each():
    for case, best, argument in arguments():
        data = as_json(argument)
        assert argument.earlier or argument.bound <= proved(case, data)[0]
        assert proved(case, data) <= best
        assert Stranger(case).confirms(data), (case.options, data)
    assert {argument.kind for _, _, argument in arguments()} == set(KINDS)


def test_every_kind_round_trips_and_has_words():
    for case, _, argument in arguments():
        problem = problem_of(case)
        read = certificate_from_json(
            {"set_aside": [], "bound": 0, "arguments": [as_json(argument)]}
        )
        assert read == Certificate((), 0, (), (argument,))
        assert type(argument) is kind_named(argument.kind)
        if argument.kind == "set-aside":
            continue
        blocks = _WORDS[argument.kind](problem, limits_of(problem, argument), argument)
        text = " ".join(block_text(block, 2000) for block in blocks)
        assert "cannot be done" in text or "at least" in text
        assert "price" not in _reason(argument)


def altered(rng, data):
    """One number, name or list entry changed, anywhere."""
    holder, places = [copy.deepcopy(data)], []
    pending = [holder]
    while pending:
        parent = pending.pop()
        for key in list(parent) if isinstance(parent, dict) else range(len(parent)):
            places += [(parent, key)] if parent is not holder and key != "kind" else []
            pending += [parent[key]] if isinstance(parent[key], dict | list) else []
    parent, key = rng.choice(places)
    if isinstance(parent[key], int):
        parent[key] += rng.choice([-1, 1, 1, 2, 100, -100, 2**62])
    elif isinstance(parent[key], str):
        parent[key] = rng.choice(["Ann", "Bo", "i0", "i1", "v0", "e0_1"])
    elif isinstance(parent, list) and rng.random() < 0.5:
        parent.append(parent[key])
    else:
        del parent[key]
    return holder[0]


def test_an_altered_argument_never_confirms_a_false_claim():
    rng, outcomes = random.Random(1), Counter()
    for case, best, argument in arguments():
        data = as_json(argument)
        place = len(argument.earlier)
        data["bound"] = best[place] + problem_of(case).unit.figure(1)
        for _ in range(6):
            try:
                assert proved(case, data) <= best, (case.options, data)
                outcomes["passed"] += 1
            except InputError:
                outcomes["refused"] += 1
            data = altered(rng, data) if len(data) > 1 else data
    assert outcomes["refused"] > 5 * outcomes["passed"] > 0


def test_an_argument_moved_to_an_easier_problem_confirms_no_more_than_its_optimum():
    rng, easier = random.Random(2), 0
    for case, best, argument in rng.sample(arguments()[:-2], 60):
        rules = sorted(set(case.options) - {"objective", "weights", "shares"})
        options = {key: rule for key, rule in case.options.items() if key not in rules[:1]}
        other = cases.Case(case.items, case.agents, case.graph, case.below, options)
        least = cases.best_outcome(other)
        easier += least < best
        with suppress(InputError):
            assert proved(other, as_json(argument)) <= least
    assert easier > 15


@pytest.mark.parametrize("kind", ["cliques", "crowds"])
def test_a_raised_count_never_exceeds_the_optimum_of_a_hidden_graph(kind):
    rng, found = random.Random(3), 0
    for _ in range(40):
        edges = [edge for edge in complete_edges(6) if rng.random() < 0.75]
        case = graph_case(edges, 3)
        if argument := raised(problem_of(case), kind):
            colourings = brute.product(range(3), repeat=6)
            clashes = min(sum(colour[a] == colour[b] for a, b in edges) for colour in colourings)
            vertices = len(case.items) - len(edges)
            assert proved(case, as_json(argument))[0] == argument.bound <= 2 * vertices + clashes
            assert Stranger(case).confirms(as_json(argument))
            found += 1
    assert found > 15


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda data: data["cliques"][0]["witnesses"].pop(), "no witness for"),
        (lambda data: data["cliques"][0]["items"].pop(), "too small"),
        (lambda data: data["cliques"].append(data["cliques"][0]), "an item twice"),
    ],
)
def test_a_flawed_clique_is_named(change, reason):
    case, _, argument = arguments()[-1]
    change(data := as_json(argument))
    with pytest.raises(InputError, match=reason):
        proved(case, data)


def test_a_split_among_people_who_differ_is_refused():
    case = graph_case([(0, 1)], 2, objective="max", forbid=[("Ann", "v1")])
    seats = [{"agent": person, "share": 1} for person in case.agents]
    leaf = {"prices": {}, "costs": {"Ann": [1]}}
    data = {"kind": "branching", "bound": 1, "steps": [{"item": "v0", "seats": seats}, leaf, leaf]}
    with pytest.raises(InputError, match="not alike"):
        proved(case, data)
