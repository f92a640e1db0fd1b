"""The rules, as arrays over a subproblem's kits and agents."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import FlagGrid, Ints
from fairposet.solver.search.kits import Kits


class Limits(NamedTuple):
    """The agent and the person one past the last stand for nobody, who has no limit."""

    barred: FlagGrid
    person: Ints
    # For each person, in items. A kit counts as `bulk` items.
    min_items: Ints
    max_items: Ints
    bulk: Ints
    # The exclusive sets of each kit.
    set_start: Ints
    sets: Ints
    set_count: int
    # Whether some size limit could stop a move.
    is_sized: bool


def make_limits(kits: Kits, items: Ints, agents: Ints) -> Limits:
    """`agents` must have every seat of each of its people."""
    problem = kits.core.problem
    rules = problem.constraints
    if not problem.conditions:
        return _no_limits(len(items), len(agents))
    people = problem.person[agents[agents < rules.person_count]]
    person = np.append(np.searchsorted(people, problem.person[agents]), len(people))
    member, sets = kits.memberships
    start = np.zeros(len(items) + 1, np.int32)
    if len(sets):
        here = np.isin(member, items)
        start[:-1], start[-1] = np.searchsorted(member[here], items), here.sum()
        sets = np.unique(sets[here], return_inverse=True)[1].astype(np.int32)
    return Limits(
        barred=np.ascontiguousarray(kits.barred(items, people)[:, person]),
        person=person.astype(np.int32),
        min_items=np.append(rules.min_items[people], 0).astype(np.int32),
        max_items=np.append(rules.max_items[people], problem.size).astype(np.int32),
        bulk=kits.bulk[items],
        set_start=start,
        sets=sets,
        set_count=int(sets.max(initial=-1)) + 1,
        is_sized=rules.limits_sizes,
    )


def _no_limits(items: int, agents: int) -> Limits:
    return Limits(
        barred=np.zeros((items, agents + 1), np.bool_),
        person=np.arange(agents + 1, dtype=np.int32),
        min_items=np.zeros(agents + 1, np.int32),
        max_items=np.full(agents + 1, items, np.int32),
        bulk=np.ones(items, np.int32),
        set_start=np.zeros(items + 1, np.int32),
        sets=np.zeros(0, np.int32),
        set_count=0,
        is_sized=False,
    )
