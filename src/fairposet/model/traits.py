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
    # Every item can find a home, so covering each row as often as possible is a sound aim.
    roomy: bool
    # The set-aside bound and its certificate exist.
    common: bool
    # The problem is the paper's, so its theorems apply.
    classic: bool


def traits_of(problem: Problem) -> Traits:
    common = problem.order is not None
    shallow = common and not problem.limits_sizes
    interchangeable = common and not len(problem.give) and not len(problem.forbid)
    unconstrained = shallow and interchangeable
    roomy = common and problem.max_items * problem.agent_count >= problem.size
    unweighted = not problem.rules.weights or bool((problem.weights == 1).all())
    classic = unconstrained and unweighted and problem.objective == "max"
    return Traits(interchangeable, unconstrained, shallow, roomy, common, classic)
