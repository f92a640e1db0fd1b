"""The core as the searches see it: items that must stay together are contracted to one *kit*."""

from functools import cached_property

import numpy as np

from fairposet.native.arrays import FlagGrid, Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.question.problem import Objective
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.reduction.core import Core
from fairposet.solver.reduction.rows import Rows, make_rows, view_weights


class Kits:
    """Kit u is the core's item `leader[u]` and the rest of its group, within the core or not.

    A person with several shares may spread a group over them, which contraction rules out. With
    `split`, each item of the core is a kit, and must go to the person who gets `follows[u]`.
    Rows with more than `longest` members are left out, as if they were covered. The searches
    pursue `objective`, which by default is the problem's.
    """

    def __init__(
        self,
        core: Core,
        split: bool = False,
        longest: int | None = None,
        objective: Objective | None = None,
    ) -> None:
        self.objective, self.settings = objective or core.problem.objective, core.tuning.search
        self.core = core
        self._rules = rules = core.problem.constraints
        self.leader = self.kit_of = self.follows = np.arange(core.size, dtype=np.int32)
        if rules.groups:
            _, first, group = np.unique(rules.leader[core.items], True, True)
            if split:
                self.follows = first[group].astype(np.int32)
            else:
                self.leader = np.sort(first).astype(np.int32)
                self.kit_of = np.searchsorted(self.leader, first[group]).astype(np.int32)
                self.follows = self.follows[: len(first)]
        self.count = len(self.leader)
        self.has_bars = bool(len(rules.give) or len(rules.forbid) or rules.exclusive)
        self.rows = rows = core.rows
        if self.count < core.size:
            start, members = _contracted(rows, self.kit_of)
            self.rows = make_rows(start, members, rows.weight, rows.view_start, self.count)
        self.is_trimmed = False
        if longest is not None and np.diff(self.rows.member_start).max(initial=0) > longest:
            self.rows, self.is_trimmed = _short_rows(self.rows, longest), True

    @cached_property
    def unserved(self) -> Longs:
        return view_weights(self.rows, self.core.agent_count)

    @cached_property
    def bulk(self) -> Ints:
        """How many items each kit has."""
        if not self._rules.groups:
            return np.ones(self.count, np.int32)
        kit = self.kit_of_any
        return np.bincount(kit[kit >= 0], minlength=self.count).astype(np.int32)

    @cached_property
    def memberships(self) -> tuple[Ints, Ints]:
        """Pairs of a kit and an exclusive set, ascending. A pair repeats for each item in both."""
        start, items = self._rules.exclusive_arrays
        sets = np.repeat(np.arange(len(start) - 1, dtype=np.int32), np.diff(start))
        kits = self.kit_of_any[items]
        order = np.argsort(kits, kind="stable")[np.count_nonzero(kits < 0) :]
        return kits[order], sets[order]

    def barred(self, kits: Ints, people: Ints, columns: Longs) -> FlagGrid:
        """Which `kits` are barred to `people[columns]`; one past them stands for nobody."""
        if not self.has_bars:
            return np.zeros((len(kits), len(columns)), np.bool_)
        rules, kit_of = self._rules, self.kit_of_any
        # Other kits and other people fall in a spare row and column.
        barred = np.zeros((len(kits) + 1, len(people) + 2), np.bool_)
        row = np.full(self.count + 1, len(kits))
        column = np.full(rules.person_count, len(people) + 1)
        row[kits], column[people] = np.arange(len(kits)), np.arange(len(people))
        barred[promised := row[kit_of[rules.give[:, 1]]]] = True
        barred[promised, column[rules.give[:, 0]]] = False
        barred[row[kit_of[rules.forbid[:, 1]]], column[rules.forbid[:, 0]]] = True
        member, sets = self.memberships
        at_odds = member[1:][(member[1:] == member[:-1]) & (sets[1:] == sets[:-1])]
        barred[row[at_odds], : len(people)] = True
        # A promise outside the core uses up its person's one item of an exclusive set.
        start, items = rules.exclusive_arrays
        holder = rules.promised_to[items]
        for entry in np.flatnonzero((holder != NOBODY) & (kit_of[items] < 0)).tolist():
            after = np.searchsorted(start, entry, side="right")
            rivals = kit_of[items[start[after - 1] : start[after]]]
            barred[row[rivals], column[holder[entry]]] = True
        return barred[:-1].take(columns, axis=1)

    def whole_owner(self, owner: Ints) -> Ints:
        """An allocation of the core as one of the problem, with every group whole."""
        whole = self.core.lift(owner)
        if self._rules.groups:
            inside = self.kit_of_any >= 0
            inside[self.core.items] = False
            whole[inside] = owner[self.leader[self.kit_of_any[inside]]]
        return whole

    @cached_property
    def kit_of_any(self) -> Ints:
        """For each item of the problem, its kit, or -1 if all of its group is outside the core."""
        kit = np.full(self.core.problem.size, -1, np.int32)
        kit[self._rules.leader[self.core.items]] = self.kit_of
        kit = kit[self._rules.leader]
        kit[self.core.items] = self.kit_of
        return kit


@compiled
def _contracted(rows: Rows, kit_of: Ints) -> tuple[Ints, Ints]:
    """Where each row's distinct kits start, and the kits."""
    start, kits = np.zeros(len(rows.member_start), np.int32), np.empty(len(rows.members), np.int32)
    last_row, count = np.full(len(kit_of), -1, np.int32), 0
    for row in range(len(rows.weight)):
        for entry in range(rows.member_start[row], rows.member_start[row + 1]):
            kit = kit_of[rows.members[entry]]
            if last_row[kit] != row:
                last_row[kit], kits[count] = row, kit
                count += 1
        start[row + 1] = count
    return start, kits[:count]


def _short_rows(rows: Rows, longest: int) -> Rows:
    lengths = np.diff(rows.member_start)
    kept = lengths <= longest
    start = np.cumsum(np.append(0, lengths[kept]), dtype=np.int32)
    view_start = np.cumsum(np.append(0, kept), dtype=np.int32)[rows.view_start]
    members = rows.members[np.repeat(kept, lengths)]
    return make_rows(start, members, rows.weight[kept], view_start, rows.item_count)
