"""Money and moves: the items with no value, the payments, and what changed hands."""

from collections.abc import Callable, Hashable, Iterator
from itertools import islice
from typing import NamedTuple

from fairposet.common.figures import Figure
from fairposet.common.words import (
    counted,
    item_name,
    joined,
    money,
    person_name,
    stopped,
    with_rest,
)
from fairposet.question.record import Payment, Record
from fairposet.report.prose import Bullets

_NAMED_UNVALUED = 20


def holdings(record: Record) -> Iterator[tuple[Hashable, Hashable | None]]:
    """Each item with each of its holders. None stands for nobody."""
    for person, items in (*record.allocation.items(), (None, record.unallocated)):
        for item in items:
            yield item, person


def in_currency(*records: Record) -> Callable[[Figure], str]:
    """Writes amounts with cents if any total has them, so that a column lines up."""
    totals = (total for record in records for total in record.totals.values())
    places = 2 if any(total != int(total) for total in totals) else 0
    return lambda amount: money(amount, records[0].currency, places)


def unvalued(record: Record, most: int = _NAMED_UNVALUED) -> str:
    """A sentence on the items that the totals leave out, if there are any."""
    count = record.item_count - len(record.values)
    if not record.totals or count <= 0:
        return ""
    names = (item_name(item) for item, _ in holdings(record) if item not in record.values)
    return stopped(
        f"No value was given for {counted(count, 'item')}, so the totals leave "
        f"{'it' if count == 1 else 'them'} out: {joined(list(islice(names, most)), count)}"
    )


def _pays(payment: Payment, amount: Callable[[Figure], str]) -> str:
    payee, paid = person_name(payment["to"]), amount(payment["amount"])
    # Otherwise "Person 3 850" would read as one number.
    return f"pays {paid} to {payee}" if payee[-1:].isdigit() else f"pays {payee} {paid}"


def payments(record: Record, most: int) -> Bullets:
    if not record.totals or len(record.allocation) == 1:
        return Bullets()
    if not record.payments:
        return Bullets("No payment is needed to even out the totals.")
    amount = in_currency(record)
    lines = [f"{person_name(one['from'])} {_pays(one, amount)}" for one in record.payments[:most]]
    these = "This payment" if len(record.payments) == 1 else "These payments"
    how = ", share for share" if record.bundles else ", by entitlement" * bool(record.entitlement)
    lead = f"{these} would even out the totals{how}:"
    return Bullets(lead, with_rest(lines, len(record.payments)))


def payments_by_person(record: Record) -> dict[Hashable, list[str]]:
    """What each person pays or receives, in words that follow their name."""
    amount = in_currency(record)
    phrases: dict[Hashable, list[str]] = {}
    for payment in record.payments:
        payer, payee, paid = payment["from"], payment["to"], amount(payment["amount"])
        phrases.setdefault(payer, []).append(_pays(payment, amount))
        phrases.setdefault(payee, []).append(f"receives {paid} from {person_name(payer)}")
    return phrases


def givers(record: Record) -> dict[tuple[Hashable, Hashable | None], Hashable | None]:
    """Who had each item that moved, by the item and its holder now."""
    return {(move["item"], move["to"]): move["from"] for move in record.moved or ()}


def holder_name(person: Hashable | None) -> str:
    return "nobody" if person is None else person_name(person)


class Change(NamedTuple):
    """A difference from the earlier division that is no move, as nothing passed between people."""

    person: Hashable
    item: Hashable
    is_gain: bool


def gains_and_losses(record: Record) -> list[Change]:
    """Names are compared as text, which is all that a stored division keeps of them."""
    if record.kept is None or record.moved is None:
        return []
    before = [(item, person) for person, had in record.kept.items() for item in had]
    accounted = {(str(item), str(person)) for item, person in (*before, *givers(record))}
    present = {str(item) for item, _ in holdings(record)}
    changes = [Change(person, item, False) for item, person in before if str(item) not in present]
    changes += [
        Change(person, item, True)
        for item, person in holdings(record)
        if person is not None and (str(item), str(person)) not in accounted
    ]
    return sorted(changes, key=lambda change: str(change.person))


def change_lines(changes: list[Change]) -> list[str]:
    return [
        f"{person_name(person)} gets {item_name(item)}, which is new or was still available"
        if is_gain
        else f"{person_name(person)} loses {item_name(item)}, which is gone"
        for person, item, is_gain in changes
    ]


def moves(record: Record, most: int) -> Bullets:
    """All that differs from the earlier division, if there is one."""
    if (moved := record.moved) is None:
        return Bullets()
    others, since = gains_and_losses(record), "since the earlier division"
    if moved:
        also = f", with {counted(len(others), 'other change')}" if others else ""
        lead = f"{counted(len(moved), 'item')} moved {since}{also}:"
    elif others:
        lead = f"{counted(len(others), 'change')} {since}, though no item passed between people:"
    else:
        lead = f"Nothing moved {since}."
    lines = [
        f"{item_name(one['item'])}, from {holder_name(one['from'])} to {holder_name(one['to'])}"
        for one in moved[:most]
    ]
    lines += change_lines(others[: most - len(lines)])
    return Bullets(lead, with_rest(lines, len(moved) + len(others)))
