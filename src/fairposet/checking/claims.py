"""A record's totals, payments, moves and guarantees, held against a recount."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from fairposet.checking.assessment import Assessment, assess
from fairposet.common.errors import quoted
from fairposet.native.arrays import Ints
from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.question.record import Move, Record

_SUBJECTS = {
    "unbeaten": "that nobody is beaten",
    "rank_score_gap": "the gap between rank scores",
    "no_swap": "that no swap suits both sides",
    "envy_free_up_to_one": "that nobody envies beyond one item",
    "total_gap": "the gap between totals",
    "total_gap_is_smallest": "that no equally good division has closer totals",
    "fewest_moves": "that no equally good division moves fewer items",
    "lottery": "that only the lot decides",
}
# A search may have proved these where a count cannot.
_BY_SEARCH = ("total_gap_is_smallest", "fewest_moves")


def wrong_claims(problem: Problem, aims: Aims, owner: Ints, record: Record) -> list[str]:
    """A sentence for each claim that a recount refutes."""
    found = assess(problem, aims, owner)
    return [
        *_wrong_totals(record, found),
        *_wrong_payments(problem, record, found),
        *_wrong_moves(record, found),
        *_wrong_guarantees(aims, record, found),
    ]


def unconfirmed_claims(problem: Problem, aims: Aims, owner: Ints, record: Record) -> list[str]:
    """The guarantees that a count neither confirms nor refutes, as phrases."""
    found = assess(problem, aims, owner).guarantees
    return [
        subject
        for name, subject in _SUBJECTS.items()
        if (claimed := getattr(record.guarantees, name)) is not None
        and claimed is not False
        and _applies(name, aims)
        and (not getattr(found, name) if name in _BY_SEARCH else getattr(found, name) is None)
    ]


def _applies(name: str, aims: Aims) -> bool:
    if name in ("unbeaten", "rank_score_gap"):
        return aims.common is not None
    if name.startswith("total_gap"):
        return aims.worth is not None
    if name in ("no_swap", "envy_free_up_to_one"):
        return aims.knows_everyone
    return name != "fewest_moves" or aims.home is not None


def _wrong_guarantees(aims: Aims, record: Record, found: Assessment) -> Iterator[str]:
    for name, subject in _SUBJECTS.items():
        claimed, counted = getattr(record.guarantees, name), getattr(found.guarantees, name)
        if claimed is None or claimed is False:
            continue
        if not _applies(name, aims):
            yield f"the result states {subject}, but holds nothing to count that from"
        elif name in _BY_SEARCH or counted is None or claimed == counted:
            continue
        elif claimed is not True:
            yield f"{subject} is {counted}, not {claimed}"
        elif name == "no_swap" and found.wanted_swap:
            person, gives, other, gets = map(quoted, found.wanted_swap)
            yield f"{person} and {other} would both gain by swapping {gives} for {gets}"
        else:
            yield f"it is not true {subject}"


def _wrong_totals(record: Record, found: Assessment) -> Iterator[str]:
    claimed = {str(person): total for person, total in record.totals.items()}
    counted = {str(person): total for person, total in found.totals.items()}
    for person in {**counted, **claimed}:
        if claimed.get(person) != counted.get(person):
            total, stated = (totals.get(person, "blank") for totals in (counted, claimed))
            yield f"the total of {quoted(person)} is {total}, not {stated}"


def _wrong_payments(problem: Problem, record: Record, found: Assessment) -> Iterator[str]:
    """Any payments will do that bring everyone within a hundredth of their due."""
    after = {str(person): Fraction(total) for person, total in found.totals.items()}
    for payment in record.payments:
        payer, payee, amount = str(payment["from"]), str(payment["to"]), Fraction(payment["amount"])
        if payer not in after or payee not in after or payer == payee or amount <= 0:
            yield f"the payment from {quoted(payer)} to {quoted(payee)} cannot be made"
            return
        after[payer] -= amount
        after[payee] += amount
    even_share = sum(after.values(), Fraction()) / problem.agent_count
    for (person, total), share in zip(after.items(), problem.constraints.shares, strict=False):
        if abs(total - even_share * int(share)) >= Fraction(1, 100):
            yield f"the payments do not bring {quoted(person)} to an even share"
            return


def _wrong_moves(record: Record, found: Assessment) -> Iterator[str]:
    claimed, counted = (
        Counter(map(_as_text, moves or ())) for moves in (record.moved, found.moved)
    )
    for item, _, _ in counted - claimed:
        yield f"{quoted(item)} changed hands, and the list of moves does not say so"
    for item, _, _ in claimed - counted:
        yield f"{quoted(item)} did not change hands as the list of moves says"


def _as_text(move: Move) -> tuple[str | None, ...]:
    names = move["item"], move["from"], move["to"]
    return tuple(None if name is None else " ".join(str(name).casefold().split()) for name in names)
