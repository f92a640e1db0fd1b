"""Mending an earlier division with few moves: simulated annealing on the core's rows.

Each move away from home costs 1, and each item missed beyond the goal costs a penalty that grows
as the search cools. So it strays from the earlier division only where the objective demands it.
The last flaws need chains of moves, which constraint weights pay for (Morris's breakout, 1993).
"""

import math
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, FloatGrid, IntGrid, Ints, Longs
from fairposet.native.bits import random_below, random_state
from fairposet.native.compiled import compiled, helper, work_slice
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.clock import Clock
from fairposet.solver.dealing.deal import bundle_sizes
from fairposet.solver.reduction.core import Core
from fairposet.solver.reduction.rows import Rows, reach_key

_DRAW = 1 << 30
# In `_Mending.figures`.
_MOVES, _EXCESS, _TOTAL, _FEWEST = range(4)


class _Mending(NamedTuple):
    """On the core's items. Sizes and their limits are by person, and the rest by seat."""

    owner: Ints
    best: Ints
    home: Ints
    person: Ints
    movable: Ints
    # Entry item * people + person.
    is_banned: Flags
    size: Longs
    least: Longs
    most: Longs
    coverers: IntGrid
    # What covering a row is worth to a seat beside its weight. It grows while a flaw persists.
    bounty: FloatGrid
    missed: Longs
    # For each seat, or one for their sum.
    goal: Longs
    figures: Longs
    random: Longs


