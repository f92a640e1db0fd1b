"""Telling ranks, scores and words apart: which end is the best, and which mean no answer."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, islice, product
from typing import Any

from fairposet.common.notices import listing, option
from fairposet.question.matching import fold
from fairposet.reading import vocabulary as usual
from fairposet.reading.options import NO_COLUMN, Options
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.profile import Column, Profile

_KEY = re.compile(
    r"\b(\d+) ?(?:[-–(=:]|is|being|means|for) ?(?:the |your |my )?"
    r"(?:(most|best|highest|top|favou?rite|first)|least|worst|lowest|last)\b"
)
_CODES = frozenset({-9, -77, -88, -98, -99, -999, -9999})
_MOST_WORDS = 9
_AS_RANKS = f"the numbers are read as ranks, with 1 the best; give {option('best', 'high')} if not"
_AS_SCORES = (
    f"the numbers are read as scores, with more the better, as {option('maximize')} would have "
    f"it; give {option('best', 'low')} if they are ranks"
)

Marks = Sequence[float | None]
# Options that say what the cells mean, and a notice if that was assumed.
Meaning = tuple[dict[str, Any], str]


def _is_ranking(marks: Marks, is_cut: bool) -> bool:
    """Whether those from 1 up run with few ties or slips, as 1, 2, 2, 4 and 1, 2, 2, 3 do."""
    counts = Counter(mark for mark in marks if mark is not None and mark > 0)
    places, total = sorted(counts), counts.total()
    if not places or any(place % 1 for place in places[:50]):
        return False
    skipping = list(accumulate(map(counts.__getitem__, places[:-1]), initial=1))
    is_run = places in (skipping, list(range(1, len(places) + 1)))
    fits = (is_cut and 0 not in marks) or (places[0] <= 2 and places[-1] <= len(marks) + 1)
    return (is_run and 2 * len(places) > total) or (fits and 24 < 4 * total < 5 * len(places))


def are_rankings(people: Iterable[Marks], is_cut: bool = False) -> bool:
    """Whether nearly all who answered gave ranks. In a large poll somebody always slips."""
    given = list(islice(filter(any, people), 60))
    return bool(given) and 3 * sum(_is_ranking(marks, is_cut) for marks in given) >= 2 * len(given)


def counts_up(marks: Marks) -> bool:
    """Whether they are 1, 2, 3 and so on, in any order, with no tie or gap."""
    given = sorted(filter(None, marks))
    return given == list(range(1, len(given) + 1))


def share_a_scale(columns: Sequence[Column], may_be_fine: bool) -> bool:
    """Whether they use the same few marks or share out points, and none is a measure.

    If the scale `may_be_fine`, it is enough that some number lies in the range of each.
    """
    given = [{mark for mark in column.marks if mark is not None} for column in columns]
    uses = Counter(chain(*(c.names for c in columns if c.is_text), *given))
    is_shared = len(uses) <= 12 and 2 * sum(n > 1 for n in uses.values()) > len(uses)
    sums = [sum(filter(None, row)) for row in zip(*(c.marks for c in columns), strict=True)]
    is_shared |= len(sums) > 1 and len(set(sums)) == 1 and sums[0] > 0
    if may_be_fine and all(given):
        is_shared |= max(map(min, given)) < min(map(max, given))
    return is_shared and not any(column.words & usual.MEASURE for column in columns)


def of_one_kind(columns: list[Column]) -> list[Column]:
    """The columns without numbers of another kind, such as an id or how many a person wants."""

    def strict(part: list[Column]) -> float:
        rows = list(zip(*(column.marks[:50] for column in part), strict=True))
        return sum(map(counts_up, rows)) / max(3, len(rows))

    ranks = [column for column in columns if column.key in usual.RANK | {"priority rank"}]
    others = [column for column in columns if column not in ranks]
    if len(ranks) == 1 and not are_rankings(column.marks for column in others):
        return ranks
    # Whole rankings outweigh a word in a heading: Max is a name, and Load may be in a title.
    is_whole = strict(others) > 0.8 or all(counts_up(column.marks) for column in others)
    foreign = {*usual.DERIVED, "id", *(() if is_whole else usual.ABOUT_A_PERSON)}
    others = [column for column in others if not column.words & foreign]
    columns = [c for c in others if not (c.words and c.words <= usual.IDENTIFIER)] or columns
    cuts = sorted(product(range(4), range(3)), key=sum) if strict(columns) < 0.5 else []
    parts = (columns[left : len(columns) - right] for left, right in cuts)
    return next((part for part in parts if part[2:] and strict(part) > 0.8), columns)


def _words_in(columns: Sequence[Column]) -> list[str]:
    return list({fold(word): word for column in columns for word in column.few_words()}.values())


def scale_of(columns: Sequence[Column]) -> list[str] | None:
    """Their words from lowest to highest, without those that refuse, if that is a usual scale."""
    grades = [word for word in _words_in(columns) if not usual.CANNOT.fullmatch(fold(word))]
    return grades if len(grades) == 1 else usual.tier_order(grades) if grades else None


def is_graded(column: Column) -> bool:
    return len(column.names) > 1 and bool(scale_of([column]))


def is_a_scale(columns: Sequence[Column]) -> bool:
    """Single letters may as well be items."""
    return bool(scale_of(columns)) and max(map(len, _words_in(columns))) > 2


def of_words(table: Profile, columns: Sequence[Column]) -> list[Column]:
    """Those that share a few words, which are a usual scale or which the rows repeat."""
    if table.options.scale:
        return [column for column in columns if column.names & {*map(fold, table.options.scale)}]
    few = [column for column in columns if column.is_text and len(column.names) <= _MOST_WORDS]
    uses = Counter(name for column in few for name in column.names)
    shared = [c for c in few if max(map(uses.__getitem__, c.names)) > 1 or scale_of([c])]
    shared = [column for column in shared if column.at]
    rows = [list(filter(None, row)) for row in zip(*(c.keys for c in shared), strict=True)]
    repeats = 2 * sum(len(set(row)) < len(row) for row in rows) > len(rows)
    if shared[1:] and len({*chain(*rows)}) <= _MOST_WORDS and (repeats or is_a_scale(shared)):
        return shared
    return [c for c in few if c.words & usual.RANK and is_graded(c)][:1]


def graded(scale: list[str]) -> dict[str, Any]:
    return {"grades": {"": scale} if re.search("[<>=]", "".join(scale)) else "<".join(scale)}


def meanings(
    table: Profile, columns: Sequence[Column], people: Sequence[Marks], heading: str
) -> list[Meaning]:
    """One meaning if it is clear, and otherwise each that the user may choose."""
    options, given = table.options, [[m for m in marks if m is not None] for marks in people]
    if options.scale:
        return [({}, "")]
    filled = sum(len(column.filled) for column in columns)
    if any(column.is_text for column in columns) and 2 * sum(map(len, given)) < filled:
        return _meanings_of_words(options, columns)
    numbers, are_ranks = {*chain(*given)}, are_rankings(people, table.is_cut and len(columns) > 1)
    # A single 0 for each person is a first place.
    from_zero = 3 * sum(marks.count(0) == 1 for marks in given) >= 2 * len(given)
    codes = [f"{n:g}" for n in sorted(numbers) if are_ranks and (n < 0 or not (n or from_zero))]
    low: Meaning = {"best": "low"}, ""
    if 0 < len(codes) < 3 and NO_COLUMN not in options.blank:
        notice = f"{listing(codes)} is read as no answer, and not as a first choice; "
        notice += f"{option('blank', NO_COLUMN)} keeps it"
        low = {"best": "low", "blank": [*options.blank, *codes]}, notice
    high: Meaning = {"best": "high"}, ""
    keys, said = set().union(*(column.names for column in columns)), usual.words_of(heading)
    words = sorted(key for key in keys if key.endswith(("st", "nd")) or not is_number(key))
    if (key := _KEY.search(fold(" | ".join([heading, *words])))) or options.best:
        is_low = key and (key[1] in ("0", "1")) == bool(key[2])
        return [low if options.best == "low" or (not options.best and is_low) else high]
    if any(re.match(r"\d+ ?[-–(]", word) for word in words) or not numbers:
        return [low, high]
    if words or (said & usual.RANK and not said & usual.SCORE):
        return [low]
    below = {number for number in numbers if number < 1} - _CODES
    if are_ranks and not said & usual.SCORE and below <= {0, -1} and max(numbers) > bool(below):
        return [low, high] if below else [(low[0], low[1] or _AS_RANKS)]
    given = list(filter(any, given))
    exceed = max(numbers) > max(map(len, people))
    few_have_one = 2 * sum(min(marks) == 1 for marks in given) <= len(given) - (not exceed)
    are_scores = below or len(numbers) == 1 or said & usual.SCORE or any(n % 1 for n in numbers)
    if len(given) == 1 and given[0][3:] and given[0] == sorted(given[0]) and not said & usual.SCORE:
        return [low, high]
    return [(high[0], _AS_SCORES)] if are_scores or few_have_one else [low, high]


def _meanings_of_words(options: Options, columns: Sequence[Column]) -> list[Meaning]:
    words = _words_in(columns)
    refusals = [word for word in words if usual.CANNOT.fullmatch(fold(word))]
    cannot = {"cannot": [*options.cannot, *refusals]} if refusals else {}
    if scale := scale_of(columns):
        notice = f"the words are read from best to worst as {listing(scale[::-1])}"
        notice += f", and {listing(refusals)} as what a person must not get" * bool(refusals)
        return [(graded(scale) | cannot, f"{notice}; {option('grades')} orders them")]
    grades = [word for word in words if word not in refusals]
    return [(graded(each) | cannot, "") for each in (grades[::-1], grades) if each]
