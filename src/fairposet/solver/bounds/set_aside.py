"""Finding a good set to put aside. `proofs.set_aside` defines the bound that it gives."""

import math

import numpy as np

from fairposet.checking.certificates.set_aside import total_shortfall
from fairposet.native.arrays import Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.question.problem import Problem
from fairposet.solver.reduction.core import Core, shallow_core
from fairposet.solver.reduction.rows import Rows

# Items times agents up to which recounting a bound by its definition takes about a second.
_AFFORDABLE_RECOUNT = 200_000_000


class Ladder:
    """Nested sets to put aside: `items[:t]` leaves k - t agents who miss `totals[t]` together."""

    def __init__(self, core: Core) -> None:
        self.core, agents = core, core.agent_count
        chosen, self.totals = _grow_set_aside(core.rows, agents, min(agents, core.longest))
        self.items = core.items[chosen]
        self._agents = agents
        if not core.has_all_scarce and core.problem.size * agents <= _AFFORDABLE_RECOUNT:
            count = 0 if core.problem.objective == "sum" else self.best_step()[0]
            self.totals[count] = total_shortfall(core.problem, self.items[:count])

    def best_step(self, place: int = 0, missed_before: int = 0) -> tuple[int, int]:
        """How many items to set aside, and the bound that follows, for the agent in `place`.

        Places count from 0 for the worst-off; those before it miss `missed_before` together.
        """
        count, bound = _best_step(self.totals, self._agents - place, missed_before)
        return int(count), int(bound)


def set_aside_bound(problem: Problem) -> tuple[int, Ints]:
    """A bound on the largest dissatisfaction, in whole units, and the items set aside for it."""
    ladder = Ladder(shallow_core(problem))
    count, bound = ladder.best_step()
    return bound, ladder.items[:count]


@compiled(small=300)
def _best_step(totals: Longs, sharers: int, missed_before: int) -> tuple[int, int]:
    best, most, most_part = 0, -(1 << 62), 0.0
    for count in range(min(len(totals), sharers)):
        whole, part = divmod(int(totals[count]) - missed_before, sharers - count)
        # Among equal bounds, the one with the least slack guides the search best.
        if whole > most or (whole == most and part / (sharers - count) > most_part):
            best, most, most_part = count, whole, part / (sharers - count)
    return best, max(0, most + (1 if most_part else 0))


@compiled
def _grow_set_aside(rows: Rows, agent_count: int, scarce_below: int) -> tuple[Ints, Longs]:
    """Items in the order in which to set them aside, and the total shortfall before each.

    The next item is always that which covers the most weight that still falls short.
    Only rows with fewer than `scarce_below` members count.
    """
    size = len(rows.weight)
    # A row stops falling short at the step `expiry`, which each of its members set aside delays.
    expiry = np.zeros(size, np.int32)
    due = np.full(2 * agent_count + 1, -1, np.int32)
    next_due = np.empty(size, np.int32)
    worth = np.zeros(size, np.int64)
    total = short_weight = 0
    for row in range(size):
        length = rows.member_start[row + 1] - rows.member_start[row]
        if length < scarce_below:
            expiry[row] = agent_count - length
            next_due[row], due[expiry[row]] = due[expiry[row]], row
            total += rows.weight[row] * expiry[row]
            short_weight += rows.weight[row]
            for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                worth[rows.members[entry]] += rows.weight[row]
    # Worth only falls, so a stale maximum for each block of items can be mended when it is met.
    block = int(math.sqrt(size)) + 1
    block_best = np.full(block, 1 << 62, np.int64)
    chosen = np.empty(min(agent_count - 1, size), np.int32)
    totals = np.zeros(len(chosen) + 1, np.int64)
    totals[0] = total
    for step in range(len(chosen)):
        item = -1
        while item < 0:
            top = 0
            for index in range(block):
                if block_best[index] > block_best[top]:
                    top = index
            most, candidate = -1, -1
            for other in range(top * block, min(size, (top + 1) * block)):
                if worth[other] > most:
                    most, candidate = worth[other], other
            if most == block_best[top]:
                item = candidate
            block_best[top] = most
        chosen[step] = item
        total -= short_weight - worth[item]
        totals[step + 1] = total
        worth[item] = -1
        for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
            if expiry[rows.reach[entry]] > step:
                expiry[rows.reach[entry]] += 1
        row = due[step + 1]
        while row >= 0:
            following = next_due[row]
            if expiry[row] > step + 1:
                next_due[row], due[expiry[row]] = due[expiry[row]], row
            else:
                short_weight -= rows.weight[row]
                for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                    worth[rows.members[entry]] -= rows.weight[row]
            row = following
    return chosen, totals
