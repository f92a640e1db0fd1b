"""Some agents and the items that they may trade: the whole core, or one group's share of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairposet.model.problem import NOBODY
from fairposet.native.arrays import FlagGrid, Ints, Longs
from fairposet.reduction.core import Core
from fairposet.reduction.rows import Rows, restrict
from fairposet.search.tally import LEXIMIN, TOTAL, WORST, Aim, Tally, make_tally

_OBJECTIVE_CODES = {"max": WORST, "sum": TOTAL, "leximin": LEXIMIN}


@dataclass(frozen=True, eq=False)
class Arena:
    """Its agent a is the core's `agents[a]`, and its item u the core's `items[u]`; both ascend."""

    core: Core
    agents: Ints
    items: Ints
    rows: Rows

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

    def aim(self, goal: Longs, enough: list[int], pinned: Ints, owner: Ints) -> Aim:
        """The `pinned` items stay with their owners, who need only reach their goals."""
        problem, count = self.core.problem, len(self.agents)
        is_agent = np.arange(count + 1) < count
        barred = self._barred()
        counted = is_agent.copy()
        if len(pinned):
            barred[np.isin(self.items, pinned)] = True
            counted[self._local_agent[owner[pinned]]] = False
        padded = np.zeros(count, np.int64)
        padded[: len(enough)] = enough
        return Aim(
            objective=_OBJECTIVE_CODES[problem.objective],
            enough=padded,
            goal=np.append(goal[self.agents], 0),
            urgency=is_agent.astype(np.float64),
            counted=counted,
            barred=barred,
            min_items=(is_agent * problem.min_items).astype(np.int32),
            max_items=np.where(is_agent, problem.max_items, problem.size + 1).astype(np.int32),
        )

    def tally(self, aim: Aim, owner: Ints) -> Tally:
        """Tables for an allocation of the core."""
        local = self._local_agent[owner[self.items]]
        return make_tally(self.rows, aim, local, self.core.unserved[self.agents])

    def owners(self, local: Ints) -> Ints:
        """A tally's owners in the core's numbering of agents."""
        return np.append(self.agents, np.int32(NOBODY))[local]

    def _barred(self) -> FlagGrid:
        barred = np.zeros((len(self.items), len(self.agents) + 1), np.bool_)
        if len(self.core.problem.give):
            barred[self.core.promised_to[self.items] != NOBODY] = True
        if len(self.core.forbid):
            agents, items = self.core.forbid.T
            here = np.isin(agents, self.agents) & np.isin(items, self.items)
            barred[np.searchsorted(self.items, items[here]), self._local_agent[agents[here]]] = True
        return barred


def whole_arena(core: Core) -> Arena:
    agents = np.arange(core.agent_count, dtype=np.int32)
    return Arena(core, agents, np.arange(core.size, dtype=np.int32), core.rows)


def group_arena(core: Core, agents: Ints, items: Ints) -> Arena:
    return Arena(core, agents, items, restrict(core.rows, items, agents))
