"""From the objective and what is proved, to the goals that the local searches steer toward."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, Longs
from fairposet.question.problem import Objective
from fairposet.question.scoring import outcome


class Target(NamedTuple):
    """Outcomes: the one to steer toward, and the worst that would end the run."""

    wanted: list[int]
    enough: list[int]
    # The items of the core that the bound behind `wanted` sets aside.
    set_aside: Ints


class Found(NamedTuple):
    """An allocation of a subproblem or the core, and what each of its agents misses."""

    owner: Ints
    missed: Longs


def is_no_worse(objective: Objective, found: Found, other: Found) -> bool:
    """Among allocations of one value, that with fewer agents at the top is closer to the next."""
    finely: Objective = "sum" if objective == "sum" else "leximin"
    return outcome(finely, found.missed) <= outcome(finely, other.missed)


def pinned_goals(objective: Objective, start: Found, target: Target) -> Longs:
    """A goal for each agent. Those with set-aside items need only keep out of the worst places."""
    agents = len(start.missed)
    if objective != "leximin":
        return np.full(agents, 0 if objective == "sum" else target.wanted[0], np.int64)
    is_rich = np.zeros(agents + 1, np.bool_)
    is_rich[start.owner[target.set_aside]] = True
    goal = np.empty(agents, np.int64)
    last_poor = agents - len(target.set_aside) - 1
    goal[np.lexsort((-start.missed, is_rich[:-1]))] = np.maximum(
        target.wanted, target.wanted[last_poor]
    )
    return goal


def staged_goals(
    objective: Objective, start: Found, target: Target, turn: int
) -> tuple[Longs, Longs]:
    """A goal and an urgency for each agent.

    Under leximin, `turn` picks the place to work on; those before it must only hold their ground.
    """
    agents = len(start.missed)
    urgency = np.ones(agents, np.int64)
    if objective != "leximin":
        return pinned_goals(objective, start, target), urgency
    ranking = np.argsort(-start.missed, kind="stable")
    figures = start.missed[ranking]
    first_open = int((figures > target.wanted).argmax())
    place = first_open + (turn % 2) * (turn // 2) % (agents - first_open)
    goal = start.missed.copy()
    goal[ranking[place:]] = np.minimum(target.wanted[place], figures[place] - 1)
    urgency[ranking[:place]] = 4
    return goal, urgency
