"""From what a search found to an allocation that is worth scoring."""

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.question.problem import Problem
from fairposet.question.rules.rule import Shortcut
from fairposet.question.scoring import obeys
from fairposet.solver.dealing.deal import deal_minimums
from fairposet.solver.dealing.waste import without_spares, without_waste
from fairposet.solver.tuning import Tuning


def completed(
    problem: Problem, owner: Ints, estimate: Longs, tuning: Tuning
) -> tuple[Ints | None, Flags]:
    """The allocation within the rules, and with no waste or spares that a minimum does not need.

    It is None if the rules could not be met from there. The flags are the items that not everyone
    covers, for a common graph. `estimate` is what each seat misses, and only sets who goes first.
    """
    if Shortcut.COMPILED not in problem.shortcuts:
        return owner if obeys(problem, owner) else None, np.zeros(problem.size, np.bool_)
    thrifty, short = without_waste(problem, owner, estimate, tuning)
    if obeys(problem, filled := deal_minimums(problem, thrifty)):
        return filled, short
    if obeys(problem, filled := deal_minimums(problem, without_spares(problem, owner, tuning))):
        return filled, short
    return owner if obeys(problem, owner) else None, short
