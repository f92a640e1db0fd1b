"""Every aim met exactly, for a few items and any number of people.

All aims share one integer, each in its own range of bits, so that integers compare as the aims do.
Most aims add up over people. A dynamic program over the subsets still free gives their least sum,
which bounds a depth-first search that also counts the gaps and the comparisons between bundles.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from operator import add, itemgetter
from typing import NamedTuple

import numpy as np

from fairposet.checking.assessment import total_bounds
from fairposet.native.arrays import Ints
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Shortcut
from fairposet.solver.choosing.aims.aim import Aim
from fairposet.solver.choosing.aims.bundles import BEATEN, SCORE_GAP, SIZE_GAP
from fairposet.solver.choosing.aims.misses import UNHELD
from fairposet.solver.choosing.aims.priorities import priorities
from fairposet.solver.choosing.aims.totals import TOTAL_GAP
from fairposet.solver.choosing.aims.wishes import ENVY, SWAP
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.choosing.subsets import (
    Person,
    Portion,
    Tables,
    beats,
    envies,
    kits_of,
    members,
    subsets_of,
    would_swap,
)
from fairposet.solver.clock import Clock
from fairposet.solver.dealing.deal import deal

_Price = Callable[[Person, Portion], int]
# The lowest and the highest so far.
_Span = tuple[int, int]
_NO_SPAN = (1 << 400, -1 << 400)
_MOST_TABLE_BITS = 1 << 32


class _Node(NamedTuple):
    """Some people served. `paid` is the sum of their prices, and `faults` the yes-or-no aims."""

    served: tuple[tuple[Person, Portion], ...]
    free: int
    paid: int
    faults: int
    spans: tuple[_Span, _Span, _Span]
    # A bound on all the aims that are not in the prices.
    unpriced: int


class ExactChoice:
    """O(k · 3ⁿ) for the bounds, for k people who differ. The search is counted in `work`."""

    def __init__(self, brief: Brief) -> None:
        problem, aims = self._problem, self._aims = brief.problem, brief.aims
        self._order = priorities(brief)
        self._tables = Tables(problem, aims)
        self._people, self._worth = self._tables.people, self._tables.worth
        self._everything = (1 << problem.size) - 1
        self._value = brief.reached[0]
        self._is_all_out = not brief.minimal and bool(
            Shortcut.FREE_HAND in problem.shortcuts or deal(problem, brief.thrifty).min() >= 0
        )
        self._shift: dict[Aim, int] = {}
        self._beats = cache(partial(beats, self._people[0].judged))
        self.work, self.is_complete, self.has_least_gap = 0, False, False

    def run(self, most_work: int, clock: Clock) -> Ints | None:
        """The best division found; `is_complete` says whether it is the best there is."""
        prices, width = self._lay_out()
        is_vast = self._tables.richest >= _NO_SPAN[0].bit_length()
        if is_vast or width * len(self._people) * len(self._worth) > _MOST_TABLE_BITS:
            return None
        self._never = 1 << width + 1
        self._tabulate(prices, clock)
        best, chosen, seen = self._never, None, dict[object, int]()
        self._best = best
        root = _Node((), self._everything, 0, 0, (_NO_SPAN,) * 3, 0)
        stack, checked = [self._children(root, 0)], 0
        while stack:
            if self.work > checked + 2000:
                checked = self.work
                if self.work > most_work or clock.expired():
                    break
            if (node := next(stack[-1], None)) is None:
                stack.pop()
            elif len(stack) == len(self._people):
                self._best = node.paid + self._rest[-1][node.free] + node.unpriced
                chosen, (low, high) = node.served, node.spans[0]
                self.has_least_gap = (
                    not self._aims.tolerance or not 0 < high - low <= self._aims.tolerance
                )
            elif seen.get(key := self._future(node, len(stack)), best) > node.paid:
                seen[key] = node.paid
                stack.append(self._children(node, len(stack)))
        self.is_complete = not stack
        if chosen is None:
            return None
        owner = np.full(self._problem.size, NOBODY, np.int32)
        for person, portion in chosen:
            for seat, bundle in zip(person.seats, portion, strict=True):
                owner[members(bundle)] = seat
        return owner

    def _lay_out(self) -> tuple[list[tuple[_Price, int]], int]:
        """Give each aim its bits. Returns each price with its shift, and the bits in all."""
        prices, width = [], 0
        for aim in reversed(self._order):
            price, bits = aim.price(self._tables)
            self._shift[aim] = width
            if price is not None:
                prices.append((price, width))
            width += bits
        return prices, width

    def _tabulate(self, prices: list[tuple[_Price, int]], clock: Clock) -> None:
        """`_rest[i][free]` is the least that the people from i on can pay with these items."""
        never, subsets, kits = self._never, range(self._everything + 1), kits_of(self._problem)
        is_minimal = UNHELD not in self._order
        unheld = 0 if is_minimal else 1 << self._shift[UNHELD]
        rest = [
            never if free and self._is_all_out else free.bit_count() * unheld for free in subsets
        ]
        self._rest, self._offers = [rest], list[list[list[tuple[int, Portion]]]]()
        known: dict[object, tuple[list[list[tuple[int, Portion]]], list[int]]] = {}
        for person in reversed(self._people):
            if len(self._rest) % 16 == 0:
                clock.check()
            if (kind := person.kind) not in known:
                offers: list[list[tuple[int, Portion]]] = [[] for _ in subsets]
                for portion in person.portions(self._value):
                    if not (is_minimal and person.has_spare(portion, kits)):
                        cost = sum(price(person, portion) << shift for price, shift in prices)
                        offers[sum(portion)].append((cost, portion))
                known[kind] = offers, [min(offer)[0] if offer else never for offer in offers]
            offers, cheapest = known[kind]
            if person is self._people[-1] and self._is_all_out:
                rest = cheapest
            elif person is not self._people[0]:
                here, later = cheapest.__getitem__, rest.__getitem__
                rest = [
                    min(map(add, map(here, parts), map(later, reversed(parts))))
                    for parts in map(subsets_of, subsets)
                ]
            self._rest.append(rest)
            self._offers.append(offers)
        self._rest.reverse()
        self._offers.reverse()
        self._choices = cache(self._sorted_choices)
        self._later_totals = cache(self._total_bounds)

    def _total_bounds(self, place: int, free: int) -> tuple[int, int]:
        """Bounds on the poorest and the richest of the people after this place."""
        later, values = self._people[place + 1 :], [self._worth[1 << at] for at in members(free)]
        if not self._is_all_out:
            values = [value for value in values if value > 0]
        values += [person.advance for person in later if person.advance]
        dues, multiple = [person.due for person in later], later[0].scale * later[0].due
        poorest, richest = total_bounds(sorted(values, reverse=True), sum(values), dues, multiple)
        return poorest, richest if self._is_all_out else _NO_SPAN[1]

    def _sorted_choices(self, place: int, free: int) -> list[tuple[int, int, Portion]]:
        offers, rest = self._offers[place], self._rest[place + 1]
        is_last = self._is_all_out and place == len(self._people) - 1
        choices = [
            (cost + rest[free ^ held], cost, portion)
            for held in ([free] if is_last else reversed(subsets_of(free)))
            for cost, portion in offers[held]
        ]
        return sorted(choices, key=itemgetter(0))

    def _children(self, node: _Node, place: int) -> Iterator[_Node]:
        """Each way to serve the next person that might beat the best so far."""
        person, shift = self._people[place], self._shift
        for ahead, cost, portion in self._choices(place, node.free):
            self.work += 1
            room = self._best - node.paid - ahead
            if node.unpriced >= room:
                return
            held = sum(portion)
            totals, sizes, scores = node.spans
            free, gaps = node.free ^ held, 0
            if TOTAL_GAP in shift:
                low, high = totals = _widened(
                    totals, [(self._worth[held] + person.advance) * person.scale]
                )
                if place + 1 < len(self._people):
                    poorest, richest = self._later_totals(place, free)
                    low, high = min(low, poorest), max(high, richest)
                gaps = max(0, high - low - self._aims.tolerance) << shift[TOTAL_GAP]
                if gaps >= room:
                    continue
            if SIZE_GAP in shift:
                sizes = _widened(sizes, [bundle.bit_count() for bundle in portion])
                gaps += sizes[1] - sizes[0] << shift[SIZE_GAP]
            if SCORE_GAP in shift:
                scores = _widened(
                    scores, [person.judged.scores[one] * person.score_scale for one in portion]
                )
                gaps += scores[1] - scores[0] << shift[SCORE_GAP]
            if gaps + node.faults < room:
                faults = node.faults | self._faults(node, person, portion)
                if gaps + faults < room:
                    served = (*node.served, (person, portion))
                    spans = totals, sizes, scores
                    yield _Node(served, free, node.paid + cost, faults, spans, gaps + faults)

    def _future(self, node: _Node, place: int) -> object:
        """All that later comparisons depend on, so that people who are alike are tried once."""
        holdings = (
            (person.own, person.own and person.allowed, person.due, person.advance, portion)
            for person, portion in node.served
            if portion[0]
        )
        return place, frozenset(holdings)

    def _faults(self, node: _Node, person: Person, portion: Portion) -> int:
        shift, faults = self._shift, 0
        if BEATEN in shift:
            bundles = {*portion, *(one for _, theirs in node.served for one in theirs)}
            if any(self._beats(a, b) or self._beats(b, a) for a in portion for b in bundles):
                faults |= 1 << shift[BEATEN]
        for other, theirs in node.served if SWAP in shift else ():
            if would_swap(person, sum(portion), other, sum(theirs)):
                faults |= 1 << shift[SWAP]
            if ENVY in shift and (
                envies(person, portion, theirs) or envies(other, theirs, portion)
            ):
                faults |= 1 << shift[ENVY]
        return faults


def _widened(span: _Span, figures: list[int]) -> _Span:
    return min(span[0], *figures), max(span[1], *figures)
