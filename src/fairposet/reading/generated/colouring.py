"""Theorem 5: graph colouring as a question about three or more agents.

Each edge becomes an item below its two vertices, and the whole is copied once for each of the k
agents. At the threshold no item may be wasted, so every edge and its two ends have three
different holders: the holders of any one copy are a colouring. Conversely a colouring, rotated
among the agents from copy to copy, leaves every agent exactly at the threshold.
"""

import os
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from itertools import islice
from math import isqrt

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.figures import whole_number
from fairposet.common.notices import option, printable, quoted
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS, require_within
from fairposet.reading.generated.families import Rows

_LONGEST_NUMBER = 18
_HEADER_STARTS = ("p edge", "p edges", "p col")
_HEADER = "'p edge VERTICES EDGES'"
DEFAULT_COLOURS, DEFAULT_VERTICES = 3, 20
_ROWS_PER_BLOCK = 1 << 16


def read_dimacs(path: str | os.PathLike[str]) -> tuple[int, list[tuple[int, int]]]:
    """The number of vertices, and the distinct edges between vertices numbered from 1."""
    place = printable(os.fspath(path))
    try:
        # Only comments can hold anything but ASCII, so their encoding does not matter.
        with open(path, encoding="utf-8-sig", errors="replace") as lines:
            return _parse(lines, place)
    except OSError as error:
        raise InputError(f"cannot read {place}: {error.strerror}; check the path") from None


def _parse(lines: Iterable[str], place: str) -> tuple[int, list[tuple[int, int]]]:
    header: tuple[int, int] | None = None
    edges: dict[tuple[int, int], None] = {}
    listed = 0
    for number, line in enumerate(lines, 1):
        words, where = line.split(), f"{place}, line {number}"
        # A line that starts with n weighs a vertex, which does not affect colouring.
        if not words or words[0].startswith("c") or words[0] == "n":
            continue
        if header is None:
            header = _two_numbers(words, _HEADER_STARTS, f"{where}: expected {_HEADER}")
            require_within(header[0], MAX_ITEMS, f"vertices in {place}")
            continue
        low, high = sorted(_two_numbers(words, ("e",), f"{where}: expected 'e VERTEX VERTEX'"))
        if low < 1 or high > header[0]:
            raise InputError(f"{where}: the vertices run from 1 to {header[0]}; correct this edge")
        if low == high:
            raise InputError(f"{where}: no colouring allows a loop at vertex {low}; remove it")
        edges[low, high] = None
        listed += 1
    if header is None:
        raise InputError(f"{place} has no line {_HEADER}; give a DIMACS .col file")
    # Published files differ on whether an edge is listed, and counted, in both directions.
    if header[1] not in (listed, len(edges), 2 * len(edges)):
        raise InputError(
            f"{place} announces {header[1]:,} edges but lists {listed:,}; "
            "check that the file is whole, or correct its p line"
        )
    return header[0], list(edges)


def _two_numbers(words: list[str], starts: tuple[str, ...], complaint: str) -> tuple[int, int]:
    """The two whole numbers that end a line which has one of these starts."""
    numeric = all(word.isdecimal() and len(word) <= _LONGEST_NUMBER for word in words[-2:])
    if " ".join(words[:-2]) not in starts or not numeric:
        raise InputError(f"{complaint}, not {quoted(' '.join(words))}; give a DIMACS .col file")
    return int(words[-2]), int(words[-1])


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
        self._numbers, self._edges = _number_vertices(edges, vertices)
        vertex_count, edge_count = len(self._numbers), len(self._edges)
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
            raise InputError(
                f"the allocation has {len(allocation):,} people; solve for {self.colours:,}"
            )
        holder = {item: agent for agent, bundle in allocation.items() for item in bundle}
        vertices = list(self._numbers)
        names = [_vertex_item(1, number) for number in self._numbers.values()]
        advice = f"use an allocation whose value is at most {self.threshold}"
        for vertex, name in zip(vertices, names, strict=True):
            if name not in holder:
                raise InputError(f"nobody holds {name}, the vertex {quoted(vertex)}; {advice}")
        for low, high in self._edges:
            if holder[names[low - 1]] == holder[names[high - 1]]:
                raise InputError(
                    f"one person holds the neighbours {quoted(vertices[low - 1])} and "
                    f"{quoted(vertices[high - 1])}; {advice}"
                )
        return {vertex: holder[name] for vertex, name in zip(vertices, names, strict=True)}


def reduction_rows(instance: ColouringInstance) -> Rows:
    lone = sorted(set(instance._numbers.values()).difference(*instance._edges))
    for copy in range(1, instance.colours + 1):
        arcs = (
            (_vertex_item(copy, end), f"c{copy}_e{low}_{high}")
            for low, high in instance._edges
            for end in (low, high)
        )
        while block := list(islice(arcs, _ROWS_PER_BLOCK)):
            yield block
        yield [(_vertex_item(copy, number), "") for number in lone]


def random_instance(
    colours: int | None, vertex_count: int | None, edge_count: int | None, seed: int
) -> ColouringInstance:
    count = DEFAULT_VERTICES if vertex_count is None else vertex_count
    edges = random_edges(count, edge_count, seed)
    return ColouringInstance(
        edges, DEFAULT_COLOURS if colours is None else colours, range(1, count + 1)
    )


def random_edges(vertex_count: int, edge_count: int | None, seed: int) -> list[tuple[int, int]]:
    """Distinct edges between vertices numbered from 1; by default two for each vertex."""
    require_within(whole_number(vertex_count, option("vertices"), 1), MAX_ITEMS, "vertices")
    possible = vertex_count * (vertex_count - 1) // 2
    if edge_count is None:
        edge_count = min(2 * vertex_count, possible)
    if whole_number(edge_count, option("edges")) > possible:
        raise InputError(f"{vertex_count:,} vertices allow only {possible:,} edges; ask for fewer")
    require_within(vertex_count + edge_count, MAX_ITEMS, "items")
    rng = np.random.default_rng(whole_number(seed, option("seed")))
    edges = []
    # Edges are numbered row by row through the lower triangle of the adjacency matrix.
    for number in np.sort(rng.choice(possible, edge_count, replace=False)).tolist():
        row = (1 + isqrt(1 + 8 * number)) // 2
        edges.append((number - row * (row - 1) // 2 + 1, row + 1))
    return edges


def _vertex_item(copy: int, number: int) -> str:
    return f"c{copy}_v{number}"


def _number_vertices(
    edges: Iterable[tuple[Hashable, Hashable]], vertices: Iterable[Hashable]
) -> tuple[dict[Hashable, int], list[tuple[int, int]]]:
    """Each vertex's number, from 1 in order of first mention, and the distinct edges."""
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
    return numbers, list(distinct)
