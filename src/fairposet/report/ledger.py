"""Money and moves: the items with no value, the payments, and what changed hands."""

from collections.abc import Callable, Hashable
from itertools import chain, islice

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
from fairposet.question.record import Move, Payment, Record

_NAMED_UNVALUED = 20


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
    items = chain(*record.allocation.values(), record.unallocated)
    names = islice((item_name(item) for item in items if item not in record.values), most)
    return stopped(
        f"No value was given for {counted(count, 'item')}, so the totals leave "
        f"{'it' if count == 1 else 'them'} out: {joined(list(names), count)}"
    )


def _pays(payment: Payment, amount: Callable[[Figure], str]) -> str:
    payee, paid = person_name(payment["to"]), amount(payment["amount"])
    # Otherwise "Person 3 850" would read as one number.
    return f"pays {paid} to {payee}" if payee[-1:].isdigit() else f"pays {payee} {paid}"


def payments(record: Record, most: int) -> tuple[str, list[str]]:
    """A lead and a line for each payment. Without values, the lead is empty too."""
    if not record.totals or len(record.allocation) == 1:
        return "", []
    if not record.payments:
        return "No payment is needed to even out the totals.", []
    amount = in_currency(record)
    lines = [f"{person_name(one['from'])} {_pays(one, amount)}" for one in record.payments[:most]]
    these = "This payment" if len(record.payments) == 1 else "These payments"
    per_share = (
        ", share for share" if record.bundles else ", by entitlement" * bool(record.entitlement)
    )
    return f"{these} would even out the totals{per_share}:", with_rest(lines, len(record.payments))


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


def _holder_name(person: Hashable | None) -> str:
    return "nobody" if person is None else person_name(person)


def _move_sentence(move: Move) -> str:
    giver, receiver = _holder_name(move["from"]), _holder_name(move["to"])
    return f"{item_name(move['item'])}, from {giver} to {receiver}"


def moves(record: Record, most: int) -> tuple[str, list[str]]:
    """A lead and a line for each move. Without an earlier division, the lead is empty too."""
    if record.moved is None:
        return "", []
    if not record.moved:
        return "Nothing moved since the earlier division.", []
    lines = with_rest(list(map(_move_sentence, record.moved[:most])), len(record.moved))
    return f"{counted(len(record.moved), 'item')} moved since the earlier division:", lines
