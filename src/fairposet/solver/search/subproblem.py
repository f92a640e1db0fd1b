"""Some agents and the kits that they may trade: the whole core, or one team's share of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.reduction.core import Core
from fairposet.solver.reduction.rows import Rows, restrict
from fairposet.solver.search.gain_table import LEXIMIN, TOTAL, WORST, GainTable, Goals, make_table
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.limits import Limits, make_limits

_OBJECTIVE_CODES = {"max": WORST, "sum": TOTAL, "leximin": LEXIMIN}


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Some of the core's agents and kits, both ascending: a is `agents[a]`, and u `items[u]`."""

    kits: Kits
    agents: Ints
    items: Ints
    rows: Rows

    @property
    def core(self) -> Core:
        return self.kits.core

    @cached_property
    def limits(self) -> Limits:
        return make_limits(self.kits, self.items, self.agents)

    @cached_property
    def typical_weight(self) -> int:
        weight = self.core.rows.weight
        return max(1, int(weight.sum()) // max(1, int(np.count_nonzero(weight))))

    @cached_property
    def _local_agent(self) -> Ints:
        """Each core agent's number here. NOBODY, and any other, is one past the end."""
        local = np.full(self.core.agent_count + 1, len(self.agents), np.int32)
        local[self.agents] = np.arange(len(self.agents))
        return local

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
            counted[self._local_agent[owner[pinned]]] = False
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
        local = self.local_owners(owner)
        return make_table(self.rows, goals, local, self.kits.unserved[self.agents])

    def local_owners(self, owner: Ints) -> Ints:
        """Who holds each item here, in an allocation of all kits."""
        return self._local_agent[owner[self.items]]

    def owners(self, local: Ints) -> Ints:
        """A table's owners in the core's numbering of agents."""
        return np.append(self.agents, np.int32(NOBODY))[local]


def whole_subproblem(kits: Kits) -> Subproblem:
    agents = np.arange(kits.core.agent_count, dtype=np.int32)
    return Subproblem(kits, agents, np.arange(kits.count, dtype=np.int32), kits.rows)


def team_subproblem(kits: Kits, agents: Ints, items: Ints) -> Subproblem:
    return Subproblem(kits, agents, items, restrict(kits.rows, items, agents))
