"""The words that go with a diagram in a file of its own."""

from itertools import islice

from fairposet.common.words import joined, number, person_name, shown_lines, stopped
from fairposet.question.record import Record
from fairposet.report import ledger
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.remarks import fingerprint_line, omissions, why_unallocated
from fairposet.report.subject import Subject
from fairposet.report.verdict import clash, definition, origin, verdict

_MOST_LISTED = 12


def opening(record: Record) -> list[str]:
    return [*shown_lines(record.note), fingerprint_line(record), origin(record), verdict(record)]


def closing(subject: Subject) -> list[str]:
    """Paragraphs, of which some are empty."""
    record = subject.record
    if record.value is None:
        return [_run_in(*clash(record, _MOST_LISTED)), *omissions(record)]
    amount = ledger.in_currency(record)
    totals = _for_each(record, [*map(amount, islice(record.totals.values(), _MOST_LISTED))])
    figures = [*map(number, islice(record.dissatisfaction.values(), _MOST_LISTED))]
    return [
        f"{definition(record)} It is {_for_each(record, figures)}.",
        f"The totals are {totals}. {ledger.unvalued(record)}".strip() if record.totals else "",
        _run_in(*why_unallocated(record)),
        *omissions(record),
        _run_in(*ledger.payments(record, _MOST_LISTED)),
        _run_in(*ledger.moves(record, _MOST_LISTED)),
        *guarantees(record, subject.choices),
        caveat(record),
    ]


def _for_each(record: Record, figures: list[str]) -> str:
    pairs = zip(figures, record.allocation, strict=False)
    texts = [f"{figure} for {person_name(person)}" for figure, person in pairs]
    return joined(texts, len(record.allocation))


def _run_in(lead: str, lines: list[str]) -> str:
    return stopped(f"{lead} {'; '.join(lines)}") if lines else lead
