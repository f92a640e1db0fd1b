"""The rows that more counted agents could cover, and the pressure that they put on each move.

A *joker* is an item that covers one row only. It can always go to someone who misses that row, so
moves are priced by the row's other, *firm* members, as if the joker had followed already.
It needs a common graph.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, LongGrid, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows
from fairposet.search.tally import COUNT_MASK, ID_SHIFT, WORK, Aim, Tally, keep_if_best, move

_NO_JOKER = -1


class Flaws(NamedTuple):
    # What a row counts for: its weight at first.
    pressure: Longs
    # The pressure that an agent would relieve with an item, and that its owner would take on.
    gain: LongGrid
    loss: Longs
    joker: Ints
    # How many counted agents hold no firm member of each row.
    gaps: Ints
    # How many more counted agents could cover each row, and a list of the rows where some could.
    lack: Ints
    short_rows: Ints
    short_place: Ints
    short_count: Longs
    # Scratch space: the rows that a move prices afresh.
    repriced: Ints


def make_flaws(rows: Rows, aim: Aim, tally: Tally) -> Flaws:
    row_count, reach = len(rows.weight), np.diff(rows.reach_start)
    joker = np.full(row_count, _NO_JOKER, np.int32)
    if not tally.bundle.shape[1]:
        free = np.flatnonzero(reach == 1)
        free = free[~aim.barred[free].any(axis=1)]
        joker[rows.reach[rows.reach_start[free]]] = free
    flaws = Flaws(
        pressure=rows.weight.copy(),
        gain=np.zeros(tally.gain.shape, np.int64),
        loss=np.zeros(len(tally.owner), np.int64),
        joker=joker,
        gaps=np.zeros(row_count, np.int32),
        lack=np.zeros(row_count, np.int32),
        short_rows=np.empty(row_count, np.int32),
        short_place=np.empty(row_count, np.int32),
        short_count=np.zeros(1, np.int64),
        repriced=np.empty(reach.max(initial=0), np.int32),
    )
    _fill(rows, aim, tally, flaws)
    return flaws


@compiled
def _fill(rows: Rows, aim: Aim, tally: Tally, flaws: Flaws) -> None:
    agents = len(tally.ranking)
    for row in range(len(rows.weight)):
        free = counted = covering = 0
        for entry in range(rows.member_start[row], rows.member_start[row + 1]):
            item = rows.members[entry]
            free += int(aim.counted[tally.owner[item]] or not aim.barred[item, agents])
        for agent in range(agents):
            if aim.counted[agent]:
                counted += 1
                covering += int(tally.holders[row, agent] != 0)
                flaws.gaps[row] += int(_firm(tally, flaws, row, agent) == 0)
        _add_lack(flaws, row, min(free, counted) - covering)
        press(rows, aim, tally, flaws, row, flaws.pressure[row])


@helper
def _firm(tally: Tally, flaws: Flaws, row: int, agent: int) -> int:
    """The agent's cell of `holders`, less the row's joker."""
    joker, cell = int(flaws.joker[row]), int(tally.holders[row, agent])
    if joker != _NO_JOKER and tally.owner[joker] == agent:
        return cell - (joker << ID_SHIFT) - 1
    return cell


@helper
def _add_lack(flaws: Flaws, row: int, amount: int) -> None:
    was_short = flaws.lack[row] > 0
    flaws.lack[row] += amount
    if flaws.lack[row] > 0 and not was_short:
        flaws.short_place[row] = flaws.short_count[0]
        flaws.short_rows[flaws.short_count[0]] = row
        flaws.short_count[0] += 1
    elif was_short and flaws.lack[row] <= 0:
        flaws.short_count[0] -= 1
        last = flaws.short_rows[flaws.short_count[0]]
        flaws.short_rows[flaws.short_place[row]] = last
        flaws.short_place[last] = flaws.short_place[row]


@helper
def _press_gap(rows: Rows, tally: Tally, flaws: Flaws, row: int, agent: int, amount: int) -> None:
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        flaws.gain[rows.members[entry], agent] += amount
    joker = flaws.joker[row]
    if joker != _NO_JOKER and tally.owner[joker] == agent:
        flaws.loss[joker] += amount
    tally.counters[WORK] += rows.member_start[row + 1] - rows.member_start[row]


@helper
def press(rows: Rows, aim: Aim, tally: Tally, flaws: Flaws, row: int, amount: int) -> None:
    """Add to the row's part in `gain` and `loss`."""
    agents, joker = len(tally.ranking), flaws.joker[row]
    tally.counters[WORK] += agents
    if joker == _NO_JOKER or flaws.gaps[row] > 1:
        for agent in range(agents):
            cell = _firm(tally, flaws, row, agent)
            if aim.counted[agent] and cell == 0:
                _press_gap(rows, tally, flaws, row, agent, amount)
            elif aim.counted[agent] and cell & COUNT_MASK == 1:
                flaws.loss[cell >> ID_SHIFT] += amount
    elif flaws.gaps[row] == 1:
        # The joker fills the last gap, so a firm member can only shift the gap or open another.
        gap = 0
        while not aim.counted[gap] or _firm(tally, flaws, row, gap):
            gap += 1
        flaws.gain[joker, gap] += amount
        flaws.loss[joker] += amount * (tally.owner[joker] == gap)
        for agent in range(agents):
            cell = _firm(tally, flaws, row, agent)
            if aim.counted[agent] and cell & COUNT_MASK == 1:
                flaws.gain[cell >> ID_SHIFT, gap] += amount
                flaws.loss[cell >> ID_SHIFT] += amount


