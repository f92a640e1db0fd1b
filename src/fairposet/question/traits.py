"""Which shortcuts hold for a problem: those that its graphs allow and that every rule keeps."""

from typing import NamedTuple

from fairposet.question.problem import Problem
from fairposet.question.rules.rule import Shortcut


class Traits(NamedTuple):
    # Seats can swap whole bundles, so the draw alone decides who gets which.
    interchangeable: bool
    # Anyone may hold anything, so the no-waste pass applies and the kernel keeps the optimum.
    unconstrained: bool
    # Deep items are likely to be covered by all, so the search starts without them.
    shallow: bool
    # Every item can find a home, so covering each row as often as possible is a sound aim.
    roomy: bool
    # The set-aside bound and its certificate exist.
    common: bool
    # The problem is the paper's, so its theorems apply.
    classic: bool
    # `problem.constraints` says all that the rules mean. Otherwise only CP-SAT may move items.
    compiled: bool


def is_interchangeable(problem: Problem) -> bool:
    # A rule judges all of a person's seats at once, so one of them is not like another's.
    needed = Shortcut.FREE_HAND if problem.has_shares else Shortcut.INTERCHANGEABLE
    return problem.order is not None and needed in problem.shortcuts


def traits_of(problem: Problem) -> Traits:
    common, kept = problem.order is not None, problem.shortcuts
    unconstrained, limits = common and Shortcut.FREE_HAND in kept, problem.constraints.max_items
    return Traits(
        interchangeable=is_interchangeable(problem),
        unconstrained=unconstrained,
        shallow=common and Shortcut.SHALLOW in kept,
        roomy=unconstrained or (common and int(limits.sum()) >= problem.size),
        common=common,
        classic=unconstrained and problem.objective == "max" and bool((problem.weights == 1).all()),
        compiled=Shortcut.COMPILED in kept,
    )