def mended(
    core: Core, start: Ints, home: Ints, reached: list[int], seed: int, clock: Clock
) -> Ints:
    """The division closest to home that reached the outcome on the core, or else the last one.

    It keeps every rule that `start` keeps. Linked and unheld items stay as they are.
    """
    settings = core.tuning.choosing
    state = _prepared(core, start, home, reached, seed)
    tries = len(state.movable) * core.agent_count
    cost = 1 + len(core.rows.reach) // max(1, core.size * (len(core.rows.view_start) - 1))
    sweeps = min(settings.mending_sweeps, 1 + settings.most_mending_work // (1 + tries * cost))
    typical = max(1.0, float(np.median(core.rows.weight))) if core.size else 1.0
    for sweep in range(2 * sweeps):
        if sweep >= sweeps and state.figures[_FEWEST] < _DRAW:
            break
        cooled, left = sweep / sweeps, tries
        heat = settings.hottest * (settings.coldest / settings.hottest) ** min(cooled, 1)
        growth = settings.most_penalty / settings.least_penalty
        penalty = settings.least_penalty * growth ** min(cooled, 1)
        while left and not clock.expired():
            left -= (batch := min(left, work_slice(_anneal) // cost + 1))
            _anneal(core.rows, state, batch, heat, penalty / typical)
        if left:
            break
        if cooled > settings.unweighted_share:
            _raise_bounties(core, state, settings.bounty_step * max(1, cooled) ** 3)
    owner = start.copy()
    owner[core.items] = state.best if state.figures[_FEWEST] < _DRAW else state.owner
    return owner


def _raise_bounties(core: Core, state: _Mending, step: float) -> None:
    """A flaw is a row that a seat with no slack misses, while another covers it twice."""
    bounty = state.bounty
    bounty *= core.tuning.choosing.bounty_retention
    if state.figures[_EXCESS] and bounty.shape[1] > 1:
        is_tight = state.missed >= state.goal if len(state.goal) > 1 else True
        is_wasted = state.coverers.max(axis=1, keepdims=True) > 1
        bounty[is_wasted & (state.coverers == 0) & is_tight] += step


def _prepared(core: Core, start: Ints, home: Ints, reached: list[int], seed: int) -> _Mending:
    problem, rules, owner = core.problem, core.problem.constraints, start[core.items]
    is_movable = ((rules.promised_to == NOBODY) & ~rules.linked & (start != NOBODY))[core.items]
    is_banned = np.zeros((problem.size, rules.person_count), np.bool_)
    is_banned[rules.forbid[:, 1], rules.forbid[:, 0]] = True
    cells = len(core.rows.weight), core.agent_count if problem.order else 1
    state = _Mending(
        *(owner, owner.copy(), home[core.items], problem.person),
        *(np.flatnonzero(is_movable).astype(np.int32), is_banned[core.items].ravel()),
        *(bundle_sizes(problem.holders(start), rules.person_count), rules.min_items),
        rules.max_items,
        *(np.zeros(cells, np.int32), np.zeros(cells)),
        core.unserved.copy(),
        np.full(1 if problem.objective == "sum" else core.agent_count, reached[0]),
        np.array([0, 0, 0, _DRAW]),
        random_state(seed),
    )
    _count_coverers(core.rows, state)
    if problem.objective == "leximin":
        state.goal[(-state.missed).argsort(kind="stable")] = reached
    judged = state.missed if len(state.goal) > 1 else state.missed.sum()
    state.figures[[_EXCESS, _TOTAL]] = np.maximum(judged - state.goal, 0).sum(), state.missed.sum()
    if not state.figures[_EXCESS]:
        state.figures[_FEWEST] = 0
    return state


@helper
def _exposed(rows: Rows, state: _Mending, item: int, seat: int, coverers: int) -> tuple[int, float]:
    """The weight and bounty of the item's rows of which the seat holds just so many members."""
    key, column = reach_key(rows, item, seat), seat % state.coverers.shape[1]
    weight, bounty = 0, 0.0
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        if state.coverers[rows.reach[entry], column] == coverers:
            weight += int(rows.weight[rows.reach[entry]])
            bounty += state.bounty[rows.reach[entry], column]
    return weight, bounty


@helper
def _add(rows: Rows, state: _Mending, item: int, seat: int, count: int) -> None:
    key, column = reach_key(rows, item, seat), seat % state.coverers.shape[1]
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        state.coverers[rows.reach[entry], column] += count


@compiled
def _count_coverers(rows: Rows, state: _Mending) -> None:
    for item in range(len(state.owner)):
        seat = int(state.owner[item])
        if seat != NOBODY:
            state.missed[seat] -= _exposed(rows, state, item, seat, 0)[0]
            _add(rows, state, item, seat, 1)


@helper
def _rise(figure: int, change: int, goal: int) -> int:
    return max(0, int(figure) + change - int(goal)) - max(0, int(figure) - int(goal))


@compiled
def _anneal(rows: Rows, state: _Mending, tries: int, heat: float, penalty: float) -> None:
    figures, missed, goal = state.figures, state.missed, state.goal
    for _ in range(tries):
        item = int(state.movable[random_below(state.random, len(state.movable))])
        old, new = int(state.owner[item]), random_below(state.random, len(missed))
        giver, taker = state.person[old], state.person[new]
        if old == new or state.is_banned[item * len(state.size) + taker]:
            continue
        if giver != taker and (
            state.size[giver] <= state.least[giver] or state.size[taker] >= state.most[taker]
        ):
            continue
        lost, forgone = _exposed(rows, state, item, old, 1)
        gained, earned = _exposed(rows, state, item, new, 0)
        if len(goal) < len(missed):
            excess = _rise(figures[_TOTAL], lost - gained, goal[0])
        else:
            excess = _rise(missed[old], lost, goal[old]) + _rise(missed[new], -gained, goal[new])
        moves = int(state.home[item] == giver) - int(state.home[item] == taker)
        uphill = (moves + penalty * excess + forgone - earned) / heat
        if uphill > 0 and random_below(state.random, _DRAW) >= _DRAW * math.exp(-uphill):
            continue
        _add(rows, state, item, old, -1)
        _add(rows, state, item, new, 1)
        state.owner[item] = new
        state.size[giver] -= 1
        state.size[taker] += 1
        missed[old] += lost
        missed[new] -= gained
        figures[_MOVES] += moves
        figures[_EXCESS] += excess
        figures[_TOTAL] += lost - gained
        if not figures[_EXCESS] and figures[_MOVES] < figures[_FEWEST]:
            figures[_FEWEST] = figures[_MOVES]
            for other in state.movable:
                state.best[other] = state.owner[other]
