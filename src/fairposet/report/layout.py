"""Placing a small acyclic graph in rows, in a fixed number of passes.

Graphviz would need an extra, cannot be stopped once started, and lays a wide level out in one row.
"""

import math
import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Floats

_BOX_GAP = 14
_GROUP_GAP = 36
_ROW_GAP = 32
_ROW_GAP_PER_LINK = 1.6
_SWEEPS = 8
_FRESH_STARTS = 12
# A link that runs this far sideways is as hard to follow as a crossing.
_DETOUR_PER_CROSSING = 250


class Link(NamedTuple):
    """A stretch of the arcs that leave `tail`: a curve to (x2, y2), then straight down to y3."""

    tail: int
    x1: float
    y1: float
    x2: float
    y2: float
    y3: float


@dataclass
class Layout:
    width: float = 0
    height: float = 0
    # The middle of each box's top edge.
    tops: dict[int, tuple[float, float]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)

    def add(self, group: "Layout", left: float, top: float) -> None:
        self.tops |= {box: (x + left, y + top) for box, (x, y) in group.tops.items()}
        self.links += [
            Link(tail, x1 + left, y1 + top, x2 + left, y2 + top, y3 + top)
            for tail, x1, y1, x2, y2, y3 in group.links
        ]
        self.width = max(self.width, left + group.width)
        self.height = max(self.height, top + group.height)


class _Stop(NamedTuple):
    """A box in its own row or, in a lower row, the place where its long arcs pass together."""

    box: int
    row: int


def lay_out(
    widths: Sequence[float], height: float, arcs: Sequence[tuple[int, int]], page_width: float
) -> Layout:
    """Place boxes so that every arc points down. Each arc must run to a higher index."""
    parents: list[list[int]] = [[] for _ in widths]
    group_of = np.arange(len(widths))
    for tail, head in arcs:
        parents[head].append(tail)
        kept, merged = sorted((group_of[tail], group_of[head]))
        group_of[group_of == merged] = kept
    members = (np.flatnonzero(group_of == label).tolist() for label in np.unique(group_of))
    groups = [_Group(boxes, parents, widths, page_width).layout(height) for boxes in members]
    page = Layout()
    left = top = 0.0
    for group in sorted(groups, key=lambda group: -group.height):
        if left and left + group.width > max(page_width, page.width):
            left, top = 0, page.height + _GROUP_GAP
        page.add(group, left, top)
        left += group.width + _GROUP_GAP
    return page


def _assign_rows(
    boxes: list[int], parents: list[list[int]], widths: Sequence[float], page_width: float
) -> dict[int, int]:
    """Each box as high as it fits. Those with long chains below them get a place first."""
    depth_below = dict.fromkeys(boxes, 0)
    for box in reversed(boxes):
        for parent in parents[box]:
            depth_below[parent] = max(depth_below[parent], depth_below[box] + 1)
    waiting = sorted(boxes, key=lambda box: (-depth_below[box], parents[box]))
    row_of: dict[int, int] = {}
    row = 0
    while waiting:
        room = page_width
        for box in [box for box in waiting if all(parent in row_of for parent in parents[box])]:
            if room >= min(widths[box], page_width):
                room -= widths[box] + _BOX_GAP
                row_of[box] = row
                waiting.remove(box)
        row += 1
    return row_of


