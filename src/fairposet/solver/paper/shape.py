"""What is known of an order's structure, each part worked out once and only on request."""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fairposet.common.errors import InputError
from fairposet.native.arrays import Flags
from fairposet.question.orders.dag import Dag
from fairposet.question.orders.network import Network, item_levels, spell_out
from fairposet.question.orders.order import Order, PointOrder
from fairposet.solver.clock import Clock
from fairposet.solver.paper.misfit import MisfitError

# Most runs ask for no structure, so each is imported where it is worked out.

if TYPE_CHECKING:
    from fairposet.solver.paper.forest import Forest
    from fairposet.solver.paper.partition import Outline, Partition

# Comparing every two rows of a larger table takes seconds, and cannot be interrupted.
_MOST_ROWS = 20_000
# For the Hasse diagram.
_MOST_STEPS = 200_000_000
_MOST_MODULES = 1000
# Forests and pairs of chains have no wide tie, so their arcs hardly grow when spelled out.
_MOST_SPELLED_ARCS = 500_000
_SPELLED_GROWTH = 4


def split_into_two_chains(dag: Dag) -> Flags:
    """Which items lie on the second chain."""
    size = dag.size
    tails, heads = dag.arcs()
    last_parent = np.full(size, -1, np.int32)
    np.maximum.at(last_parent, heads, tails)
    first_child = np.full(size, size, np.int32)
    np.minimum.at(first_child, tails, heads)

    changes = last_parent != np.arange(-1, size - 1)
    run_starts = np.flatnonzero(changes)
    before, after = run_starts[:-1] - 1, run_starts[1:]
    bridge_end = np.full(size, -1, np.int32)
    bridge_end[before] = after
    bridged = np.zeros(size, np.bool_)
    bridged[tails[bridge_end[tails] == heads]] = True

    before, after = before[~bridged[before]], after[~bridged[before]]
    crossing = np.minimum(first_child[before], after)
    stuck = np.flatnonzero(last_parent[after] < crossing - 1)
    if len(stuck):
        run = stuck[0]
        raise MisfitError(
            "none of {}, {} and {} is better than another",
            (before[run], crossing[run] - 1, after[run]),
        )
    changes[crossing] = True
    return np.logical_xor.accumulate(changes)


class Shape:
    """Asking for a structure that the order lacks, or that costs too much, raises `MisfitError`."""

    def __init__(
        self, order: Order, clock: Clock, most_rows: int = _MOST_ROWS, most_steps: int = _MOST_STEPS
    ) -> None:
        self.order, self.size, self.clock = order, order.size, clock
        self._most_rows, self._most_steps = most_rows, most_steps

    @property
    def network(self) -> Network:
        if isinstance(self.order, PointOrder) and len(self.order.sizes) > self._most_rows:
            most = self._most_rows
            raise MisfitError(f"telling that takes too long above {most:,} different rows")
        return self.order.network

    @cached_property
    def dag(self) -> Dag:
        network = self.network
        most_arcs = _MOST_SPELLED_ARCS + _SPELLED_GROWTH * len(network.dag.parents)
        try:
            return spell_out(network, most_arcs=most_arcs)
        except InputError:
            raise MisfitError("many items are each better than many others") from None

    @property
    def level_count(self) -> int:
        return int(item_levels(self.network, self.size).max(initial=0))

    @cached_property
    def forest(self) -> "Forest":
        from fairposet.solver.paper.forest import as_out_forest

        return as_out_forest(self.dag)

    @cached_property
    def on_second_chain(self) -> Flags:
        return split_into_two_chains(self.dag)

    @cached_property
    def modules(self) -> "Partition":
        return self._partition(with_paths=True)

    @cached_property
    def independent_modules(self) -> "Partition":
        return self._partition(with_paths=False)

    def _partition(self, *, with_paths: bool) -> "Partition":
        from fairposet.solver.paper.partition import partition_into_modules

        if self._outline is None:
            raise MisfitError("finding the modules of this graph would take too long")
        return partition_into_modules(self._outline, with_paths=with_paths)

    @cached_property
    def _outline(self) -> "Outline | None":
        from fairposet.solver.paper.partition import outline_of

        with suppress(InputError):
            return outline_of(self.network, self.clock, self._most_steps)
        return None


def require_few(partition: "Partition") -> None:
    if partition.module_count > _MOST_MODULES:
        raise MisfitError(
            f"there are {partition.module_count:,} modules, such as those of {{}}, {{}} and {{}}",
            partition.members[partition.start[:3]],
        )
