"""Theorem 5: graph colouring as a question about three or more agents.

Each edge becomes an item below its two vertices, and the whole is copied once for each of the k
agents. At the threshold no item may be wasted, so every edge and its two ends have three
different holders: the holders of any one copy are a colouring. Conversely a colouring, rotated
among the agents from copy to copy, leaves every agent exactly at the threshold.
"""

import os
import re
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from itertools import islice
from math import isqrt
from typing import Any

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.notices import option, quoted
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS, require_within
from fairposet.reading.generated.families import Rows
from fairposet.reading.source import open_source

_HEADER, _ADVICE = "'p edge VERTICES EDGES'", "give a DIMACS .col file"
DEFAULT_COLOURS, DEFAULT_VERTICES = 3, 20
_ROWS_PER_BLOCK = 1 << 16


def read_dimacs(path: str | os.PathLike[str]) -> tuple[int, list[tuple[int, int]]]:
    """The number of vertices, and the distinct edges between vertices numbered from 1."""
    source, header, listed = open_source(path), None, 0
    edges: dict[tuple[int, int], None] = {}
    for number, raw in enumerate(source.content.splitlines(), 1):
        # Only comments can hold anything but ASCII, so their encoding does not matter.
        line = " ".join(raw.decode("utf-8-sig", "replace").split())
        # A line that starts with n weighs a vertex, which does not affect colouring.
        if re.match(r"c|n\b|$", line):
            continue
        start, expected = ("e", "'e VERTEX VERTEX'") if header else ("p (?:edges?|col)", _HEADER)
        if not (found := re.fullmatch(start + r" (\d{1,18}) (\d{1,18})", line)):
            raise source.error(f"expected {expected}, not {quoted(line)}; {_ADVICE}", number)
        low, high = sorted(map(int, found.groups()))
        if header is None:
            header = int(found[1]), int(found[2])
            source.require_within(header[0], MAX_ITEMS, "vertices")
        elif low < 1 or high > header[0]:
            raise source.error(f"the vertices run from 1 to {header[0]}; correct this edge", number)
        elif low == high:
            raise source.error(f"no colouring allows a loop at vertex {low}; remove it", number)
        else:
            edges[low, high], listed = None, listed + 1
    if header is None:
        raise source.error(f"there is no line {_HEADER}; {_ADVICE}")
    # Published files differ on whether an edge is listed, and counted, in both directions.
    if header[1] not in (listed, len(edges), 2 * len(edges)):
        problem = f"it announces {header[1]:,} edges but lists {listed:,}"
        raise source.error(f"{problem}; check that the file is whole, or correct its p line")
    return header[0], list(edges)


class ColouringInstance:
    """`graph` can be divided with a value of at most `threshold` exactly if the colours suffice.

    `edges` is a list of vertex pairs or the path of a DIMACS .col file, and `vertices` adds those
    on no edge. There is an agent for each colour, and there must be at least three.

    >>> triangle = ColouringInstance([("a", "b"), ("b", "c"), ("a", "c")], colours=3)
    >>> len(triangle.graph), triangle.threshold
    (18, 6)
    """

    def __init__(
        self,
        edges: Iterable[tuple[Hashable, Hashable]] | str | os.PathLike[str],
        colours: int,
        vertices: Iterable[Hashable] = (),
    ) -> None:
        self.colours = whole_number(colours, f"the number of colours ({option('agents')})", 3)
        require_within(self.colours, MAX_AGENTS, "colours")
        if isinstance(edges, str | os.PathLike):
            count, edges = read_dimacs(edges)
            vertices = [*range(1, count + 1), *vertices]
        self._vertices, self._edges = _numbered(edges, vertices)
        vertex_count, edge_count = len(self._vertices), len(self._edges)
        require_within(self.colours * (vertex_count + edge_count), MAX_ITEMS, "items")
        # In each copy, one agent at best covers a vertex, and three an edge.
        self.threshold = (self.colours - 1) * vertex_count + (self.colours - 3) * edge_count

    @cached_property
    def graph(self) -> PreferenceGraph:
        """Item c2_v5 is the fifth vertex in the second copy, and c2_e5_7 is an edge below it."""
        rows = [row for block in reduction_rows(self) for row in block]
        return PreferenceGraph([row for row in rows if row[1]], [item for item, _ in rows])

    def colouring(
        self, allocation: Mapping[Hashable, Iterable[Hashable]]
    ) -> dict[Hashable, Hashable]:
        """Each vertex's colour, which is an agent, from an allocation within the threshold."""
        if not isinstance(allocation, Mapping):
            raise InputError("the allocation must map people to items, as result.allocation does")
        if len(allocation) > self.colours:
            problem = f"the allocation has {len(allocation):,} people"
            raise InputError(f"{problem}; solve for {self.colours:,}")
        holder = {item: agent for agent, bundle in allocation.items() for item in bundle}
        names = {vertex: f"c1_v{number}" for number, vertex in enumerate(self._vertices, 1)}
        advice = f"use an allocation whose value is at most {self.threshold}"
        for vertex, name in names.items():
            if name not in holder:
                raise InputError(f"nobody holds {name}, the vertex {quoted(vertex)}; {advice}")
        for low, high in self._edges:
            if holder[f"c1_v{low}"] == holder[f"c1_v{high}"]:
                ends = " and ".join(quoted(self._vertices[end - 1]) for end in (low, high))
                raise InputError(f"one person holds the neighbours {ends}; {advice}")
        return {vertex: holder[name] for vertex, name in names.items()}


