"""The methods by name, and the choice among them."""

from importlib import import_module
from typing import NamedTuple, Protocol, cast

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.notices import option
from fairposet.native.arrays import Ints
from fairposet.question.orders.network import Network
from fairposet.question.orders.order import Order
from fairposet.question.problem import Problem
from fairposet.solver.clock import Clock
from fairposet.solver.paper.misfit import MisfitError
from fairposet.solver.paper.shape import Shape
from fairposet.solver.parameters import TUNING, ReductionSettings

# Estimates are counted from the input, never timed, so every machine makes the same choice.
_HOPELESS_SECONDS = 120


class _Code(Protocol):
    """A method's module."""

    def require(self, shape: Shape, agent_count: int) -> None:
        """Raise `MisfitError` outside the class."""

    def allocate(self, shape: Shape, agent_count: int, clock: Clock) -> Ints:
        """Called with at least two agents, and no more agents than items."""

    def estimate_seconds(self, shape: Shape, agent_count: int) -> float:
        """How long the method would take. Only the exponential ones say."""


class _Method(NamedTuple):
    needs: str
    module: str
    is_exponential: bool = False

    @property
    def code(self) -> _Code:
        """Most runs use no method, so none is imported before it is tried."""
        return cast(_Code, import_module(f"{__package__}.{self.module}"))


_METHODS = {
    "two-agents": _Method("two people", "two_agents"),
    "width-two": _Method("a width of at most 2", "width_two"),
    "matching": _Method("disjoint pairs", "matching"),
    "out-stars": _Method("out-stars", "out_stars"),
    "out-forest": _Method("an out-forest", "out_forest", is_exponential=True),
    "paths": _Method("one or two paths, or three with an item for every person in each", "paths"),
    "modules": _Method("few modules", "modules", is_exponential=True),
    "independent-modules": _Method(
        "few independent-set modules", "independent_modules", is_exponential=True
    ),
}
METHODS = tuple(_METHODS)


def solve_with(method: str, problem: Problem, clock: Clock) -> Ints:
    """An optimal owner for each item of a plain problem, or `InputError` if the method is unfit."""
    shape, agent_count = Shape(_common_order(problem), clock), problem.agent_count
    chosen = _METHODS[method]
    try:
        chosen.code.require(shape, agent_count)
    except MisfitError as misfit:
        raise InputError(
            f"the method {method} needs {chosen.needs}, but {misfit.describe(problem.names)}; "
            f"use {option('method', 'auto')}"
        ) from None
    if _seconds(chosen, shape, agent_count) > _HOPELESS_SECONDS:
        raise InputError(
            f"the method {method} is exponential, and would take too long on these "
            f"{shape.size:,} items with {agent_count:,} people; use {option('method', 'auto')}"
        )
    return _allocate(chosen, shape, agent_count, clock)


def solve_if_quick(
    problem: Problem, clock: Clock, settings: ReductionSettings = TUNING.reduction
) -> tuple[str, Ints] | None:
    """The name and the answer of a near-linear method, if one applies."""
    shape = Shape(_common_order(problem), clock, most_rows=settings.quick_rows)
    try:
        is_pair = problem.agent_count == 2
        candidates = ["two-agents"] if is_pair else _quick_candidates(shape.network)
    except MisfitError:
        return None
    return _solve_with_first(
        candidates, shape, problem.agent_count, clock, settings.affordable_seconds
    )


def solve_if_affordable(
    problem: Problem, clock: Clock, settings: ReductionSettings = TUNING.reduction
) -> tuple[str, Ints] | None:
    """The name and the answer of a method that should need a second at most, if one applies."""
    if problem.size > settings.affordable_items:
        return None
    shape = Shape(
        _common_order(problem),
        clock,
        most_rows=settings.affordable_rows,
        most_hasse_steps=settings.affordable_hasse_steps,
    )
    candidates = sorted(METHODS, key=lambda name: _METHODS[name].is_exponential)
    try:
        return _solve_with_first(
            candidates, shape, problem.agent_count, clock, settings.affordable_seconds
        )
    except InputError:
        # Nobody asked for the method that failed, and the search can go on without it.
        return None


def methods_for_shape(shape: Shape, agent_count: int | None) -> list[str]:
    """The methods that `solve_with` accepts. With no count: two-agents, and those for three."""
    if agent_count is None:
        return ["two-agents", *methods_for_shape(shape, 3)]
    return [name for name in METHODS if _applies(name, shape, agent_count, _HOPELESS_SECONDS)]


def _common_order(problem: Problem) -> Order:
    assert problem.order is not None
    return problem.order


def _quick_candidates(network: Network) -> list[str]:
    """Counting sources and sinks rules out most graphs in a few microseconds."""
    if network.has_hubs:
        return []
    dag = network.dag
    sources = np.count_nonzero(dag.parent_start[1:] == dag.parent_start[:-1])
    candidates = []
    # Stars have no arc that could be implied, so each item but the sources has one parent.
    if len(dag.parents) == dag.size - sources:
        candidates += ["matching", "out-stars"]
    if sources <= 3 and np.count_nonzero(dag.child_start[1:] == dag.child_start[:-1]) <= 3:
        candidates += ["paths", "width-two"]
    return candidates


def _solve_with_first(
    candidates: list[str], shape: Shape, agent_count: int, clock: Clock, seconds: float
) -> tuple[str, Ints] | None:
    for name in candidates:
        if _applies(name, shape, agent_count, seconds):
            return name, _allocate(_METHODS[name], shape, agent_count, clock)
    return None


def _applies(name: str, shape: Shape, agent_count: int, seconds: float) -> bool:
    try:
        _METHODS[name].code.require(shape, agent_count)
    except MisfitError:
        return False
    return _seconds(_METHODS[name], shape, agent_count) <= seconds


def _seconds(method: _Method, shape: Shape, agent_count: int) -> float:
    if not method.is_exponential or not 1 < agent_count <= shape.size:
        return 0
    return method.code.estimate_seconds(shape, agent_count)


def _allocate(method: _Method, shape: Shape, agent_count: int, clock: Clock) -> Ints:
    if not 1 < agent_count <= shape.size:
        # One agent takes everything. With too few items, someone misses all in any case.
        return np.arange(shape.size, dtype=np.int32) % agent_count
    return method.code.allocate(shape, agent_count, clock)
