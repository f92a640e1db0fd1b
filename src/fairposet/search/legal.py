"""Which moves and swaps the rules allow."""

from fairposet.native.compiled import helper
from fairposet.search.gain_table import ID_SHIFT, GainTable
from fairposet.search.limits import Limits

NO_RIVAL, RIVALS = -1, -2


@helper
def rival(limits: Limits, table: GainTable, item: int, receiver: int) -> int:
    """The receiver's item that shares an exclusive set with this one, or NO_RIVAL, or RIVALS."""
    person, found = limits.person[receiver], NO_RIVAL
    if receiver == len(table.ranking) or person == limits.person[table.owner[item]]:
        return found
    for entry in range(limits.set_start[item], limits.set_start[item + 1]):
        cell = int(table.taken[limits.sets[entry], person])
        if cell:
            if found >= 0 and found != cell >> ID_SHIFT:
                return RIVALS
            found = cell >> ID_SHIFT
    return found


@helper
def _fits(limits: Limits, table: GainTable, giver: int, receiver: int, bulk: int) -> bool:
    """Whether the sizes allow this many items to pass; a negative number pass the other way."""
    first, second = limits.person[giver], limits.person[receiver]
    if bulk < 0:
        first, second, bulk = second, first, -bulk
    return bool(
        bulk == 0
        or first == second
        or (
            table.load[first] - bulk >= limits.min_items[first]
            and table.load[second] + bulk <= limits.max_items[second]
        )
    )


@helper
def may_move(limits: Limits, table: GainTable, item: int, receiver: int) -> bool:
    if limits.barred[item, receiver]:
        return False
    if limits.is_sized and not _fits(limits, table, table.owner[item], receiver, limits.bulk[item]):
        return False
    return limits.set_count == 0 or rival(limits, table, item, receiver) == NO_RIVAL


@helper
def may_swap(limits: Limits, table: GainTable, item: int, other: int) -> bool:
    giver, receiver = table.owner[item], table.owner[other]
    if limits.barred[item, receiver] or limits.barred[other, giver]:
        return False
    if not _fits(limits, table, giver, receiver, limits.bulk[item] - limits.bulk[other]):
        return False
    if limits.set_count == 0:
        return True
    there, here = rival(limits, table, item, receiver), rival(limits, table, other, giver)
    return bool(there == (other if there >= 0 else NO_RIVAL)) and bool(
        here == (item if here >= 0 else NO_RIVAL)
    )
