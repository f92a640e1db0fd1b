"""A record's totals, payments, moves and guarantees, held against a recount."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from fairposet.checking.assessment import Assessment, assess, is_drawn, small_unit
from fairposet.checking.leftovers import plainly_spare, withheld
from fairposet.common.notices import listing, quoted
from fairposet.native.arrays import Ints
from fairposet.question.aims import Aims
from fairposet.question.matching import fold
from fairposet.question.problem import Problem
from fairposet.question.question import Question
from fairposet.question.record import Move, Record

_NAMED = 8
_SUBJECTS = {
    "unbeaten": "that nobody is beaten",
    "rank_score_gap": "the gap between rank scores",
    "no_swap": "that no swap suits both sides",
    "envy_free_up_to_one": "that nobody envies beyond one item",
    "total_gap": "the gap between totals",
    "total_gap_is_smallest": "that no equally good division has closer totals",
    "fewest_moves": "that no equally good division moves fewer items",
    "lottery": "that only the lot decides",
    "no_gift": "that every listed thing is with someone who listed it",
}
# A search may have proved these where a count cannot.
_BY_SEARCH = ("total_gap_is_smallest", "fewest_moves")


def recount_claims(question: Question, record: Record, owner: Ints) -> tuple[list[str], list[str]]:
    """A sentence for each claim that a recount refutes, and a phrase for each that stays open."""
    problem, aims = question.problem, question.aims()
    found = assess(problem, aims, owner)
    if record.format_version < 3 and problem.has_shares and not found.guarantees.lottery:
        # Those versions saw a lottery even where a rule tells a person with shares from the rest.
        found = found._replace(guarantees=replace(found.guarantees, lottery=None))
    wrong = [
        *_wrong_totals(record, found),
        *_wrong_payments(aims, record, found),
        *_wrong_moves(record, found),
    ]
    unconfirmed = []
    for name, subject in _SUBJECTS.items():
        claimed, counted = getattr(record.guarantees, name), getattr(found.guarantees, name)
        if claimed is None or claimed is False:
            continue
        if not _applies(name, aims):
            wrong.append(f"the result states {subject}, but holds nothing to count that from")
        elif counted is None or (name in _BY_SEARCH and not counted):
            unconfirmed.append(subject)
        elif claimed is not True and claimed != counted:
            wrong.append(f"{subject} is {counted}, not {claimed}")
        elif name == "no_swap" and found.wanted_swap:
            person, gives, other, gets = map(quoted, found.wanted_swap)
            wrong.append(f"{person} and {other} would both gain by swapping {gives} for {gets}")
        elif claimed != counted:
            wrong.append(f"it is not true {subject}")
    wrong += _wrong_handout(problem, record, owner)
    if record.drawn and (record.adjusted or not is_drawn(problem, aims)):
        wrong.append("the bundles are said to be drawn by lot, but they are tied to their owners")
    return wrong, unconfirmed


def _wrong_handout(problem: Problem, record: Record, owner: Ints) -> Iterator[str]:
    """The solver hands out all that the rules allow, or in a minimal division only what counts."""
    if record.minimal and len(spare := plainly_spare(problem, owner)):
        names = listing(problem.names.of(spare), _NAMED)
        yield f"the division is called minimal, but their holders can do without {names}"
    if not (record.minimal or record.adjusted) and len(free := withheld(problem, owner)):
        names = listing(problem.names.of(free), _NAMED)
        yield f"no rule keeps {names} from being handed out, and yet nobody gets that"


def _applies(name: str, aims: Aims) -> bool:
    if name in ("unbeaten", "rank_score_gap"):
        return aims.common is not None
    if name.startswith("total_gap"):
        return aims.worth is not None
    if name in ("no_swap", "envy_free_up_to_one", "no_gift"):
        return aims.knows_everyone
    return name != "fewest_moves" or aims.home is not None


def _wrong_totals(record: Record, found: Assessment) -> Iterator[str]:
    claimed = {str(person): total for person, total in record.totals.items()}
    counted = {str(person): total for person, total in found.totals.items()}
    for person in {**counted, **claimed}:
        if claimed.get(person) != counted.get(person):
            total, stated = (totals.get(person, "blank") for totals in (counted, claimed))
            yield f"the total of {quoted(person)} is {total}, not {stated}"


def _wrong_payments(aims: Aims, record: Record, found: Assessment) -> Iterator[str]:
    """Any payments will do that bring everyone to their due, but for rounding to the last digit."""
    after = {str(person): Fraction(total) for person, total in found.totals.items()}
    for payment in record.payments:
        payer, payee, amount = str(payment["from"]), str(payment["to"]), Fraction(payment["amount"])
        if payer not in after or payee not in after or payer == payee or amount <= 0:
            yield f"the payment from {quoted(payer)} to {quoted(payee)} cannot be made"
            return
        after[payer] -= amount
        after[payee] += amount
    even_share = sum(after.values(), Fraction()) / sum(aims.dues)
    for (person, total), share in zip(after.items(), aims.dues, strict=False):
        if abs(total - even_share * share) >= Fraction(small_unit(aims)[0].figure(1)):
            yield f"the payments do not bring {quoted(person)} to an even share"
            return


def _wrong_moves(record: Record, found: Assessment) -> Iterator[str]:
    claimed, counted = (Counter(map(_as_text, one.moved or ())) for one in (record, found))
    for item, _, _ in counted - claimed:
        yield f"{quoted(item)} changed hands, and the list of moves does not say so"
    for item, _, _ in claimed - counted:
        yield f"{quoted(item)} did not change hands as the list of moves says"


def _as_text(move: Move) -> tuple[str | None, ...]:
    names = move["item"], move["from"], move["to"]
    return tuple(None if name is None else fold(str(name)) for name in names)
