"""An allocation, or the lack of one, as the record that users get. It proves nothing itself."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from fairposet.common.figures import Figure
from fairposet.native.arrays import Ints, Longs
from fairposet.question.orders.dag import group_by_key
from fairposet.question.problem import Problem
from fairposet.question.record import Answer
from fairposet.question.rules.table import Rules
from fairposet.question.scoring import dissatisfactions, objective_value
from fairposet.solver.clock import Clock
from fairposet.solver.options import Options

# Nobody reads through longer lists.
_MOST_ITEMS_READ = 150


def question_fields(problem: Problem, options: Options) -> dict[str, Any]:
    """The fields of a record that say what was asked."""
    as_given = (
        "at_most",
        "minimal",
        "seed",
        "input",
        "values",
        "currency",
        "within",
        "kept",
        "title",
        "note",
    )
    return {
        "objective": problem.objective,
        "item_count": problem.size,
        "rules": problem.rules,
        **{name: getattr(options, name) for name in as_given},
    }


def no_allocation_fields(problem: Problem, options: Options, clash: Rules | None) -> dict[str, Any]:
    """Infeasible if there are rules that clash, and otherwise unknown."""
    return {
        **dict.fromkeys(("value", "lower_bound", "proof", "certificate")),
        "status": "unknown" if clash is None else "infeasible",
        "method": "search" if options.method == "auto" else options.method,
        "allocation": {person: [] for person in problem.people},
        "dissatisfaction": {},
        "unallocated": problem.names.of(range(problem.size)),
        "conflict": clash,
        "answer": None if options.at_most is None else "unknown" if clash is None else "no",
        "drawn": False,
    }


def allocation_fields(problem: Problem, owner: Ints, missed: Longs) -> dict[str, Any]:
    """The fields of a record that follow from who holds what, and its score."""
    unallocated, *held = _listed(problem, problem.holders(owner), len(problem.people))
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


def statistics(clock: Clock) -> dict[str, Any]:
    clock.phase.close()
    phases = [dict(vars(phase)) for phase in clock.phase.finished]
    return {"seconds": round(clock.elapsed(), 6), "phases": phases}


def _listed(problem: Problem, holder: Ints, count: int) -> list[list[Hashable]]:
    """Nobody's items and then each holder's, with no item after one that its holder finds worse."""
    listing = _listing_order(problem)
    start, items = group_by_key(holder[listing] + 1, listing, count + 1)
    ends = start.tolist()
    for index, view in enumerate(problem.views[:count], 1):
        held = items[ends[index] : ends[index + 1]]
        ranked = view.items[holder[view.items] == index - 1]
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
