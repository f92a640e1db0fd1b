"""Records made without the solver, so that these tests can state any outcome they need."""

from itertools import combinations, product

from fairposet import PreferenceGraph, Result
from fairposet.question.record import Certificate, Guarantees, Record
from fairposet.question.rules.table import Rules
from fairposet.question.scoring import evaluation, owner_array
from tests import brute
from tests.asking import make_problem

PAIRS = [("piano", "sofa"), ("car", "bike")]
GRAPH = PreferenceGraph(PAIRS)
DIVISION = {"Ann": ["piano"], "Bo": ["car"], "Cy": ["sofa", "bike"]}
AWKWARD_NAMES = [
    "<script>window.injected = 1</script>",
    "<b>vase</b>",
    "[/bold] lamp",
    "=1+1",
    "@SUM(A1)",
    "-minus",
    'say "hi"',
    "back\\slash\\",
    "\\N &amp; co",
    "<r><t>rich</t></r>",
    "007",
    "花瓶",
]


def record(allocation=DIVISION, figures=None, **fields):
    """A proved result with the value 2, unless the arguments say otherwise."""
    figures = [2] * len(allocation) if figures is None else figures
    value = sum(figures) if fields.get("objective") == "sum" else max(figures, default=None)
    defaults = {
        "status": "optimal",
        "objective": "max",
        "value": value,
        "lower_bound": value,
        "proof": "certificate",
        "certificate": Certificate((), value),
        "method": "search",
        "item_count": sum(map(len, allocation.values())) + len(fields.get("unallocated", [])),
        "allocation": allocation,
        "dissatisfaction": dict(zip(allocation, figures, strict=False)),
        "unallocated": [],
    }
    return Record(**(defaults | fields))


def beside(result, graph):
    """The record with the question that it answers about the graph, if there is one."""
    return (
        Result(**vars(result))._beside(graph) if type(result) is Record else result._beside(graph)
    )


def valued(**fields):
    """The usual division with values, of which the bike has none."""
    defaults = {
        "values": {"piano": 1200, "car": 1100, "sofa": 1000},
        "currency": "${}",
        "totals": {"Ann": 1200, "Bo": 1100, "Cy": 1000},
        "payments": [{"from": "Ann", "to": "Cy", "amount": 100}],
        "guarantees": Guarantees(total_gap=200),
    }
    return record(**(defaults | fields))


def unsolved(status, **fields):
    nobody = {agent: [] for agent in DIVISION}
    fields |= {"status": status, "proof": None, "certificate": None}
    return record(nobody, [], unallocated=list(GRAPH.items), **fields)


def dealt(graph, agents):
    """The items handed round in turn: a true but unproved result for a graph of any size."""
    problem = make_problem(graph, agents)
    agent_count = problem.agent_count
    items = list(problem.names.labels)
    allocation = {agent: items[turn::agent_count] for turn, agent in enumerate(problem.agents)}
    figures = list(evaluation(problem, owner_array(problem, allocation)).dissatisfaction.values())
    certificate = Certificate((), 0)
    return record(allocation, figures, status="feasible", lower_bound=0, certificate=certificate)


def shortfall(below, set_aside, agent_count, weights):
    """The sum in the set-aside bound, by its definition."""
    group = agent_count - len(set_aside)
    return sum(
        weights.get(item, 1)
        * max(0, group - sum(item in below[other] for other in below if other not in set_aside))
        for item in below
    )


def by_brute_force(items, pairs, agents, objective="max", weights=None):
    """The optimum for whole-number weights, with the best certificate that there is."""
    weights = weights or {}
    below = brute.down_sets(items, pairs)

    def bundles(owners):
        return {a: [i for i, o in zip(items, owners, strict=True) if o == a] for a in agents}

    def figures(allocation):
        return [brute.missed(below, bundle, weights) for bundle in allocation.values()]

    def best_set(earlier):
        def bound(aside):
            left = shortfall(below, aside, len(agents), weights) - sum(earlier)
            return -(-left // (len(agents) - len(aside) - len(earlier)))

        sets = [s for size in range(len(agents) - len(earlier)) for s in combinations(items, size)]
        return max(sets, key=bound), max(map(bound, sets))

    key = {"max": max, "sum": sum, "leximin": lambda missed: sorted(missed, reverse=True)}[
        objective
    ]
    candidates = map(bundles, product(agents, repeat=len(items)))
    allocation = min(candidates, key=lambda candidate: key(figures(candidate)))
    places = sorted(figures(allocation), reverse=True)
    aside, bound = best_set([])
    if objective == "sum":
        aside, bound = (), shortfall(below, (), len(agents), weights)
    ranks = []
    for place in range(1, len(agents) if objective == "leximin" else 0):
        rank_set, rank_bound = best_set(places[:place])
        if rank_bound < places[place]:
            break
        ranks.append(rank_set)
    return record(
        allocation,
        figures(allocation),
        objective=objective,
        proof="certificate" if bound == (sum if objective == "sum" else max)(places) else "search",
        certificate=Certificate(aside, bound, tuple(ranks)),
        rules=Rules(weights=weights),
    )
