"""Small cases with known optima, and arguments about them from each finder."""

import random
from functools import cache
from itertools import combinations

import fairposet
from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import Kind
from fairposet.checking.certificates.kinds import certificate_to_json
from fairposet.question.record import Certificate
from fairposet.question.rules.table import make_rules
from fairposet.solver.bounds.raising import raised_counts
from fairposet.solver.bounds.relaxation import Relaxation
from fairposet.solver.bounds.set_aside import Ladder
from fairposet.solver.reduction.core import shallow_core
from tests import brute, cases
from tests.asking import make_problem


def problem_of(case):
    rules = {name: rule for name, rule in case.options.items() if name != "objective"}
    return make_problem(case.graph, case.agents, case.options["objective"], make_rules(**rules))


def solved(case):
    return fairposet.solve(case.graph, case.agents, **case.options)


def as_json(argument):
    return certificate_to_json(Certificate((), 0, (), (argument,)))["arguments"][0]


@cache
def feasible_cases(count=200):
    """Each with its best outcome by brute force, and the solver's result."""
    rng, found = random.Random(13), []
    while len(found) < count:
        case = cases.random_case(rng, rng.sample(cases.OPTIONS, rng.randint(1, 4)))
        if (result := solved(case)).value is not None:
            found.append((case, cases.best_outcome(case), result))
    return found


def graph_case(edges, agents, **options):
    """An item for each vertex, above an item for each of its edges."""
    pairs = [(f"v{end}", f"e{a}_{b}") for a, b in edges for end in (a, b)]
    items = list(dict.fromkeys(item for pair in pairs for item in pair))
    people = ["Ann", "Bo", "Cy", "Di"][:agents]
    below = dict.fromkeys(people, brute.down_sets(items, pairs))
    graph = fairposet.PreferenceGraph(pairs, items)
    return cases.Case(items, people, graph, below, {"objective": "sum"} | options)


def complete_edges(size):
    return list(combinations(range(size), 2))


def raised(problem, kind):
    ladder = Ladder(shallow_core(problem))
    counted = int(ladder.totals[0]) if problem.objective == "sum" else ladder.best_step()[1]
    steps = raised_counts(kind, ladder, [], counted, 10**9)
    return [None, *(step for step in steps if isinstance(step, Kind))][-1]


def bids_for(problem, steps=40):
    relaxation, argument = Relaxation(Case(problem)), None
    for _, step in zip(range(steps), relaxation.bounds(), strict=False):
        if isinstance(step, tuple):
            argument = relaxation.argument(*step)
    return argument
