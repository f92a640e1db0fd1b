"""Proposing which end of some ranks, scores or words is the best, and which mean no answer."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, islice
from typing import Any, NamedTuple

from fairposet.common.notices import listing, option
from fairposet.question.matching import fold
from fairposet.reading.options import Options
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.profile import Column, Profile
from fairposet.reading.vocabulary import CANNOT, RANK, SCORE, tier_order, words_of

_KEY = re.compile(
    r"\b(\d+) ?(?:[-–(=:]|is|being|means|for) ?(?:the |your |my )?"
    r"(?:(most|best|highest|top|favou?rite|first)|least|worst|lowest|last)\b"
)
_CODES = frozenset({-9, -77, -88, -98, -99, -999, -9999})
_MOST_WORDS = 9

Marks = Sequence[float | None]


class Meaning(NamedTuple):
    """Options that say what the cells mean, and a notice if that was assumed."""

    options: dict[str, Any]
    notice: str = ""


def is_ranking(marks: Marks, is_cut: bool = False) -> bool:
    """Whether those from 1 up run with few ties or slips, as 1, 2, 2, 4 and 1, 2, 2, 3 do."""
    counts = Counter(mark for mark in marks if mark is not None and mark > 0)
    places, total = sorted(counts), counts.total()
    if not places or any(place % 1 for place in places[:50]):
        return False
    skipping = list(accumulate(map(counts.__getitem__, places[:-1]), initial=1))
    is_run = places in (skipping, list(range(1, len(places) + 1)))
    is_long = total > 6 and 5 * len(places) > 4 * total
    fits = is_cut or (places[0] <= 2 and places[-1] <= len(marks) + 1)
    return (is_run and 2 * len(places) > total) or (is_long and fits)


def are_rankings(people: Iterable[Marks], is_cut: bool = False) -> bool:
    """Whether nearly all who answered gave ranks. In a large poll somebody always slips."""
    given = list(islice((marks for marks in people if any(marks)), 300))
    return bool(given) and 3 * sum(is_ranking(marks, is_cut) for marks in given) >= 2 * len(given)


def words_in(columns: Sequence[Column]) -> list[str]:
    """The words of columns that hold few of them, each in its first spelling."""
    words = {fold(word): word for column in columns[::-1] for word in column.few_words()}
    return [
        words[key] for key in dict.fromkeys(chain(*(c.filled for c in columns))) if key in words
    ]


def scale_of(words: Sequence[str]) -> list[str] | None:
    """The words from lowest to highest, without those that refuse, if that is a usual scale."""
    grades = [word for word in words if not CANNOT.fullmatch(fold(word))]
    return grades if len(grades) == 1 else tier_order(grades) if 1 < len(grades) <= 20 else None


def are_words_of_a_grid(columns: Sequence[Column]) -> bool:
    """Whether they share a few words, which are a usual scale or which rows repeat."""
    words = words_in(columns)
    rows = [list(filter(None, row)) for row in zip(*(c.keys for c in columns), strict=True)]
    repeats = 2 * sum(len(set(row)) < len(row) for row in rows) > len(rows)
    is_known = scale_of(words) and max(map(len, words)) > 2
    return len({*chain(*rows)}) <= _MOST_WORDS and bool(words) and bool(repeats or is_known)


def meanings(
    profile: Profile, columns: Sequence[Column], people: Sequence[Marks], heading: str
) -> list[Meaning]:
    """One meaning if it is clear, and otherwise each that the user may choose."""
    options = profile.options
    if options.scale or options.has_criteria:
        return [Meaning({})]
    marked = sum(mark is not None for marks in people for mark in marks)
    if any(c.is_text for c in columns) and 2 * marked < sum(len(c.filled) for c in columns):
        return _of_words(options, words_in(columns))
    keys = set().union(*(column.names for column in columns))
    numbers = {mark for marks in people for mark in marks if mark is not None}
    are_ranks = are_rankings(people, profile.is_cut)
    codes = _codes(options, people, numbers) if are_ranks else []
    assumed = (
        f"{listing(codes)} is read as no answer, and not as a first choice; {option('blank')} "
        "says which cells are none"
    )
    low = Meaning(
        {"best": "low"} | ({"blank": [*options.blank, *codes]} if codes else {}),
        assumed * bool(codes),
    )
    high = Meaning({"best": "high"})
    said = words_of(heading)
    key = _KEY.search(fold(" | ".join([heading, *sorted(k for k in keys if not is_number(k))])))
    if options.best or key:
        is_low = key and (key[1] in ("0", "1")) == bool(key[2])
        return [low if options.best == "low" or (not options.best and is_low) else high]
    if not all(map(is_number, keys)) or any(key.endswith(("st", "nd")) for key in keys):
        return [low] if not any(re.match(r"\d+ ?[-–(]", key) for key in keys) else [low, high]
    if said & RANK and not said & SCORE:
        return [low]
    scores = high._replace(
        notice=f"the numbers are read as scores, with more the better, as {option('maximize')} "
        f"would have it; give {option('best', 'low')} if they are ranks"
    )
    below = {number for number in numbers if number < 1} - _CODES
    if said & SCORE and not said & RANK:
        return [scores]
    if are_ranks and not below:
        ranks = (
            f"the numbers are read as ranks, with 1 the best; give {option('best', 'high')} if "
            "more is better"
        )
        return [low._replace(notice=low.notice or ranks)]
    if (are_ranks and below <= {0, -1} and max(numbers) > 1) or not numbers:
        return [low, high]
    given = [[mark for mark in marks if mark is not None] for marks in people if any(marks)]
    start_at_one = sum(min(marks) == 1 for marks in given)
    exceed = max(numbers) > max(map(len, people))
    are_scores = below or len(numbers) == 1 or any(number % 1 for number in numbers)
    return [scores] if are_scores or 2 * start_at_one <= len(given) - (not exceed) else [low, high]


def _codes(options: Options, people: Sequence[Marks], numbers: set[float]) -> list[str]:
    """The numbers below 1 among ranks. A single 0 for each person is a first place."""
    starts_at_zero = 3 * sum(marks.count(0) == 1 for marks in people) >= 2 * len(people)
    is_zero_a_place = starts_at_zero or bool(options.blank)
    below = sorted(n for n in numbers if n < 0 or (n == 0 and not is_zero_a_place))
    return [f"{number:g}" for number in below] if len(below) < 3 else []


def _of_words(options: Options, words: list[str]) -> list[Meaning]:
    refusals = [word for word in words if CANNOT.fullmatch(fold(word))]
    cannot = {"cannot": [*options.cannot, *refusals]} if refusals else {}
    if scale := scale_of(words):
        notice = f"the words are read from best to worst as {listing(scale[::-1])}"
        notice += f", and {listing(refusals)} as what a person must not get" * bool(refusals)
        return [
            Meaning(
                {"grades": grades_text(scale), **cannot},
                f"{notice}; {option('grades')} orders them",
            )
        ]
    grades = [word for word in words if word not in refusals]
    return [
        Meaning({"grades": grades_text(each), **cannot}) for each in (grades[::-1], grades) if each
    ]


def grades_text(scale: list[str]) -> str | dict[str, list[str]]:
    return {"": scale} if re.search("[<>=]", "".join(scale)) else "<".join(scale)
