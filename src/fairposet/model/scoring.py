"""The one scorer. It sees the whole order and an allocation, and nothing of any solver."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from fairposet.errors import InputError, quoted
from fairposet.figures import Figure
from fairposet.model.dag import Dag
from fairposet.model.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.model.order import ArcOrder, Order
from fairposet.model.problem import NOBODY, Problem
from fairposet.model.record import Objective
from fairposet.native.arrays import Ints, Longs
from fairposet.native.bits import WORD_BITS, count_bits, lowest_bit
from fairposet.native.compiled import compiled


@dataclass(frozen=True)
class Evaluation:
    """The score of an allocation: the objective's value and each agent's dissatisfaction."""

    value: Figure
    dissatisfaction: dict[Hashable, Figure]


def score(problem: Problem, owner: Ints) -> Longs:
    """Each agent's dissatisfaction in whole units, where `owner[v]` holds item v."""
    if problem.order is not None:
        return score_order(problem.order, owner, problem.agent_count, problem.weights)
    missed = np.empty(problem.agent_count, np.int64)
    for agent, (order, items) in enumerate(problem.views):
        alone = np.where(owner[items] == agent, 0, NOBODY).astype(np.int32)
        missed[agent] = score_order(order, alone, 1, problem.weights[items])[0]
    return missed


def score_order(order: Order, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    if isinstance(order, ArcOrder):
        covered = _covered_along_arcs(order.dag, owner, agent_count, weights)
    else:
        covered = _covered_among_points(order.points, owner, agent_count, weights)
    return np.asarray(weights.sum() - covered)


def objective_value(objective: Objective, missed: Longs) -> int:
    return int(missed.sum() if objective == "sum" else missed.max())


def evaluation(problem: Problem, owner: Ints) -> Evaluation:
    missed = score(problem, owner)
    figures = map(problem.unit.figure, missed.tolist())
    return Evaluation(
        problem.unit.figure(objective_value(problem.objective, missed)),
        dict(zip(problem.agents, figures, strict=True)),
    )


def owner_array(problem: Problem, allocation: Mapping[Hashable, Iterable[Hashable]]) -> Ints:
    """Who holds each item. An unknown item, or one given twice, is an error."""
    owner = np.full(problem.size, NOBODY, np.int32)
    for agent, person in enumerate(problem.agents):
        bundle = allocation.get(person, ())
        place = f"the bundle of {quoted(person)}"
        if isinstance(bundle, str | bytes) or not isinstance(bundle, Iterable):
            raise InputError(f"{place} must be a list of items, not {quoted(bundle)}")
        for item in bundle:
            item_id = problem.names.require(item, place)
            if owner[item_id] != NOBODY:
                first = quoted(problem.agents[owner[item_id]])
                raise InputError(
                    f"{quoted(item)} is given twice, to {first} and to {quoted(person)}; "
                    "an item has one owner"
                )
            owner[item_id] = agent
    return owner


def broken_rules(
    problem: Problem,
    owner: Ints,
    person_name: Callable[[Hashable], str],
    item_name: Callable[[Hashable], str],
) -> list[str]:
    """One sentence for each rule that the allocation breaks."""
    give, forbid = problem.give, problem.forbid
    broken = [
        f"{person_name(problem.agents[agent])} {verb} {item_name(problem.names[item])}, but {fact}"
        for verb, fact, pairs in (
            ("must get", "does not", give[owner[give[:, 1]] != give[:, 0]]),
            ("must not get", "does", forbid[owner[forbid[:, 1]] == forbid[:, 0]]),
        )
        for agent, item in pairs.tolist()
    ]
    sizes = np.bincount(owner[owner != NOBODY], minlength=problem.agent_count)
    for agent, size in zip(problem.agents, sizes.tolist(), strict=True):
        if problem.min_items <= size <= problem.max_items:
            continue
        gets = f"{person_name(agent)} gets {size:,} item{'' if size == 1 else 's'}"
        if size > problem.max_items:
            broken.append(f"{gets}, but may get at most {problem.max_items:,}")
        if size < problem.min_items:
            broken.append(f"{gets}, but must get at least {problem.min_items:,}")
    return broken


@compiled
def _covered_along_arcs(dag: Dag, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """Push one bit per agent down the arcs, a word of agents at a time."""
    covered = np.zeros(agent_count, np.int64)
    coverers = np.zeros(len(owner), np.int64)
    for first in range(0, agent_count, WORD_BITS):
        width = min(WORD_BITS, agent_count - first)
        everyone = (1 << width) - 1
        shared = 0
        for item in range(len(owner)):
            word = int(coverers[item])
            if first <= owner[item] < first + width:
                word |= 1 << (int(owner[item]) - first)
            if not word:
                continue
            coverers[item] = 0
            for index in range(dag.child_start[item], dag.child_start[item + 1]):
                coverers[dag.children[index]] |= word
            # Visit whichever are fewer: the agents who cover the item, or those who do not.
            amount = weights[item]
            if 2 * count_bits(word) > width:
                shared += amount
                word, amount = everyone ^ word, -amount
            while word:
                covered[first + lowest_bit(word)] += amount
                word &= word - 1
        for agent in range(first, first + width):
            covered[agent] += shared
    return covered


@compiled(small=FEW_POINTS)
def _covered_among_points(points: Points, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """For each item, look through its betters until every agent who could cover it is found."""
    covered = np.zeros(agent_count, np.int64)
    last_covered = np.full(agent_count, -1, np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    holders_so_far = 0
    for item in range(len(owner)):
        if owner[item] != NOBODY and last_covered[owner[item]] < 0:
            holders_so_far += 1
        words = mark_candidates(points, item, candidates)
        found, held, after = 0, item, 0
        while held >= 0 and found < holders_so_far:
            agent = owner[held]
            if agent != NOBODY and last_covered[agent] != item:
                last_covered[agent] = item
                covered[agent] += weights[item]
                found += 1
            held = after = next_better(points.ranks, item, candidates, words, after)
    return covered