class _Group:
    """The layered drawing of one connected group of boxes."""

    def __init__(
        self, boxes: list[int], parents: list[list[int]], widths: Sequence[float], page_width: float
    ) -> None:
        row_of = _assign_rows(boxes, parents, widths, page_width)
        self._width = {_Stop(box, row): widths[box] for box, row in row_of.items()}
        self._above: dict[_Stop, list[_Stop]] = defaultdict(list)
        self._below: dict[_Stop, list[_Stop]] = defaultdict(list)
        for box, row in row_of.items():
            for parent in parents[box]:
                passing = [_Stop(parent, between) for between in range(row_of[parent], row)]
                for upper, lower in pairwise([*passing, _Stop(box, row)]):
                    if upper not in self._above[lower]:
                        self._above[lower].append(upper)
                        self._below[upper].append(lower)
                        self._width.setdefault(lower, 0)
        self._rows: list[list[_Stop]] = [[] for _ in range(max(row_of.values()) + 1)]
        for stop in self._width:
            self._rows[stop.row].append(stop)
        self._x: dict[_Stop, float] = {}
        # No row may stray outside this width, or the drawing would drift into a long staircase.
        self._room = max(page_width, *(self._spans(stops).sum() for stops in self._rows))

    def layout(self, height: float) -> Layout:
        self._untangle()
        for sweep in range(_SWEEPS):
            for row in self._rows[:: -1 if sweep % 2 else 1]:
                self._place(row, {stop: self._pull(stop, self._above, self._below) for stop in row})
        left = min(x - self._width[stop] / 2 for stop, x in self._x.items())
        right = max(x + self._width[stop] / 2 for stop, x in self._x.items())
        layout = Layout(right - left)
        for row in self._rows:
            bottom_above = layout.height
            link_count = sum(len(self._above[stop]) for stop in row)
            gap = _ROW_GAP + min(_ROW_GAP_PER_LINK * link_count, 2 * _ROW_GAP)
            top = bottom_above + gap if bottom_above else 0
            for stop in row:
                x = self._x[stop] - left
                if self._width[stop]:
                    layout.tops[stop.box] = (x, top)
                end = top if self._width[stop] else top + height
                layout.links += [
                    Link(upper.box, self._x[upper] - left, bottom_above, x, top, end)
                    for upper in self._above[stop]
                ]
            layout.height = top + height
        return layout

    def _pull(self, stop: _Stop, *sides: dict[_Stop, list[_Stop]]) -> float:
        """The middle of the stop's neighbours on those sides."""
        return fmean([self._x[other] for side in sides for other in side[stop]] or [self._x[stop]])

    def _untangle(self) -> None:
        """Sort each row by its neighbours, down and up, and keep the clearest order."""
        shuffler = random.Random(0)
        least, best = math.inf, self._x
        for _ in range(_FRESH_STARTS):
            for row in self._rows:
                self._place(row, dict.fromkeys(row, 0.0))
            for sweep in range(_SWEEPS):
                side, step = (self._below, -1) if sweep % 2 else (self._above, 1)
                for row in self._rows[::step]:
                    wanted = {stop: self._pull(stop, side) for stop in row}
                    row.sort(key=wanted.__getitem__)
                    self._place(row, wanted)
                if (tangle := self._tangle()) < least:
                    least, best = tangle, dict(self._x)
            for row in self._rows:
                shuffler.shuffle(row)
        self._x = best
        for row in self._rows:
            row.sort(key=best.__getitem__)

    def _tangle(self) -> float:
        total = 0.0
        for row in self._rows:
            ends = [(self._x[upper], self._x[stop]) for stop in row for upper in self._above[stop]]
            starts, finishes = np.array(ends).reshape(-1, 2).T
            total += ((starts[:, None] < starts) & (finishes[:, None] > finishes)).sum()
            total += np.abs(starts - finishes).sum() / _DETOUR_PER_CROSSING
        return total

    def _spans(self, row: list[_Stop]) -> Floats:
        return np.array([self._width[stop] + _BOX_GAP for stop in row])

    def _place(self, row: list[_Stop], wanted: dict[_Stop, float]) -> None:
        """Put the row near the wanted places: halfway between pushing left and pushing right."""
        spans = self._spans(row)
        packed = np.cumsum(spans) - spans / 2
        shift = np.array([wanted[stop] for stop in row]) - packed
        rightward, leftward = np.maximum.accumulate(shift), np.minimum.accumulate(shift[::-1])[::-1]
        shift = np.clip((rightward + leftward) / 2, -self._room / 2, self._room / 2 - spans.sum())
        self._x.update(zip(row, (packed + shift).tolist(), strict=True))
