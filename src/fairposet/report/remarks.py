"""What every output says of the question itself: its rules and terms, and what it leaves out."""

from collections.abc import Sequence

from fairposet.common.words import (
    counted,
    item_list,
    money,
    person_list,
    person_name,
    shown,
    shown_lines,
    stopped,
    with_rest,
)
from fairposet.question.people import proportions
from fairposet.question.record import Record
from fairposet.question.rules.implied import Unwanted
from fairposet.question.rules.rule import Rule
from fairposet.report.prose import Bullets
from fairposet.report.subject import Subject
from fairposet.report.verdict import origin

_NAMED = 12


def what_was_read(record: Record) -> str:
    return " ".join(shown_lines(record._origin.summary))


def fingerprint_line(record: Record) -> str:
    code = record.fingerprint
    return f"Fingerprint of the question: {shown(code)}" if code else ""


def preface(record: Record) -> list[str]:
    """The paragraphs below a title, of which some may be empty."""
    return [*shown_lines(record.note), fingerprint_line(record), origin(record)]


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
        names = person_list(listless, most)
        sentences.append(f"{names} gave no list, so the order that the others agree on stood in")
    return list(map(stopped, sentences))


def rule_lines(rules: Sequence[Rule], most: int) -> list[str]:
    return with_rest([rule.sentence() for rule in rules[:most]], len(rules))


def term_lines(record: Record, most: int) -> list[str]:
    """Entitlements, advances, and what becomes of the things that nobody listed."""
    dues = proportions(record.entitlement, list(record.allocation))
    whole = sum(dues)
    lines = [
        f"{person_name(person)} is entitled to {100 * due / whole:.4g}% of the whole"
        for person, due in zip(record.allocation, dues, strict=False)
    ]
    lines += [
        f"{person_name(person)} has had {money(amount, record.currency)} in advance, which counts "
        "in their total"
        for person, amount in record.advance.items()
    ]
    left = [Unwanted().sentence()] * (record.unwanted == "leave")
    return with_rest(lines[:most], len(lines)) + left


def clash(record: Record, most: int) -> Bullets:
    lines = rule_lines(record.conflict.conditions() if record.conflict else (), most)
    lead = "These rules clash:" if lines[1:] else "This rule cannot be met:"
    return Bullets(lead if lines else "", lines)


def why_unallocated(subject: Subject, most: int = _NAMED) -> Bullets:
    """The rules that keep an item from everyone, if any do."""
    record = subject.record
    if record.value is None or not record.unallocated or record.adjusted:
        return Bullets()
    if record.minimal:
        return Bullets("A minimal division was asked for, which hands out only what counts.")
    from fairposet.checking.leftovers import blocking_rules

    if not (rules := record._question and blocking_rules(subject.problem, subject.owner)):
        return Bullets()
    which = "These rules keep" if rules[1:] else "This rule keeps"
    lead = f"{which} {item_list(record.unallocated, 3)} from everyone:"
    return Bullets(lead, rule_lines(rules, most))
