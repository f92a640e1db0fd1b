"""Which shortcuts hold for a problem. This is the one place that decides it."""

from typing import NamedTuple

from fairposet.model.problem import Problem


class Traits(NamedTuple):
    # Agents can swap whole bundles, so the draw alone decides who gets which.
    interchangeable: bool
    # Anyone may hold anything, so the no-waste pass applies and the kernel keeps the optimum.
    unconstrained: bool
    # Deep items are likely to be covered by all, so the search starts without them.
    shallow: bool
    # The set-aside bound and its certificate exist.
    common: bool
    # The problem is the paper's, so its theorems apply.
    classic: bool


def traits_of(problem: Problem) -> Traits:
    common = problem.order is not None
    shallow = common and problem.min_items == 0 and problem.max_items == problem.size
    interchangeable = common and not len(problem.give) and not len(problem.forbid)
    unconstrained = shallow and interchangeable
    unweighted = not problem.rules.weights or bool((problem.weights == 1).all())
    classic = unconstrained and unweighted and problem.objective == "max"
    return Traits(interchangeable, unconstrained, shallow, common, classic)
