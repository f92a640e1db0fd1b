"""A problem as the aims see it: kits, which are items or groups, and tables about them."""

from functools import cached_property

import numpy as np

from fairposet.checking.envy import can_compare
from fairposet.native.arrays import FlagGrid, Flags, FloatGrid, Floats, Ints, LongGrid, Longs
from fairposet.question.aims import earlier_pairs, unlisted, wanted_things
from fairposet.question.relation import Relation, bit_set, flag_rows
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.choosing.spares import Money, rounded_money, score_scales


class Board:
    """The kits of a problem and tables about them. Nobody is a last seat, and a last person."""

    def __init__(self, brief: Brief) -> None:
        problem = self.problem = brief.problem
        self.aims, self.reached, self.settings = brief.aims, brief.reached, brief.settings
        rules = self.rules = problem.constraints
        self.seats, self.people = problem.agent_count, len(problem.people)
        self.person = np.append(problem.person, self.people)
        is_leader: Flags = rules.leader == np.arange(problem.size)
        self.leaders, self.kit_of = np.flatnonzero(is_leader), is_leader.cumsum()[rules.leader] - 1
        self.size = len(self.leaders)
        self.bulk = self._by_kit(None)
        self.is_movable: Flags = rules.promised_to[self.leaders] == NOBODY
        self.exclusive = [self.kit_of[list(items)] for items in rules.exclusive]
        self.sets_of: dict[int, list[int]] = {}
        for index, kits in enumerate(self.exclusive):
            for kit in kits.tolist():
                self.sets_of.setdefault(kit, []).append(index)
        self.limits_sizes = rules.limits_sizes
        self._covers: dict[Relation, list[int]] = {}

    @cached_property
    def may_hold(self) -> FlagGrid:
        allowed = np.ones((self.people + 1, self.size), np.bool_)
        allowed[self.rules.forbid[:, 0], self.kit_of[self.rules.forbid[:, 1]]] = False
        return allowed

    def scores_in(self, relation: Relation) -> Longs:
        """Each item's rank score, or on a large problem its bound."""
        return relation.scores if can_compare(self.problem) else relation.tier_scores

    def seating(self, owner: Ints) -> Longs:
        return owner[self.leaders].astype(np.int64) % (self.seats + 1)

    def owner(self, seating: Longs) -> Ints:
        return np.asarray(np.where(seating == self.seats, NOBODY, seating)[self.kit_of], np.int32)

    def _by_kit(self, amounts: Floats | Longs | None) -> Floats:
        return np.bincount(self.kit_of, amounts, self.size).astype(np.float64)

    @cached_property
    def _money(self) -> Money:
        return rounded_money(self.aims)

    @cached_property
    def worth(self) -> Floats:
        return self._by_kit(self._money.worth)

    @cached_property
    def advances(self) -> Floats:
        return self._money.advances

    @cached_property
    def dues(self) -> Floats:
        return np.array(self.aims.dues, np.float64)

    @cached_property
    def tolerance(self) -> float:
        return self._money.tolerance

    @cached_property
    def scales(self) -> Floats:
        return self._money.scales

    @cached_property
    def score_scales(self) -> Floats:
        return score_scales(self.problem, self.aims)

    @cached_property
    def unlisted(self) -> Flags:
        return unlisted(self.problem, self.aims)

    @cached_property
    def gifts(self) -> FlagGrid:
        """For each person, the items that they did not list and another did."""
        wanted = wanted_things(self.aims)
        listed = wanted.any(axis=0)
        return np.asarray((~np.vstack([wanted, listed]) & listed)[:, self.problem.stock.column])

    @cached_property
    def gifts_by_kit(self) -> list[FloatGrid]:
        """How many of those each kit has: in all, and without a value."""
        kinds = self.gifts, self.gifts & (self.aims.worth == 0)
        return [np.array([self._by_kit(row.astype(np.float64)) for row in kind]) for kind in kinds]

    @cached_property
    def scores(self) -> Floats:
        assert self.aims.common is not None
        return self._by_kit(self.aims.common.scores)

    @cached_property
    def own_scores(self) -> FloatGrid:
        """Each person's rank score for each kit, or 0 where their preferences are unknown."""
        rows = [
            self._by_kit(own.scores) if own else 0 * self.bulk for own in (*self.aims.own, None)
        ]
        return np.array(rows)

    @cached_property
    def typical_own_score(self) -> float:
        return float(self.own_scores.max(axis=0).sum()) / self.seats

    @cached_property
    def at_home(self) -> FloatGrid:
        """For each person and kit, how many of its items they held before."""
        people, items = earlier_pairs(self.problem, self.aims)
        counts = np.zeros((self.people + 1, self.size))
        np.add.at(counts, (people, self.kit_of[items]), 1)
        return counts

    @cached_property
    def would_swap(self) -> FlagGrid:
        """Entry [p, y, x]: person p would give x for y, and no promise, ban or group forbids it."""
        table = np.zeros((self.people + 1, self.size, self.size), np.bool_)
        is_free = self.is_movable & (self.bulk == 1)
        for person, relation in enumerate(self.aims.own):
            if relation is not None:
                rows = flag_rows(relation.preferred_to, self.problem.size)
                table[person] = rows[self.leaders][:, self.leaders] & is_free
                table[person, ~(is_free & self.may_hold[person])] = False
        return table

    def covers(self, seat: int) -> list[int]:
        """For each kit, the bit set of the items that it covers for this seat."""
        relation = self.aims.common or self.aims.own[self.person[seat]]
        assert relation is not None
        if relation not in self._covers:
            covers = self._covers[relation] = [0] * self.size
            for kit, bits in zip(self.kit_of.tolist(), relation.covers, strict=True):
                covers[kit] = covers[kit] | bits if covers[kit] else bits
        return self._covers[relation]

    @cached_property
    def listed(self) -> list[int]:
        """For each seat, the bit set of the items that it can miss."""
        if self.aims.common is not None:
            return [(1 << self.problem.size) - 1] * self.seats
        own = [
            bit_set(np.bincount(relation.items, None, self.problem.size) > 0)
            for relation in self.problem.own
        ]
        return [own[person] for person in self.problem.person.tolist()]

    def uncovered(self, seat: int, held: Flags) -> int:
        covers, covered = self.covers(seat), 0
        for kit in held.nonzero()[0].tolist():
            covered |= covers[kit]
        return self.listed[seat] & ~covered

    def weight(self, items: int) -> int:
        return items and sum([(items & plane).bit_count() << bit for bit, plane in self._planes])

    @cached_property
    def _planes(self) -> list[tuple[int, int]]:
        """For each binary digit, the items whose weight has it."""
        weights = self.problem.weights
        digits = range(int(weights.max()).bit_length())
        return [(bit, bit_set(weights >> bit & 1 == 1)) for bit in digits]

    def missed(self, seating: Longs) -> Longs:
        uncovered = (self.uncovered(seat, seating == seat) for seat in range(self.seats))
        return np.fromiter(map(self.weight, uncovered), np.int64, self.seats)

    def sums(self, amounts: Floats, seating: Longs) -> Longs:
        return np.bincount(seating, amounts, self.seats + 1)[:-1].astype(np.int64)

    @cached_property
    def turns(self) -> tuple[LongGrid, FlagGrid]:
        """Each seat's items from the best down, and where a tier ends, for other people's seats."""
        person = self.problem.person
        scores = np.array([own.scores for own in self.aims.own if own])[person]
        falling = -np.sort(-scores, axis=1)
        ends = np.diff(falling, axis=1, append=0) < 0
        others = person[:, None] != person
        return self.kit_of[(-scores).argsort(axis=1, kind="stable")], ends[:, None] & others[
            :, :, None
        ]
