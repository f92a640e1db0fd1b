"""Some agents and the kits that they may trade: the whole core, or one team's share of it."""

from functools import cached_property

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.reduction.rows import Rows
from fairposet.solver.search.gain_table import (
    LEXIMIN,
    TOTAL,
    WORST,
    GainTable,
    Goals,
    Limits,
    make_table,
)
from fairposet.solver.search.kits import Kits

_OBJECTIVE_CODES = {"max": WORST, "sum": TOTAL, "leximin": LEXIMIN}


class Subproblem:
    """Some of the core's agents and kits, both ascending: a is `agents[a]`, and u `items[u]`.

    `agents` must have every seat of each of its people.
    """

    def __init__(self, kits: Kits, agents: Ints, items: Ints, rows: Rows) -> None:
        self.kits, self.agents, self.items, self.rows = kits, agents, items, rows
        # Each core agent's number here. NOBODY, and any other, is one past the end.
        self.local_agent = np.full(kits.core.agent_count + 1, len(agents), np.int32)
        self.local_agent[agents] = np.arange(len(agents))

    @cached_property
    def limits(self) -> Limits:
        problem, items, agents = self.kits.core.problem, self.items, self.agents
        rules = problem.constraints
        people = agents[agents < rules.person_count]
        person = np.append(people.searchsorted(problem.person[agents]), len(people))
        start = np.zeros(len(items) + 1, np.int32)
        sets = start[:0]
        if rules.exclusive:
            member, sets = self.kits.memberships
            here = np.isin(member, items)
            start[:-1], start[-1] = np.searchsorted(member[here], items), here.sum()
            sets = np.unique(sets[here], return_inverse=True)[1].astype(np.int32)
        return Limits(
            barred=self.kits.barred(items, people, person),
            person=person.astype(np.int32),
            min_items=np.append(rules.min_items[people], 0).astype(np.int32),
            max_items=np.append(rules.max_items[people], problem.size).astype(np.int32),
            bulk=self.kits.bulk[items],
            set_start=start,
            sets=sets,
            set_count=int(sets.max(initial=-1)) + 1,
            is_sized=rules.limits_sizes,
        )

    @cached_property
    def typical_weight(self) -> int:
        weight = self.kits.core.rows.weight
        return max(1, int(weight.sum()) // max(1, int(np.count_nonzero(weight))))

    def goals(self, goal: Longs, enough: list[int], pinned: Ints, owner: Ints) -> Goals:
        """The `pinned` kits stay with their owners, who need only reach their goals."""
        count, limits = len(self.agents), self.limits
        is_agent = np.arange(count + 1) < count
        counted = is_agent.copy()
        if len(pinned):
            barred = limits.barred.copy()
            places = np.searchsorted(self.items, pinned) % len(self.items)
            barred[places[self.items[places] == pinned]] = True
            limits = limits._replace(barred=barred)
            counted[self.local_agent[owner[pinned]]] = False
        padded = np.zeros(count, np.int64)
        padded[: len(enough)] = enough
        return Goals(
            objective=_OBJECTIVE_CODES[self.kits.objective],
            enough=padded,
            goal=np.append(goal[self.agents], 0),
            urgency=is_agent.astype(np.float64),
            counted=counted,
            limits=limits,
        )

    def table(self, goals: Goals, owner: Ints) -> GainTable:
        """The gain table for an allocation of all kits."""
        local = self.local_agent[owner[self.items]]
        return make_table(self.rows, goals, local, self.kits.unserved[self.agents])

    def owners(self, local: Ints) -> Ints:
        """A table's owners in the core's numbering of agents."""
        return np.append(self.agents, np.int32(NOBODY))[local]


def whole_subproblem(kits: Kits) -> Subproblem:
    agents = np.arange(kits.core.agent_count, dtype=np.int32)
    return Subproblem(kits, agents, np.arange(kits.count, dtype=np.int32), kits.rows)
