"""A case: the allocations within the rules in which some seats hold, or lack, some items."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fairposet.checking.certificates.covers import Covers
from fairposet.checking.certificates.menus import Menu, Terms
from fairposet.native.arrays import Flags
from fairposet.question.problem import Problem

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False)
class Case:
    """`holds` and `lacks` are pairs of a seat and an item."""

    problem: Problem
    holds: Pairs = ()
    lacks: Pairs = ()
    # Shared by all the cases of a problem.
    covers: dict[tuple[int, bool], Covers] = field(default_factory=dict)

    def split(self, seats: Sequence[int], item: int) -> tuple["Case", "Case"]:
        """The first seat holds the item, or none of them does. They must share a menu."""
        lacks = (*self.lacks, *((seat, item) for seat in seats))
        return replace(self, holds=(*self.holds, (seats[0], item))), replace(self, lacks=lacks)

    @property
    def work(self) -> int:
        """What working out every seat's terms takes."""
        problem = self.problem
        entries = sum(len(rule.items) + 1 for rule in problem.conditions)
        return problem.size + 300 * (entries + problem.agent_count + len(self.holds + self.lacks))

    @cached_property
    def seats_by_terms(self) -> dict[Terms, list[int]]:
        problem, rules = self.problem, self.problem.constraints
        held, lacked = _by_first(self.holds), _by_first(self.lacks)
        placed = {item for _, item in self.holds}
        seats_of = _by_first(zip(problem.person.tolist(), range(problem.agent_count), strict=True))
        forbidden = _by_first(rules.forbid.tolist())
        alike = defaultdict(list)
        for person, seats in seats_of.items():
            promised, room = self._promised[person], self.rooms[person]
            banned = self._whole(forbidden[person] | self._excluded_by(promised))
            fewest = max(0, int(rules.min_items[person]) - len(promised))
            view = person if problem.order is None else 0
            if len(seats) == 1:
                bans = banned | self._whole(lacked[person])
                terms = Terms(view, -1, frozenset(promised), frozenset(), bans, room, fewest)
                alike[terms].append(person)
                continue
            owed = frozenset(promised - placed)
            is_tied = room < problem.size - len(promised) or fewest or owed
            sharer = person if is_tied or rules.has_links else -1
            for seat in sorted(seats):
                others = (lacked[other] for other in seats if other != seat)
                least = max(0, fewest - self._open_to(banned, others)) if fewest else 0
                bans = banned | lacked[seat]
                terms = Terms(view, sharer, frozenset(held[seat]), owed, bans, room, least)
                alike[terms].append(seat)
        return alike

    def menu(self, terms: Terms) -> Menu:
        # A group may be spread over the seats of one person.
        key = terms.view, terms.sharer < 0 and bool(self.problem.constraints.groups)
        if key not in self.covers:
            groups = {group[0]: group for group in self.problem.constraints.groups if key[1]}
            self.covers[key] = Covers(self.problem, terms.view, groups)
        seats = self.seats_by_terms[terms]
        return Menu(terms, seats, self.free, self.covers[key], self.problem.constraints)

    @cached_property
    def free(self) -> Flags:
        """The items that are promised to nobody, and that somebody could hold."""
        free = np.ones(self.problem.size, np.bool_)
        free[[item for items in self._promised.values() for item in items]] = False
        rules = self.problem.constraints
        for items in rules.exclusive if rules.groups else ():
            groups = list(map(rules.kit_of, items))
            for group in {group for group in groups if groups.count(group) > 1}:
                free[list(group)] = False
        return free

    @cached_property
    def rooms(self) -> list[int]:
        """How many more items than those promised each person can hold."""
        rules = self.problem.constraints
        left_by_others = self.problem.size - (rules.min_items.sum() - rules.min_items)
        most = np.minimum(rules.max_items, left_by_others).tolist()
        return [count - len(self._promised[person]) for person, count in enumerate(most)]

    @cached_property
    def _promised(self) -> defaultdict[int, set[int]]:
        promised = _by_first(self.problem.constraints.give.tolist())
        for seat, item in self.holds:
            promised[int(self.problem.person[seat])] |= self._whole([item])
        return promised

    def _open_to(self, banned: frozenset[int], lacked: Iterable[set[int]]) -> int:
        """How many unpromised items some of these seats of one person could hold."""
        barred = banned.union(set.intersection(*lacked))
        return int(self.free.sum() - self.free[list(barred)].sum())

    def _whole(self, items: Iterable[int]) -> frozenset[int]:
        return frozenset(one for item in items for one in self.problem.constraints.kit_of(item))

    def _excluded_by(self, items: set[int]) -> set[int]:
        sets = self.problem.constraints.exclusive if items else ()
        return {one for members in sets if not items.isdisjoint(members) for one in members} - items


def _by_first(pairs: Iterable[Sequence[int]]) -> defaultdict[int, set[int]]:
    grouped = defaultdict(set)
    for first, second in pairs:
        grouped[first].add(second)
    return grouped
