"""A problem as the aims see it: kits, which are items or groups, and tables about them."""

from functools import cached_property

import numpy as np

from fairposet.checking.envy import can_compare
from fairposet.native.arrays import Bytes, FlagGrid, Flags, FloatGrid, Floats, Ints, LongGrid, Longs
from fairposet.question.aims import earlier_pairs, unlisted, wanted_things
from fairposet.question.relation import Relation, flag_rows
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.choosing.spares import EXACT_BITS, Money, rounded_money, score_scales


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
        self.limits_sizes, self.has_shares = rules.limits_sizes, problem.has_shares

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
    def size_limits(self) -> LongGrid:
        limits = np.array([self.rules.min_items, self.rules.max_items])
        return np.column_stack((limits, [0, self.problem.size]))

    @cached_property
    def money(self) -> Money:
        worth, advances, scales, tolerance = rounded_money(self.aims)
        return Money(self._by_kit(worth), np.append(advances, 0), np.append(scales, 0), tolerance)

    @cached_property
    def is_someone(self) -> Floats:
        return np.append(np.ones(self.seats), 0)

    @cached_property
    def score_scales(self) -> Floats:
        return np.append(score_scales(self.problem, self.aims), 0)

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

    @cached_property
    def _views(self) -> tuple[list[Relation], Longs]:
        """The orders that the objective goes by, and which of them is each seat's."""
        if self.aims.common is None:
            return list(self.problem.own), self.person % self.people
        return [self.aims.common], np.zeros(self.seats + 1, np.int64)

    @cached_property
    def weights(self) -> LongGrid:
        """For each seat, the weight of each item that it can miss."""
        relations, view = self._views
        weights = np.zeros((len(relations), self.problem.size), np.int64)
        for row, relation in zip(weights, relations, strict=True):
            row[relation.items] = self.problem.weights[relation.items]
        weights = weights[view]
        weights[-1] = 0
        return weights

    @cached_property
    def rounded_weights(self) -> FloatGrid:
        """`weights` as floats that add up exactly, for which they may lose some bits."""
        dropped = max(0, int(self.problem.weights.sum()).bit_length() - EXACT_BITS)
        return (self.weights >> dropped << dropped).astype(np.float64)

    @cached_property
    def _covers(self) -> Bytes:
        """For each view and kit, the items that it covers, eight to a byte."""
        relations, width = self._views[0], (self.problem.size + 7) // 8
        table = np.zeros((len(relations), self.size, width), np.uint8)
        for rows, relation in zip(table, relations, strict=True):
            covers = [0] * self.size
            for kit, bits in zip(self.kit_of.tolist(), relation.covers, strict=True):
                covers[kit] |= bits
            rows.data.cast("B")[:] = b"".join([bits.to_bytes(width, "little") for bits in covers])
        return table

    def coverers(self, seat: int, kits: Longs) -> Ints:
        """For each item, how many of the kits would cover it for the seat."""
        rows = self._covers[self._views[1][seat]].take(kits, 0)
        covered = np.unpackbits(rows, 1, self.problem.size, "little")
        return np.asarray(covered.sum(axis=0, dtype=np.int32))

    def covers(self, seats: Longs, kits: Longs) -> Bytes:
        return self._covers[self._views[1][seats, None], kits]

    @cached_property
    def turns(self) -> tuple[LongGrid, FlagGrid]:
        """Each seat's items from the best down, and where a tier ends, for other people's seats."""
        person = self.problem.person
        scores = np.array([own.scores for own in self.aims.own if own])[person]
        falling = -np.sort(-scores, axis=1)
        ends = np.diff(falling, axis=1, append=0) < 0
        counts = ends[:, None] & (person[:, None] != person)[:, :, None]
        return self.kit_of[(-scores).argsort(axis=1, kind="stable")], counts
