"""What every output says of the question itself: its fingerprint, and what it leaves out."""

from fairposet.checking.leftovers import blocking_rules
from fairposet.common.words import (
    counted,
    item_list,
    joined,
    person_name,
    shown,
    stopped,
    with_rest,
)
from fairposet.question.record import Record
from fairposet.report.subject import make_subject

_NAMED = 12


def fingerprint_line(record: Record) -> str:
    code = record.fingerprint
    return f"Fingerprint of the question: {shown(code)}" if code else ""


def omissions(record: Record, most: int = _NAMED) -> list[str]:
    """A sentence for each kind of thing or list that a reader might expect to have counted."""
    sentences = []
    if rows := record.left_out:
        sentences.append(
            f"{counted(len(rows), 'item')} in the table of values {'were' if rows[1:] else 'was'} "
            f"not divided, as the preferences do not name {'them' if rows[1:] else 'it'}: "
            f"{item_list(rows, most)}"
        )
    if isinstance(removed := (record.input or {}).get("remove"), list) and removed:
        sentences.append(f"Removed before dividing: {item_list(removed, most)}")
    lists = record._question.lists if record._question else {}
    if lists and (listless := [person for person in record.allocation if person not in lists]):
        names = joined([person_name(person) for person in listless[:most]], len(listless))
        sentences.append(f"{names} gave no list, so the order that the others agree on stood in")
    return list(map(stopped, sentences))


def why_unallocated(record: Record, most: int = _NAMED) -> tuple[str, list[str]]:
    """A lead and a line for each rule that keeps an item from everyone. Both may be empty."""
    if record.value is None or not record.unallocated or record.adjusted:
        return "", []
    if record.minimal:
        return "A minimal division was asked for, which hands out only what counts.", []
    if record._question is None:
        return "", []
    subject = make_subject(record)
    rules = blocking_rules(subject.problem, subject.owner)
    if not rules:
        return "", []
    which = "These rules keep" if rules[1:] else "This rule keeps"
    lines = with_rest([rule.sentence() for rule in rules[:most]], len(rules))
    return f"{which} {item_list(record.unallocated, 3)} from everyone:", lines
