"""Generated instances as graphs, for Python."""

from array import array
from itertools import chain

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.question.orders.graph import PreferenceGraph, graph_from_arcs
from fairposet.reading.generated.colouring import random_instance, reduction_rows
from fairposet.reading.generated.families import DEFAULT_ITEMS, FAMILIES, Rows, generate_rows


def generate(
    family: str, items: int | None = None, seed: int = 0, **shape: int | None
) -> PreferenceGraph:
    """The graph that `fairposet generate` writes with the same flags, in linear time.

    `items` is 100 by default. `shape` holds the family's own flags, such as `layers=3`.
    docs/instances.md describes the families.

    >>> generate("layered", items=60, seed=7, layers=3)
    <PreferenceGraph of 60 items>
    """
    takes = {name: ["items", *filter(None, [each.parts])] for name, each in FAMILIES.items()}
    takes["colouring"] = ["agents", "vertices", "edges"]
    if family not in takes:
        raise InputError(f"there is no family {quoted(family)}; use {', '.join(takes)}")
    for name, value in {**shape, "items": items}.items():
        if value is not None and name not in takes[family]:
            problem = f"the family {family} has no option {quoted(name)}"
            raise InputError(f"{problem}; it takes {', '.join(takes[family])} and seed")
    if family == "colouring":
        return _graph_of(reduction_rows(random_instance(seed, shape)))
    size = DEFAULT_ITEMS if items is None else items
    return _graph_of(generate_rows(family, size, seed, shape.get(FAMILIES[family].parts)))


def _graph_of(rows: Rows) -> PreferenceGraph:
    """Items are numbered by first mention, as a reader of the rows would number them."""
    numbers, ends = dict[str, int](), array("i")
    for better, worse in chain.from_iterable(rows):
        first = numbers.setdefault(better, len(numbers))
        if worse:
            ends.extend((first, numbers.setdefault(worse, len(numbers))))
    tails, heads = np.array(ends, np.int32).reshape(-1, 2).T.copy()
    return graph_from_arcs(list(numbers), tails, heads)
