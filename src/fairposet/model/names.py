"""The link between items as users name them and the integer ids that algorithms use."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from fairposet.errors import InputError, nearest_hint, quoted
from fairposet.native.arrays import Ints


class Names:
    """`labels` lists the items in input order; the item with id v is `labels[position[v]]`."""

    def __init__(self, labels: Sequence[Hashable], position: Ints) -> None:
        self.labels = labels
        self.position = position

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, item_id: int) -> Hashable:
        return self.labels[int(self.position[item_id])]

    def of(self, item_ids: Ints | Sequence[int]) -> list[Hashable]:
        labels = self.labels
        return [labels[index] for index in self.position[np.asarray(item_ids, np.intp)].tolist()]

    @cached_property
    def ids(self) -> dict[Hashable, int]:
        ids = np.empty(len(self), np.int32)
        ids[self.position] = np.arange(len(self), dtype=np.int32)
        return dict(zip(self.labels, ids.tolist(), strict=True))

    @cached_property
    def _ids_by_text(self) -> dict[str, int]:
        by_text: dict[str, int] = {}
        for label, item_id in self.ids.items():
            if not isinstance(label, str):
                by_text[str(label)] = -1 if str(label) in by_text else item_id
        return by_text

    def find(self, item: Hashable) -> int:
        """The item's id, or -1. A stored result names an item by its text, so that works too."""
        try:
            found = self.ids.get(item, -1)
        except TypeError:
            return -1
        return self._ids_by_text.get(item, -1) if found < 0 and isinstance(item, str) else found

    def require(self, item: Hashable, place: str) -> int:
        found = self.find(item)
        if found < 0:
            hint = nearest_hint(item, self.labels)
            raise InputError(f"{place}: there is no item {quoted(item)}{hint}")
        return found
