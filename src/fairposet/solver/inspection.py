"""What was read: its size and shape, and the methods that apply to it."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from fairposet.question.asking import ask
from fairposet.question.orders.dag import Dag
from fairposet.question.orders.flow import largest_flow
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.order import Order
from fairposet.question.parts import Parts
from fairposet.question.problem import Problem
from fairposet.solver.bounds.set_aside import set_aside_bound
from fairposet.solver.clock import Clock
from fairposet.solver.exact.child import has_cp_sat
from fairposet.solver.paper.misfit import MisfitError
from fairposet.solver.paper.registry import methods_for_shape
from fairposet.solver.paper.shape import Shape
from fairposet.solver.reduction.kernel import kernel_items

# The width of a general order takes a matching among all its comparable pairs.
_MOST_ITEMS_FOR_WIDTH = 2000


class Measures(NamedTuple):
    """An order's shape. What would take long to work out is None."""

    item_count: int
    pair_count: int | None
    source_count: int
    level_count: int | None
    component_count: int | None
    width: int | None
    module_count: int | None
    independent_module_count: int | None


def inspect(parts: Parts, agents: int | Iterable[Hashable] | None = None) -> dict[str, Any]:
    """The object that `fairposet inspect --json` prints."""
    common, read_with = parts.preferences.common, parts.origin.input
    problem = None if common is not None and agents is None else ask(parts, agents).question.problem
    if common is not None:
        facts = _inspect_common(common, problem)
    elif problem is not None:
        facts = _inspect_personal(problem)
    return {"input": read_with and dict(read_with), **facts}


def _inspect_common(graph: PreferenceGraph, problem: Problem | None) -> dict[str, Any]:
    agent_count = kernel_size = lower_bound = None
    if problem is not None:
        agent_count = problem.agent_count
        kernel_size = len(kernel_items(graph._order, agent_count))
        lower_bound = int(set_aside_bound(problem)[0])
    shape = Shape(graph._order, Clock())
    return {
        **measure(graph._stated.order)._asdict(),
        "agent_count": agent_count,
        "kernel_size": kernel_size,
        "lower_bound": lower_bound,
        "methods": [*methods_for_shape(shape, agent_count), *_general_methods()],
        "items": list(map(str, graph.items)),
    }


def _inspect_personal(problem: Problem) -> dict[str, Any]:
    return {
        "item_count": problem.size,
        "agent_count": problem.agent_count,
        "agents": [
            {"name": str(agent), **measure(view.order)._asdict()}
            for agent, view in zip(problem.agents, problem.views, strict=True)
        ],
        "methods": _general_methods(),
        "items": list(map(str, problem.names.labels[len(problem.stock.extra) :])),
    }


def _general_methods() -> list[str]:
    return ["search", "cp-sat"] if has_cp_sat() else ["search"]


def measure(order: Order) -> Measures:
    shape = Shape(order, Clock())
    return Measures(
        item_count=shape.size,
        pair_count=_if_known(lambda: len(shape.dag.parents)),
        source_count=len(shape.order.top(1)),
        level_count=_if_known(lambda: shape.level_count),
        component_count=_if_known(lambda: _count_components(shape.network.dag)),
        width=_width(shape),
        module_count=_if_known(lambda: shape.modules.module_count),
        independent_module_count=_if_known(lambda: shape.independent_modules.module_count),
    )


def _if_known(count: Callable[[], int]) -> int | None:
    try:
        return count()
    except MisfitError:
        return None


def _count_components(dag: Dag) -> int:
    """Each round hooks every tree under its least neighbour, and flattens the trees."""
    root, ends = np.arange(dag.size, dtype=np.int32), np.array(dag.arcs())
    while (ends := root[ends[:, root[ends[0]] != root[ends[1]]]]).size:
        np.minimum.at(root, ends.max(axis=0), ends.min(axis=0))
        while (root != root[root]).any():
            root = root[root]
    return int(np.count_nonzero(root == np.arange(dag.size)))


def _width(shape: Shape) -> int | None:
    leaves = _if_known(lambda: int(np.count_nonzero(shape.forest.subtree_size == 1)))
    if leaves is not None:
        return leaves
    # A single chain is a forest, so an order that splits in two here needs both.
    if _if_known(lambda: len(shape.on_second_chain)) is not None:
        return 2
    is_small = shape.size <= _MOST_ITEMS_FOR_WIDTH
    return _if_known(lambda: _fewest_chains(shape.dag)) if is_small else None


def _fewest_chains(dag: Dag) -> int:
    """Dilworth and Fulkerson: each matched pair of comparable items saves one chain."""
    better = np.zeros((dag.size, dag.size), np.bool_)
    for item, parents in enumerate(np.split(dag.parents, dag.parent_start[1:-1])):
        better[item] = better[parents].any(axis=0)
        better[item, parents] = True
    return dag.size - len(largest_flow(np.ones(dag.size), better.nonzero(), np.ones(dag.size))[0])
