"""Recognising an out-forest in linear time, whatever implied arcs it was given with."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints
from fairposet.native.compiled import compiled
from fairposet.question.orders.dag import Dag
from fairposet.solver.paper.misfit import MisfitError

NO_PARENT = -1


class Forest(NamedTuple):
    """The subtree of v fills the `subtree_size[v]` places from `preorder[v]` on."""

    parent: Ints
    subtree_size: Ints
    preorder: Ints

    def roots(self) -> Ints:
        return np.flatnonzero(self.parent == NO_PARENT).astype(np.int32)

    def implies(self, tails: Ints, heads: Ints) -> Flags:
        """For each arc, whether its head lies in the subtree of its tail."""
        offset = self.preorder[heads] - self.preorder[tails]
        return (offset > 0) & (offset < self.subtree_size[tails])


@compiled
def _hang_from_last_parents(dag: Dag) -> tuple[Ints, Ints, Ints]:
    count = len(dag.parent_start) - 1
    parent = np.full(count, NO_PARENT, np.int32)
    subtree_size = np.full(count, 1, np.int32)
    preorder = np.empty(count, np.int32)
    placed = 0
    for item in range(count - 1, -1, -1):
        if dag.parent_start[item] < dag.parent_start[item + 1]:
            parent[item] = dag.parents[dag.parent_start[item + 1] - 1]
            # For now, the offset from the parent's place.
            preorder[item] = subtree_size[parent[item]]
            subtree_size[parent[item]] += subtree_size[item]
    for item in range(count):
        if parent[item] == NO_PARENT:
            preorder[item] = placed
            placed += subtree_size[item]
        else:
            preorder[item] += preorder[parent[item]]
    return parent, subtree_size, preorder


def spanning_forest(dag: Dag) -> Forest:
    """Each item under its last parent. No other arcs can imply that one."""
    return Forest(*_hang_from_last_parents(dag))


def as_out_forest(dag: Dag) -> Forest:
    """The order is an out-forest exactly when its spanning forest implies every arc."""
    forest = spanning_forest(dag)
    tails, heads = dag.arcs()
    stray = np.flatnonzero(~forest.implies(tails, heads))
    if len(stray):
        # All is a forest above the earliest stray head, so its two parents are incomparable.
        arc = stray[heads[stray].argmin()]
        raise MisfitError(
            "{} is worse than both {} and {}, and neither of those is better than the other",
            (heads[arc], tails[arc], forest.parent[heads[arc]]),
        )
    return forest


def require_no_fork(forest: Forest) -> None:
    """Every tree must be a path."""
    children = np.flatnonzero(forest.parent != NO_PARENT)
    parents = forest.parent[children]
    forks = parents[forest.subtree_size[parents] > forest.subtree_size[children] + 1]
    if len(forks):
        raise MisfitError(
            "{} is better than both {} and {}, and neither of those is better than the other",
            (forks[0], *children[parents == forks[0]][:2]),
        )


def require_no_chain_of_three(forest: Forest) -> None:
    """Every tree must be a star."""
    middles = np.flatnonzero((forest.parent != NO_PARENT) & (forest.subtree_size > 1))
    if len(middles):
        middle = middles[0]
        raise MisfitError(
            "{} > {} > {} is a chain of three",
            (forest.parent[middle], middle, np.flatnonzero(forest.parent == middle)[0]),
        )
