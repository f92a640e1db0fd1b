"""From the ranks or scores that people give to their order of the items."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, groupby

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.rankings.consensus import Ranking
from fairposet.reading.rankings.sheet import ordinal_in
from fairposet.reading.scales import tier_order
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables import headings
from fairposet.reading.tables.table import Table
from fairposet.reading.tables.values import NO_VALUE, Locate, column_values

_LAST = 10**9
_IS_LAST = re.compile(r"last(?: choice| pick| place)?$")
_DECLINES = re.compile(
    r"(?:no|pass|unranked|not (?:interested|ranked|wanted)|do(?:n.t| not) want)$"
)
_KEY = re.compile(
    r"\b(\d+) ?(?:[-–(=:]|is|being|means|for) ?(?:the |your |my )?"
    r"(most|best|highest|top|favou?rite|first|least|worst|lowest|last)\b"
)

Marks = Sequence[Decimal | None]


def marks_in(table: Table, cells: list[str], locate: Locate) -> tuple[list[Decimal | None], bool]:
    """Each cell's number, and whether the cells say themselves that low is best, as `1st` does."""
    texts = {cell: text for cell in cells if (text := trim(cell)).lower() not in NO_VALUE}
    if all(map(headings.is_number, texts.values())):
        return column_values(table, cells, locate), False
    places = {
        cell: _LAST if _IS_LAST.match(fold(text)) else ordinal_in(text)
        for cell, text in texts.items()
    }
    if None in places.values() and (order := tier_order(set(texts.values()))):
        table.source.notice(f"the words are read from best to worst as {listing(order[::-1])}")
        places = {cell: len(order) - order.index(text) for cell, text in texts.items()}
    numbers = {cell: Decimal(place) for cell, place in places.items() if place is not None}
    strays = [cell for cell in texts if cell not in numbers and not _DECLINES.match(fold(cell))]
    if not numbers or any(any(map(str.isdecimal, cell)) for cell in strays):
        return column_values(table, cells, locate), False
    if strays:
        line, what = locate(cells.index(strays[0]))
        raise table.source.error(
            f"{what}, {quoted(texts[strays[0]])}, is no rank or score; correct it, or clear it",
            line,
        )
    labelled = [
        text for text in texts.values() if re.match(r"\d+ ?[-–(=]", text) and text[-1] != "="
    ]
    is_low = _stated_end(", ".join(labelled))
    if is_low is False:
        numbers = {cell: -number for cell, number in numbers.items()}
    are_ordinals = not labelled and any(not texts[cell].isdecimal() for cell in numbers)
    return [numbers.get(cell) for cell in cells], is_low is not None or are_ordinals


def _stated_end(words: str) -> bool | None:
    """Whether low is best by a key such as `5 = most wanted`, if there is one."""
    key = _KEY.search(fold(words))
    return (
        None
        if key is None
        else (key[1] in ("0", "1")) == (key[2] not in ("least", "worst", "lowest", "last"))
    )


def is_ranking(marks: Marks) -> bool:
    """Whether they run from 1 with few ties, as 1, 2, 2, 4 and 1, 2, 2, 3 do."""
    counts = Counter(mark for mark in marks if mark is not None)
    places = sorted(counts)
    skipping = list(accumulate(map(counts.__getitem__, places[:-1]), initial=1))
    is_run = places in (skipping, list(range(1, len(places) + 1)))
    return is_run and 2 * len(counts) > counts.total()


def are_rankings(people: Sequence[Marks]) -> bool:
    """Whether nearly all who answered gave ranks. In a large poll somebody always slips."""
    given = [marks for marks in people if any(mark is not None for mark in marks)]
    return bool(given) and 3 * sum(map(is_ranking, given)) >= 2 * len(given)


def low_is_best(source: Source, people: Sequence[Marks], words: str, advice: str) -> bool:
    """Whether the numbers are ranks and not scores. `words` are those that head them."""
    if source.options.best:
        return source.options.best == "low"
    if (stated := _stated_end(words)) is not None:
        return stated
    said = headings.words_of(words)
    says_ranks, says_scores = bool(said & headings.RANK), bool(said & headings.SCORE)
    is_low = says_ranks if says_ranks != says_scores else _by_their_look(people)
    if is_low is None:
        raise source.error(
            f"the numbers may be ranks or scores; give {option('best', 'low')} if 1 is the best, "
            f"or {advice} if more is better"
        )
    if is_low and not (says_ranks and (len(people) == 1 or are_rankings(people))):
        source.notice(f"the numbers are read as ranks, with 1 the best; {advice} if more is better")
    elif not is_low:
        source.notice(
            f"the numbers are read as scores, with more the better, as {advice} would have "
            "it; give "
            f"{option('best', 'low')} if they are ranks"
        )
    return is_low


def _by_their_look(people: Sequence[Marks]) -> bool | None:
    if are_rankings(people):
        return True
    given = [[mark for mark in marks if mark is not None] for marks in people]
    given = list(filter(None, given))
    every = [mark for marks in given for mark in marks]
    if any(mark < 1 or not mark.is_finite() or mark != mark.to_integral() for mark in every):
        return False
    start_at_one = sum(min(marks) == 1 for marks in given)
    exceed = any(mark > len(people[0]) for mark in every)
    return False if 2 * start_at_one <= len(given) - (not exceed) else None


def fill(
    ranking: Ranking, entries: Sequence[tuple[int, Decimal | None, int]], is_low: bool
) -> None:
    """Add (item, mark, line) entries to the ranking from the best mark on. A blank is unranked."""
    marked = [(mark, item, line) for item, mark, line in entries if mark is not None]
    marked.sort(key=lambda entry: entry[0], reverse=not is_low)
    for _, group in groupby(marked, lambda entry: entry[0]):
        tied = list(group)
        ranking.add([item for _, item, _ in tied], tied[0][2])


def note_silent(source: Source, person: str) -> None:
    source.notice(f"{quoted(person)} ranks nothing, and is left out")
