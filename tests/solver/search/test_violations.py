"""The tables that breakout keeps up move by move, against their definitions."""

import random

import numpy as np
import pytest

from fairposet import PreferenceGraph
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.reduction.core import whole_core
from fairposet.solver.search.breakout import follow, make_violations
from fairposet.solver.search.kits import Kits
from fairposet.solver.search.penalties import PENALTY_UNIT, SHORT
from fairposet.solver.search.subproblem import whole_subproblem
from tests import brute
from tests.asking import make_problem


def members_by_row(rows):
    return [part.tolist() for part in np.split(rows.members, rows.member_start[1:-1])]


def missing(members, owner, counted):
    return counted - {owner[item] for item in members}


def missed_once_leaves_follow(members_of, leaves, owner, counted):
    return sum(
        max(0, len(missing(set(members) - {leaf}, owner, counted)) - (leaf >= 0))
        for members, leaf in zip(members_of, leaves, strict=True)
    )


@pytest.mark.usefixtures("both_modes")
def test_a_move_is_priced_as_if_the_leaves_followed_it():
    rng, leaf_count = random.Random(0), 0
    for _ in range(60):
        size, agents = rng.randint(3, 12), rng.randint(2, 5)
        items, pairs = brute.random_order(rng, size, density=rng.choice((0.2, 0.5)))
        subproblem = whole_subproblem(
            Kits(whole_core(make_problem(PreferenceGraph(pairs, items), agents)))
        )
        rows, members_of = subproblem.rows, members_by_row(subproblem.rows)
        start = np.array([0, *(rng.randrange(NOBODY, agents) for _ in range(size - 1))], np.int32)
        pinned = np.arange(rng.randint(0, 1), dtype=np.int32)
        goals = subproblem.goals(np.zeros(agents, np.int64), [0], pinned, start)
        counted = set(np.flatnonzero(goals.counted).tolist())
        table = subproblem.table(goals, start)
        violations = make_violations(rows, goals, table, 1)
        leaves, penalties = violations.leaf.tolist(), violations.penalties
        leaf_count += sum(leaf >= 0 for leaf in leaves)
        for _ in range(4):
            owner = [0, *(rng.randint(0, agents) for _ in range(size - 1))]
            follow(rows, goals, table, violations, np.array(owner, np.int32))

            afresh = make_violations(rows, goals, table, 1)
            for name in ("gain", "loss", "gaps", "lack"):
                assert getattr(violations, name).tolist() == getattr(afresh, name).tolist()
            assert set(penalties.short[: penalties.counts[SHORT]].tolist()) == {
                row
                for row, members in enumerate(members_of)
                if len(counted) - len(missing(members, owner, counted))
                < min(len(counted), len(set(members) - set(pinned.tolist())))
            }

            before = missed_once_leaves_follow(members_of, leaves, owner, counted)
            for item in set(range(size)) - set(leaves):
                for agent in counted - {owner[item]}:
                    moved = [*owner[:item], agent, *owner[item + 1 :]]
                    after = missed_once_leaves_follow(members_of, leaves, moved, counted)
                    price = violations.loss[item] - violations.gain[item, agent]
                    assert price == PENALTY_UNIT * (after - before)
    assert leaf_count > 50
