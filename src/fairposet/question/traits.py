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


def traits_of(problem: Problem) -> Traits:
    common, kept = problem.order is not None, problem.shortcuts
    unconstrained = common and Shortcut.FREE_HAND in kept
    # A rule judges all of a person's seats at once, so one of them is not like another's.
    alike = unconstrained or (
        common and Shortcut.INTERCHANGEABLE in kept and not problem.has_shares
    )
    unweighted = bool((problem.weights == 1).all())
    return Traits(
        interchangeable=alike,
        unconstrained=unconstrained,
        shallow=common and Shortcut.SHALLOW in kept,
        roomy=unconstrained
        or (common and int(problem.constraints.max_items.sum()) >= problem.size),
        common=common,
        classic=unconstrained and unweighted and problem.objective == "max",
        compiled=Shortcut.COMPILED in kept,
    )