def reduction_rows(instance: ColouringInstance) -> Rows:
    edges = instance._edges
    lone = sorted(set(range(1, len(instance._vertices) + 1)).difference(*edges))
    for copy in range(1, instance.colours + 1):
        arcs = ((f"c{copy}_v{end}", f"c{copy}_e{a}_{b}") for a, b in edges for end in (a, b))
        while block := list(islice(arcs, _ROWS_PER_BLOCK)):
            yield block
        yield [(f"c{copy}_v{number}", "") for number in lone]


def random_instance(seed: int, shape: Mapping[str, Any]) -> ColouringInstance:
    """`shape` may give the numbers of `agents`, `vertices` and `edges`."""
    given = {name: count for name, count in shape.items() if count is not None}
    count, colours = given.get("vertices", DEFAULT_VERTICES), given.get("agents", DEFAULT_COLOURS)
    edges = random_edges(count, given.get("edges"), seed)
    return ColouringInstance(edges, colours, range(1, count + 1))


def random_edges(vertices: int, edges: int | None, seed: int) -> list[tuple[int, int]]:
    """So many distinct edges between vertices numbered from 1; by default two for each vertex."""
    require_within(whole_number(vertices, option("vertices"), 1), MAX_ITEMS, "vertices")
    possible = vertices * (vertices - 1) // 2
    edges = min(2 * vertices, possible) if edges is None else whole_number(edges, option("edges"))
    if edges > possible:
        raise InputError(f"{vertices:,} vertices allow only {possible:,} edges; ask for fewer")
    require_within(vertices + edges, MAX_ITEMS, "items")
    rng = np.random.default_rng(whole_number(seed, option("seed")))
    # Edges are numbered row by row through the lower triangle of the adjacency matrix.
    numbers = np.sort(rng.choice(possible, edges, replace=False)).tolist()
    rows = ((number, (1 + isqrt(1 + 8 * number)) // 2) for number in numbers)
    return [(number - row * (row - 1) // 2 + 1, row + 1) for number, row in rows]


def _numbered(
    edges: Iterable[tuple[Hashable, Hashable]], vertices: Iterable[Hashable]
) -> tuple[list[Hashable], list[tuple[int, int]]]:
    """The vertices in order of first mention, and the distinct edges by their numbers from 1."""
    distinct: dict[tuple[int, int], None] = {}
    try:
        numbers = {vertex: number for number, vertex in enumerate(dict.fromkeys(vertices), 1)}
        for edge in edges:
            ends = () if isinstance(edge, str | bytes) else tuple(edge)
            if len(ends) != 2 or ends[0] == ends[1]:
                raise InputError(f"{quoted(edge)} is no edge; give two different vertices")
            low, high = sorted(numbers.setdefault(end, len(numbers) + 1) for end in ends)
            distinct[low, high] = None
    except TypeError as error:
        raise InputError(f"edges must be pairs of hashable vertices: {error}") from None
    if not numbers:
        raise InputError("the graph has no vertices to colour; give at least one")
    return list(numbers), list(distinct)
