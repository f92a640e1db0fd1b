"""What the local searches are asked for, and what they hand back."""

from typing import NamedTuple

from fairposet.native.arrays import Ints, Longs
from fairposet.question.problem import Objective
from fairposet.question.scoring import outcome


class Target(NamedTuple):
    """Outcomes: the one to steer toward, and the worst that would end the run."""

    wanted: list[int]
    enough: list[int]
    # The items of the core that the bound behind `wanted` sets aside.
    set_aside: Ints

    def is_met(self, objective: Objective, found: "Found") -> bool:
        return outcome(objective, found.missed) <= self.enough


class Found(NamedTuple):
    """An allocation of a subproblem or the core, and what each of its agents misses."""

    owner: Ints
    missed: Longs


def is_no_worse(objective: Objective, found: Found, other: Found) -> bool:
    """Among allocations of one value, that with fewer agents at the top is closer to the next."""
    finely: Objective = "sum" if objective == "sum" else "leximin"
    return outcome(finely, found.missed) <= outcome(finely, other.missed)
