"""Reading an undirected graph from a DIMACS .col file."""

import os
from collections.abc import Iterable

from fairposet.errors import InputError, printable, quoted
from fairposet.orders.limits import MAX_ITEMS, require_within

_LONGEST_NUMBER = 18
_HEADER_STARTS = ("p edge", "p edges", "p col")
_HEADER = "'p edge VERTICES EDGES'"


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
