"""Generated instances as graphs, for Python."""

from array import array

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.question.orders.graph import PreferenceGraph, graph_from_arcs
from fairposet.reading.generated.colouring import random_instance, reduction_rows
from fairposet.reading.generated.families import DEFAULT_ITEMS, FAMILIES, Rows, generate_rows

_COLOURING_OPTIONS = ("agents", "vertices", "edges")


def generate(
    family: str, items: int | None = None, seed: int = 0, **shape: int | None
) -> PreferenceGraph:
    """The graph that `fairposet generate` writes with the same flags, in linear time.

    `items` is 100 by default. `shape` holds the family's own flags, such as `layers=3`.
    docs/instances.md describes the families.

    >>> generate("layered", items=60, seed=7, layers=3)
    <PreferenceGraph of 60 items>
    """
    known = [*FAMILIES, "colouring"]
    if family not in known:
        raise InputError(f"there is no family {quoted(family)}; use {', '.join(known)}")
    if family == "colouring":
        _require_known(family, {**shape, "items": items}, _COLOURING_OPTIONS)
        agents, vertices, edges = map(shape.get, _COLOURING_OPTIONS)
        return _graph_of(reduction_rows(random_instance(agents, vertices, edges, seed)))
    parts = FAMILIES[family].parts or ""
    _require_known(family, shape, ("items", parts) if parts else ("items",))
    size = DEFAULT_ITEMS if items is None else items
    return _graph_of(generate_rows(family, size, seed, shape.get(parts)))


def _require_known(family: str, given: dict[str, int | None], options: tuple[str, ...]) -> None:
    for name, value in given.items():
        if value is not None and name not in options:
            raise InputError(
                f"the family {family} has no option {quoted(name)}; "
                f"it takes {', '.join(options)} and seed"
            )


def _graph_of(rows: Rows) -> PreferenceGraph:
    """Items are numbered by first mention, as a reader of the rows would number them."""
    numbers: dict[str, int] = {}
    ends = array("i")
    for block in rows:
        for better, worse in block:
            first = numbers.setdefault(better, len(numbers))
            if worse:
                ends.extend((first, numbers.setdefault(worse, len(numbers))))
    tails, heads = np.array(ends, np.int32).reshape(-1, 2).T.copy()
    return graph_from_arcs(list(numbers), tails, heads)
