"""What `fairposet solve` prints: who gets what, and then what holds. It stays short."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import zip_longest

from fairposet.common.notices import printable
from fairposet.common.words import item_name, number, people, person_name, shown
from fairposet.question.parts import Parts
from fairposet.question.record import Record
from fairposet.question.rules.table import Rules
from fairposet.report import ledger
from fairposet.report.guarantees import caveat, guarantees, own_pointer
from fairposet.report.lists import tally
from fairposet.report.prose import GUTTER, aligned, cell_len, clipped, filled, line_width, wrapped
from fairposet.report.remarks import fingerprint_line, omissions, why_unallocated
from fairposet.report.subject import Choices, best_first, choice_list, choices_got, what_was_read
from fairposet.report.verdict import (
    answer,
    clash,
    definition,
    missed,
    origin,
    term_lines,
    verdict,
    worst_off,
)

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
    read = [what_was_read(record), *_list_as_read(record), fingerprint_line(record)]
    closing = [verdict(record), answer(record)]
    if record.value is None:
        table, after = _clash(record), [omissions(record), [*read, *closing]]
    else:
        is_crowd = len(record.allocation) > _MOST_ROWS
        listed = worst_off(record, _ROWS_WHEN_SHORTENED if is_crowd else _MOST_ROWS)
        choices = choices_got(record)
        table = _division(record, listed, choices, line_width(width))
        terms = term_lines(replace(record, unwanted="share"), _MOST_LINES)
        after = [
            _list(*why_unallocated(record)),
            omissions(record),
            _choices(record, choices, listed),
            _list("Agreed beforehand:" if terms else "", terms),
            [ledger.unvalued(record), *_list(*ledger.payments(record, _MOST_LINES))],
            _list(*ledger.moves(record, _MOST_LINES)),
            [*read, definition(record), *_several_shares(record, listed)],
            _list("What holds:", guarantees(record, choices)),
            [caveat(record), own_pointer(record)],
            closing,
        ]
    blocks = [_fitted([origin(record)], width), table, *(_fitted(block, width) for block in after)]
    return "\n\n".join(filter(None, ("\n".join(filter(None, block)) for block in blocks)))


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


def _fitted(sentences: list[str], width: int | None) -> list[str]:
    if width is None:
        return sentences
    return [
        ("\n  " if text.startswith("- ") else "\n").join(wrapped(text, line_width(width) - 2))
        for text in sentences
    ]


def _list(lead: str, lines: Sequence[str]) -> list[str]:
    return [lead, *(f"- {line}" for line in lines)]


def _division(record: Record, listed: list[Hashable], choices: Choices, width: int) -> list[str]:
    headings = ["Person", "Dissatisfaction"]
    starts = [
        [clipped(shown(person), width // 3), number(record.dissatisfaction[person])]
        for person in listed
    ]
    if record.totals:
        headings.append("Total")
        amount = ledger.in_currency(record)
        for person, start in zip(listed, starts, strict=True):
            if record.rules.weights:
                # Beside money, a bare figure would read as money too.
                start[-1] = missed(record, record.dissatisfaction[person])
            start.append(amount(record.totals[person]))
    figures = range(1, len(headings))
    used = cell_len(aligned([headings, *starts], figures)[0] + GUTTER)
    room = max(_NARROWEST_BUNDLE, width - used)
    most_lines = min(_LINES_PER_BUNDLE, max(1, _LINES_FOR_ALL_BUNDLES // len(listed)))
    spare_lines = record.item_count if record.item_count <= _ITEMS_ALWAYS_NAMED else 0
    rows = [[*headings, "Gets"]]
    for person, start in zip(listed, starts, strict=True):
        items = best_first(record, person, choices)
        first, *others = _bundle_lines(items, room, most_lines + spare_lines)
        rows += [[*start, first], *([*[""] * len(start), line] for line in others)]
    lines = aligned(rows, figures)
    if left_out := len(record.allocation) - len(listed):
        rest = sorted(record.dissatisfaction.values())[:left_out]
        span = " to ".join(map(number, sorted({rest[0], rest[-1]})))
        lines.append(f"and {people(left_out)} more, with a dissatisfaction of {span}")
    if record.unallocated:
        room = width - len(_UNALLOCATED)
        first, *others = _bundle_lines(record.unallocated, room, 2 + spare_lines)
        lines += [_UNALLOCATED + first, *(" " * len(_UNALLOCATED) + line for line in others)]
    return lines


def _choices(record: Record, choices: Choices, listed: list[Hashable]) -> list[str]:
    if counts := tally(record, choices):
        return _list(
            "The best that each gets, by their own ranking:",
            [f"{label}: {people(count)}" for label, count in counts],
        )
    lines = [
        f"{person_name(person)}: "
        + (
            choice_list(choices[person], _NAMED_CHOICES)
            if choices[person]
            else "nothing on their list"
        )
        for person in listed
        if person in choices
    ]
    return _list("What each gets, by their own ranking:", lines) if lines else []


def _several_shares(record: Record, listed: list[Hashable]) -> list[str]:
    return [
        f"{person_name(person)} gets {len(record.bundles[person]):,} bundles, one for each share, "
        "and is judged by the one that misses most."
        for person in listed
        if person in record.bundles
    ]


def _bundle_lines(items: Sequence[Hashable], width: int, most_lines: int) -> list[str]:
    if not items:
        return ["(nothing)"]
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
    return [" ".join(line) for line in lines]


def _clash(record: Record) -> list[str]:
    lead, lines = clash(record, _MOST_LINES)
    flags = map(shown, (record.conflict or Rules()).as_flags()[:_MOST_LINES])
    rows = [["", line, flag] for line, flag in zip_longest(lines, flags, fillvalue="")]
    return [lead, *aligned(rows, ())]
