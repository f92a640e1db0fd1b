"""The pieces of a rule as people type them after a flag."""

import re
import unicodedata
from collections.abc import Hashable

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.question.matching import Matcher

_MOST_COMMAS_IN_A_NAME = 8


def person(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())


def person_and_count(text: str, flag: str, example: str) -> tuple[str, int]:
    """From `Ann=2`, or with an empty name from `2`."""
    name, sign, number = text.rpartition("=")
    if re.search(r"=\s*[0-9]+\s*[,;]", name):
        raise InputError(f"{flag} is {quoted(text)}; repeat the flag for each person")
    if not re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", number) or (sign and not name.strip()):
        raise InputError(f"{flag} is {quoted(text)}; it needs a whole number, as in {example}")
    return person(name), int(number)


def items_between_commas(text: str, items: Matcher) -> tuple[Hashable, ...]:
    """Items between commas. A name may hold commas itself: the longest that is known wins."""
    pieces, found, start = text.split(","), [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _MOST_COMMAS_IN_A_NAME + 1), start, -1)
        spellings = ((end, name) for end in ends for name in _spellings(pieces[start:end]))
        end, name = next(
            (known for known in spellings if items.candidates(known[1])),
            (start + 1, pieces[start].strip()),
        )
        if name:
            found.append(name)
        start = end
    return tuple(found)


def _spellings(pieces: list[str]) -> tuple[str, ...]:
    whole = ",".join(pieces)
    bare = whole.strip()
    is_quoted = len(bare) > 1 and bare[0] == bare[-1] == '"'
    return (whole, bare, bare[1:-1].replace('""', '"')) if is_quoted else (whole, bare)
