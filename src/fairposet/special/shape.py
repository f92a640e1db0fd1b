"""What is known of an order's structure, each part worked out once and only on request."""

from functools import cached_property

from fairposet.model.clock import Clock
from fairposet.model.dag import Dag
from fairposet.model.order import Order, PointOrder
from fairposet.native.arrays import Flags
from fairposet.special.chains import split_into_two_chains
from fairposet.special.forest import Forest, as_out_forest
from fairposet.special.hasse import hasse_diagram
from fairposet.special.misfit import MisfitError
from fairposet.special.partition import Partition, partition_into_modules

# Comparing every two rows of a larger table takes seconds, and cannot be interrupted.
_MOST_ROWS = 20_000
_MOST_HASSE_STEPS = 200_000_000
_MOST_MODULES = 1000


class Shape:
    """Asking for a structure that the order lacks, or that costs too much, raises `MisfitError`."""

    def __init__(
        self,
        order: Order,
        clock: Clock,
        *,
        most_rows: int = _MOST_ROWS,
        most_hasse_steps: int = _MOST_HASSE_STEPS,
    ) -> None:
        self.order = order
        self.size = order.size
        self.clock = clock
        self._most_rows = most_rows
        self._most_hasse_steps = most_hasse_steps

    @property
    def dag(self) -> Dag:
        if isinstance(self.order, PointOrder) and self.size > self._most_rows:
            raise MisfitError(f"telling that takes too long above {self._most_rows:,} rows")
        return self.order.dag

    @cached_property
    def forest(self) -> Forest:
        return as_out_forest(self.dag)

    @cached_property
    def on_second_chain(self) -> Flags:
        return split_into_two_chains(self.dag)

    @cached_property
    def modules(self) -> Partition:
        return partition_into_modules(self._require_hasse(), with_paths=True)

    @cached_property
    def independent_modules(self) -> Partition:
        return partition_into_modules(self._require_hasse(), with_paths=False)

    @cached_property
    def _hasse(self) -> Dag | None:
        return hasse_diagram(self.dag, self.clock, self._most_hasse_steps)

    def _require_hasse(self) -> Dag:
        if self._hasse is None:
            raise MisfitError("finding the modules of this graph would take too long")
        return self._hasse


def require_few(partition: Partition) -> None:
    if partition.module_count > _MOST_MODULES:
        raise MisfitError(
            f"there are {partition.module_count:,} modules, such as those of {{}}, {{}} and {{}}",
            partition.members[partition.start[:3]],
        )
