"""How a method says that an order is outside its class."""

from collections.abc import Iterable

from fairposet.common.notices import quoted
from fairposet.question.orders.names import Names


class MisfitError(Exception):
    """`reason` has a {} for each of the item ids that break the class."""

    def __init__(self, reason: str, items: Iterable[int] = ()) -> None:
        super().__init__(reason)
        self._reason, self.items = reason, [int(item) for item in items]

    def describe(self, names: Names) -> str:
        return self._reason.format(*map(quoted, names.of(self.items)))
