"""Transfers that even out totals, by share. Amounts here are whole numbers of one small unit."""

from collections import defaultdict
from itertools import pairwise

# Finding the fewest transfers is NP-hard. Up to this many people, every subset is tried.
_MOST_EXACT = 14


def balances(totals: list[int], shares: list[int]) -> list[int]:
    """How far each total is above its due. Odd units of the dues stay with those most above."""
    whole, seats = sum(totals), sum(shares)
    dues = [divmod(whole * share, seats) for share in shares]
    above = [total - due for total, (due, _) in zip(totals, dues, strict=True)]
    rounded = [person for person, (_, rest) in enumerate(dues) if rest]
    # An odd unit first settles a person outright, and last unsettles one.
    rounded.sort(key=lambda person: (above[person] != 1, above[person] == 0, -above[person]))
    for person in rounded[: sum(above)]:
        above[person] -= 1
    return above


def transfers(balance: list[int]) -> list[tuple[int, int, int]]:
    """(payer, payee, amount) that settle balances whose sum is 0, the largest first.

    A circle of m people whose balances cancel needs m - 1, so the most circles give the fewest.
    """
    circles, waiting = [], defaultdict[int, list[int]](list)
    for person, amount in enumerate(balance):
        if waiting[-amount]:
            circles.append([waiting[-amount].pop(), person])
        elif amount:
            waiting[amount].append(person)
    rest = sorted(person for people in waiting.values() for person in people)
    circles += _most_circles(rest, balance) if len(rest) <= _MOST_EXACT else [rest]
    found = [transfer for circle in circles for transfer in _settle(circle, balance)]
    return sorted(found, key=lambda transfer: (-transfer[2], transfer))


def _most_circles(people: list[int], balance: list[int]) -> list[list[int]]:
    sums = [0]
    for person in people:
        sums += [amount + balance[person] for amount in sums]
    # For each subset that cancels, the longest chain of such subsets that leads up to it.
    chains: dict[int, list[int]] = {0: [0]}
    for subset in [subset for subset, amount in enumerate(sums) if subset and not amount]:
        inside = (chain for part, chain in chains.items() if part & subset == part)
        chains[subset] = [*max(inside, key=len), subset]
    chain = chains[len(sums) - 1]
    return [
        [person for at, person in enumerate(people) if (outer ^ inner) >> at & 1]
        for inner, outer in pairwise(chain)
    ]


def _settle(circle: list[int], balance: list[int]) -> list[tuple[int, int, int]]:
    left = {person: balance[person] for person in circle}
    payers = sorted((person for person in circle if left[person] > 0), key=left.__getitem__)
    payees = sorted((person for person in circle if left[person] < 0), key=lambda at: -left[at])
    found = []
    while payers:
        payer, payee = payers[-1], payees[-1]
        amount = min(left[payer], -left[payee])
        found.append((payer, payee, amount))
        left[payer] -= amount
        left[payee] += amount
        for people in (payers, payees):
            if not left[people[-1]]:
                people.pop()
    return found
