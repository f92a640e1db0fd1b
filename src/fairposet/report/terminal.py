"""What `fairposet solve` prints: who gets what, and then what holds. It stays short."""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import zip_longest

from fairposet.common.notices import printable
from fairposet.common.words import item_name, number, people, person_name, shown
from fairposet.question.parts import Parts
from fairposet.question.record import Record
from fairposet.question.rules.table import Rules
from fairposet.report import ledger, prose, remarks
from fairposet.report.guarantees import caveat, guarantees, own_pointer
from fairposet.report.lists import choice_list, tally
from fairposet.report.prose import GUTTER, Bullets, aligned, cell_len, clipped, filled
from fairposet.report.subject import Subject
from fairposet.report.verdict import answer, definition, missed, origin, verdict

_MOST_ROWS = 40
_ROWS_WHEN_SHORTENED = 20
_ITEMS_ALWAYS_NAMED = 120
_LINES_FOR_ALL_BUNDLES = 24
_LINES_PER_BUNDLE = 4
_NARROWEST_BUNDLE = 24
_MOST_LINES = 30
_NAMED_CHOICES = 12
_NAMED_AS_READ = 6
_UNALLOCATED = "Unallocated: "


def summary(record: Record, width: int | None = None) -> str:
    """Who gets what, and what holds. The table fits `width`, by default that of the terminal.

    Sentences are wrapped only to a `width` that is given, so a pipe gets each on one line. Programs
    rely on the table's header, and on the verdict and the answer coming last.
    """
    room = sys.maxsize if width is None else prose.line_width(width)

    def text(*blocks: prose.Block) -> str:
        return "\n".join(prose.block_text(block, room) for block in blocks if block)

    subject, omitted = Subject(record), text(*remarks.omissions(record))
    read = [remarks.what_was_read(record), *_list_as_read(record), remarks.fingerprint_line(record)]
    closing = verdict(record), answer(record)
    if record.value is None:
        parts = [_clash(record), omitted, text(*read, *closing)]
    else:
        is_crowd = len(record.allocation) > _MOST_ROWS
        listed = [*subject.worst_off(_ROWS_WHEN_SHORTENED if is_crowd else _MOST_ROWS).values()]
        terms = remarks.term_lines(replace(record, unwanted="share"), _MOST_LINES)
        shares = [
            f"{person_name(person)} gets {len(bundles):,} bundles, one for each share, and is "
            "judged by the one that misses most."
            for person in listed
            if (bundles := record.bundles.get(person))
        ]
        parts = [
            _division(subject, listed, prose.line_width(width)),
            text(remarks.why_unallocated(subject)),
            omitted,
            text(_choices(subject, listed)),
            text(Bullets("Agreed beforehand:" if terms else "", terms)),
            text(ledger.unvalued(record), ledger.payments(record, _MOST_LINES)),
            text(ledger.moves(record, _MOST_LINES)),
            text(*read, definition(record), *shares),
            text(Bullets("What holds:", guarantees(subject))),
            text(caveat(subject), own_pointer(record)),
            text(*closing),
        ]
    return "\n\n".join(filter(None, [text(origin(record)), *parts]))


def _list_as_read(record: Record) -> list[str]:
    """One list from a table, so that a misread layout shows."""
    if record._question is None or "stated" not in (record.input or {}):
        return []
    from fairposet.reading.rankings.consensus import list_text
    from fairposet.reading.reader import lists_in

    return [
        printable(f"The list of {person_name(who)} is read as {list_text(tiers, _NAMED_AS_READ)}.")
        for who, tiers in lists_in(Parts(record._question.preferences), 1).items()
    ]


def _division(subject: Subject, listed: list[Hashable], width: int) -> str:
    record, amount = subject.record, ledger.in_currency(subject.record)

    def figures(person: Hashable) -> list[str]:
        figure = record.dissatisfaction[person]
        if not record.totals:
            return [number(figure)]
        # Beside money, a bare weight would read as money too.
        points = missed(record, figure) if record.rules.weights else number(figure)
        return [points, amount(record.totals[person])]

    headings = ["Person", "Dissatisfaction", *(["Total"] if record.totals else [])]
    rows = [[clipped(shown(person), width // 3), *figures(person)] for person in listed]
    header, *starts = (start + GUTTER for start in aligned([headings, *rows], (1, 2)))
    room = max(_NARROWEST_BUNDLE, width - len(header))
    most_lines = min(_LINES_PER_BUNDLE, max(1, _LINES_FOR_ALL_BUNDLES // len(listed)))
    spare_lines = record.item_count if record.item_count <= _ITEMS_ALWAYS_NAMED else 0
    lines = [header + "Gets"]
    for person, start in zip(listed, starts, strict=True):
        lines.append(_bundle(start, subject.best_first(person), room, most_lines + spare_lines))
    if left_out := len(record.allocation) - len(listed):
        rest = sorted(record.dissatisfaction.values())[:left_out]
        span = " to ".join(map(number, sorted({rest[0], rest[-1]})))
        lines.append(f"and {people(left_out)} more, with a dissatisfaction of {span}")
    if record.unallocated:
        room = width - len(_UNALLOCATED)
        lines.append(_bundle(_UNALLOCATED, record.unallocated, room, 2 + spare_lines))
    return "\n".join(lines)


def _choices(subject: Subject, listed: list[Hashable]) -> Bullets:
    if counts := tally(subject):
        lines = [f"{label}: {people(count)}" for label, count in counts]
        return Bullets("The best that each gets, by their own ranking:", lines)
    lines = []
    for person in listed:
        if (places := subject.choices.get(person)) is not None:
            got = choice_list(places, _NAMED_CHOICES) if places else "nothing on their list"
            lines.append(f"{person_name(person)}: {got}")
    return Bullets("What each gets, by their own ranking:" if lines else "", lines)


def _bundle(start: str, items: Sequence[Hashable], width: int, most_lines: int) -> str:
    """The items in a column of this width, to the right of `start`."""
    if not items:
        return start + "(nothing)"
    # No name takes fewer than three cells with its comma and space.
    names = [clipped(item_name(item), width - 1) for item in items[: width * most_lines // 3]]
    lines = filled((name + "," for name in names), width)[:most_lines]
    left_out = len(items) - sum(map(len, lines))
    last = lines[-1]
    while (
        left_out and len(last) > 1 and cell_len(f"{' '.join(last)} and {left_out:,} more") > width
    ):
        last.pop()
        left_out += 1
    ending = f" and {left_out:,} more" if left_out else ""
    last[-1] = clipped(last[-1].removesuffix(","), width - len(ending)) + ending
    return start + f"\n{' ' * cell_len(start)}".join(map(" ".join, lines))


def _clash(record: Record) -> str:
    lead, lines = remarks.clash(record, _MOST_LINES)
    flags = map(shown, (record.conflict or Rules()).as_flags()[:_MOST_LINES])
    rows = [["", line, flag] for line, flag in zip_longest(lines, flags, fillvalue="")]
    return "\n".join([lead, *aligned(rows, ())])