@helper
def shift(rows: Rows, aim: Aim, tally: Tally, flaws: Flaws, item: int, receiver: int) -> None:
    """Move an item, in the tally and here."""
    giver, token, repriced = int(tally.owner[item]), (item << ID_SHIFT) + 1, 0
    gives, receives = aim.counted[giver], aim.counted[receiver]
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = int(rows.reach[entry])
        uncovers = gives and tally.holders[row, giver] == token
        covers = receives and tally.holders[row, receiver] == 0
        if uncovers != covers:
            _add_lack(flaws, row, int(uncovers) - int(covers))
        pressure, joker = flaws.pressure[row], flaws.joker[row]
        # The two agents' other firm members. An uncounted agent is as if it had plenty.
        joined = _firm(tally, flaws, row, receiver) if receives else COUNT_MASK
        if item == joker:
            flaws.loss[item] = pressure * (joined == 0)
            continue
        left = _firm(tally, flaws, row, giver) - token if gives else COUNT_MASK
        if left & COUNT_MASK > 1 and joined & COUNT_MASK > 1:
            continue
        gaps = flaws.gaps[row] + int(left == 0) - int(joined == 0)
        if joker == _NO_JOKER or min(gaps, flaws.gaps[row]) > 1:
            for side in range(2):
                agent, others = (receiver, joined) if side else (giver, left)
                amount = pressure if side else -pressure
                if others == 0:
                    _press_gap(rows, tally, flaws, row, agent, -amount)
                    flaws.loss[item] += amount
                elif others & COUNT_MASK == 1:
                    flaws.loss[others >> ID_SHIFT] -= amount
        elif gaps or flaws.gaps[row]:
            press(rows, aim, tally, flaws, row, -pressure)
            flaws.repriced[repriced] = row
            repriced += 1
        flaws.gaps[row] = gaps
    move(rows, tally, item, receiver)
    for index in range(repriced):
        row = int(flaws.repriced[index])
        press(rows, aim, tally, flaws, row, flaws.pressure[row])


@helper
def play_jokers(rows: Rows, aim: Aim, tally: Tally, flaws: Flaws, item: int) -> None:
    """In the item's rows, give each idle joker to the agent in most need who misses its row."""
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = int(rows.reach[entry])
        joker = int(flaws.joker[row])
        if flaws.lack[row] <= 0 or joker == _NO_JOKER or tally.loss[joker]:
            continue
        neediest = most = -1
        for agent in range(len(tally.ranking)):
            need = tally.missed[agent] - aim.goal[agent]
            misses = aim.counted[agent] and not tally.holders[row, agent]
            if misses and (neediest < 0 or need > most):
                neediest, most = agent, need
        shift(rows, aim, tally, flaws, joker, neediest)


@compiled
def follow(rows: Rows, aim: Aim, tally: Tally, flaws: Flaws, owner: Ints) -> None:
    """Make the moves that lead to another allocation."""
    for item in range(len(owner)):
        if owner[item] != tally.owner[item]:
            shift(rows, aim, tally, flaws, item, int(owner[item]))
    keep_if_best(aim, tally)
