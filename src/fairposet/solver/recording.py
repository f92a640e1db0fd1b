"""A chosen allocation, or the lack of one, as the fields of a record, checked by the scorer."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from fairposet.checking.assessment import Assessment, assess, is_drawn
from fairposet.common.figures import Figure
from fairposet.native.arrays import Ints, Longs
from fairposet.question.aims import Aims
from fairposet.question.orders.dag import group_by_key
from fairposet.question.problem import Problem
from fairposet.question.question import Question
from fairposet.question.record import Answer
from fairposet.question.rules.table import Rules
from fairposet.question.scoring import (
    as_listed,
    broken_rules,
    dissatisfactions,
    objective_value,
    outcome,
    score,
)
from fairposet.solver.choosing.brief import Choice
from fairposet.solver.state import RunState

# Nobody reads through longer lists.
_MOST_ITEMS_READ = 150


def finished_fields(
    question: Question, state: RunState, aims: Aims, choice: Choice
) -> dict[str, Any]:
    """All but the question is about the problem after the draw."""
    problem, drawn = question.problem, question.drawn
    owner = as_listed(problem, drawn, choice.owner)
    missed = score(problem, owner)
    reached = outcome(problem.objective, missed)
    if broken := broken_rules(problem, owner, repr, repr):
        raise AssertionError(f"the solver broke a rule: {broken[0]}")
    if state.best and reached > state.best:
        raise AssertionError("the chosen division is worse than the incumbent")
    state.bounds.withdraw_above(reached)
    floor = state.floor
    return dict(
        **allocation_fields(problem, owner, missed),
        **_as_listed(problem, assess(drawn, aims, choice.owner), choice).fields(),
        status="optimal" if reached == floor else "feasible",
        lower_bound=problem.unit.figure(floor[0]),
        proof=state.proof,
        certificate=state.bounds.certificate(reached),
        method=state.method,
        answer=answer_to(reached[0], floor[0], state.at_most),
        drawn=is_drawn(drawn, aims),
    )


def _as_listed(problem: Problem, found: Assessment, choice: Choice) -> Assessment:
    """The assessment with people in the listed order, and with what the chooser proved."""
    if found.totals:
        is_smallest = found.guarantees.total_gap_is_smallest or choice.has_least_gap
        found = found._replace(
            totals={person: found.totals[person] for person in problem.people},
            guarantees=replace(found.guarantees, total_gap_is_smallest=is_smallest),
        )
    if found.moved and choice.has_fewest_moves:
        found = found._replace(guarantees=replace(found.guarantees, fewest_moves=True))
    if found.moved:
        found.moved.sort(key=lambda move: problem.names.ids[move["item"]])
    return found


def no_allocation_fields(question: Question, method: str, clash: Rules | None) -> dict[str, Any]:
    """Infeasible if there are rules that clash, and otherwise unknown."""
    problem = question.problem
    return {
        **dict.fromkeys(("value", "lower_bound", "proof", "certificate")),
        "status": "unknown" if clash is None else "infeasible",
        "method": "search" if method == "auto" else method,
        "allocation": {person: [] for person in question.people},
        "dissatisfaction": {},
        "unallocated": problem.names.of(problem.stock.things),
        "conflict": clash,
        "answer": None if question.at_most is None else "unknown" if clash is None else "no",
        "drawn": False,
    }


def allocation_fields(problem: Problem, owner: Ints, missed: Longs) -> dict[str, Any]:
    """The fields of a record that follow from who holds what, and its score."""
    unallocated, *held = _listed(problem, problem.holders(owner), len(problem.people))
    if problem.stock.extra:
        taken = set(chain(*held))
        unallocated = [item for item in dict.fromkeys(unallocated) if item not in taken]
    bundles: dict[Hashable, list[list[Hashable]]] = {}
    if problem.has_shares:
        seats = _listed(problem, owner, problem.agent_count)[1:]
        for person, bundle in zip(problem.person.tolist(), seats, strict=True):
            if problem.constraints.shares[person] > 1:
                bundles.setdefault(problem.people[person], []).append(bundle)
    return {
        "value": problem.unit.figure(objective_value(problem.objective, missed)),
        "allocation": dict(zip(problem.people, held, strict=True)),
        "bundles": bundles,
        "dissatisfaction": dissatisfactions(problem, missed),
        "unallocated": unallocated,
    }


def answer_to(value: Figure, lower_bound: Figure, at_most: Figure | None) -> Answer | None:
    """Whether the value can be at most `at_most`. All three are in the same units."""
    if at_most is None:
        return None
    if value <= at_most:
        return "yes"
    return "no" if lower_bound > at_most else "unknown"


def _listed(problem: Problem, holder: Ints, count: int) -> list[list[Hashable]]:
    """Nobody's items and then each holder's, with no item after one that its holder finds worse."""
    listing = _listing_order(problem)
    start, items = group_by_key(holder[listing] + 1, listing, count + 1)
    ends = start.tolist()
    for index in range(count if problem.own else 0):
        if len(held := items[ends[index + 1] : ends[index + 2]]) > 1:
            own = problem.relation(index).items
            ranked = own[holder[own] == index]
            held[:] = np.concatenate((ranked, held[~np.isin(held, ranked)]))
    names = problem.names.of(items)
    return [names[ends[index] : ends[index + 1]] for index in range(count + 1)]


def _listing_order(problem: Problem) -> Ints:
    """Items that nothing is compared with stand at the top of the order, but read better last."""
    if problem.order is None or problem.size > _MOST_ITEMS_READ:
        return np.arange(problem.size, dtype=np.int32)
    network = problem.order.network
    arcs = np.diff(network.dag.parent_start) + np.diff(network.dag.child_start)
    return np.argsort(arcs[network.node] == 0, kind="stable").astype(np.int32)
