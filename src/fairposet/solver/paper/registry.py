"""The methods by name, and the choice among them.

A method's module has `require`, which raises `MisfitError` outside its class, and `allocate`, which
is given from two agents to as many as there are items. An exponential one has `estimate_seconds`.
Estimates are counted from the input, never timed, so every machine makes the same choice.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import cast

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.notices import option
from fairposet.native.arrays import Ints
from fairposet.question.orders.network import Network
from fairposet.question.problem import Problem
from fairposet.solver.clock import Clock
from fairposet.solver.paper.misfit import MisfitError
from fairposet.solver.paper.shape import Shape

_NEEDS = {
    "two-agents": "two people",
    "width-two": "a width of at most 2",
    "matching": "disjoint pairs",
    "out-stars": "out-stars",
    "out-forest": "an out-forest",
    "paths": "one or two paths, or three with an item for every person in each",
    "modules": "few modules",
    "independent-modules": "few independent-set modules",
}
METHODS = tuple(_NEEDS)
_EXPONENTIAL = ("out-forest", "modules", "independent-modules")
_HOPELESS_SECONDS = 120
# Past these sizes, recognising a special case costs more than it is likely to save.
_QUICK_ROWS, _AFFORDABLE_ROWS = 200, 2000
_AFFORDABLE_ITEMS, _AFFORDABLE_HASSE_STEPS = 100_000, 10_000_000


def solve_with(method: str, problem: Problem, clock: Clock) -> Ints:
    """An optimal owner for each item of a plain problem, or `InputError` if the method is unfit."""
    shape, agent_count = Shape(problem.view(0).order, clock), problem.agent_count
    try:
        if _seconds(method, shape, agent_count) <= _HOPELESS_SECONDS:
            return _allocate(method, shape, agent_count)
        reason = (
            f"is exponential, and would take too long on these {shape.size:,} items with "
            f"{agent_count:,} people"
        )
    except MisfitError as misfit:
        reason = f"needs {_NEEDS[method]}, but {misfit.describe(problem.names)}"
    raise InputError(f"the method {method} {reason}; use {option('method', 'auto')}")


def solve_if_quick(problem: Problem, clock: Clock) -> tuple[str, Ints] | None:
    """The name and the answer of a near-linear method, if one applies."""
    shape = Shape(problem.view(0).order, clock, _QUICK_ROWS)
    agent_count = problem.agent_count
    with suppress(MisfitError):
        names = ["two-agents"] if agent_count == 2 else _quick_candidates(shape.network)
        for name in _fitting(names, shape, agent_count, 0):
            return name, _allocate(name, shape, agent_count)
    return None


def solve_if_affordable(problem: Problem, clock: Clock) -> tuple[str, Ints] | None:
    """The name and the answer of a method that should need a second at most, if one applies."""
    order, agent_count = problem.view(0).order, problem.agent_count
    shape = Shape(order, clock, _AFFORDABLE_ROWS, _AFFORDABLE_HASSE_STEPS)
    names = sorted(METHODS, key=_EXPONENTIAL.count) if order.size <= _AFFORDABLE_ITEMS else []
    # Nobody asked for a method that fails, and the search can go on without it.
    with suppress(InputError):
        for name in _fitting(names, shape, agent_count, 1):
            return name, _allocate(name, shape, agent_count)
    return None


def methods_for_shape(shape: Shape, agent_count: int | None) -> list[str]:
    """The methods that `solve_with` accepts. With no count: two-agents, and those for three."""
    if agent_count is None:
        return ["two-agents", *methods_for_shape(shape, 3)]
    return list(_fitting(METHODS, shape, agent_count, _HOPELESS_SECONDS))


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


def _fitting(names: Iterable[str], shape: Shape, agent_count: int, seconds: float) -> Iterator[str]:
    for name in names:
        with suppress(MisfitError):
            if _seconds(name, shape, agent_count) <= seconds:
                yield name


def _module(name: str) -> ModuleType:
    """Most runs use no method, so none is imported before it is tried."""
    return import_module(f"{__package__}.{name.replace('-', '_')}")


def _seconds(name: str, shape: Shape, agent_count: int) -> float:
    _module(name).require(shape, agent_count)
    is_costly = name in _EXPONENTIAL and 1 < agent_count <= shape.size
    return _module(name).estimate_seconds(shape, agent_count) if is_costly else 0


def _allocate(name: str, shape: Shape, agent_count: int) -> Ints:
    if not 1 < agent_count <= shape.size:
        # One agent takes everything. With too few items, someone misses all in any case.
        return np.arange(shape.size, dtype=np.int32) % agent_count
    return cast(Ints, _module(name).allocate(shape, agent_count))
