"""Which spellings are one name: those that differ only in letter case, spacing or Unicode form."""

import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from string import ascii_uppercase

import numpy as np

from fairposet.common.notices import listing, option, quoted
from fairposet.common.words import joined
from fairposet.native.arrays import Ints
from fairposet.question.matching import INVISIBLE, fold_all, loose_keys
from fairposet.reading.source import Source

EXACT_NAMES = option("exact_names", True)
# Looking through all of Unicode for its spaces would slow the start.
_SPACES = [*range(0x100), 0x1680, *range(0x2000, 0x2060), 0x3000]
_BLANKS = INVISIBLE + "".join(filter(str.isspace, map(chr, _SPACES)))
_EXAMPLES = 3


def trim(text: str) -> str:
    return text.strip(_BLANKS)


def tidy(text: str) -> str:
    """A name as it is shown."""
    return unicodedata.normalize("NFC", trim(text))


def numbering() -> defaultdict[Hashable, int]:
    """A dict that gives each new key the next number."""
    return defaultdict(count().__next__)


def unify(source: Source, spellings: list[str]) -> tuple[list[str], Ints]:
    """The names among distinct spellings, and each spelling's index in them, or -1 if blank."""
    if source.found.is_verbatim:
        return spellings, np.arange(len(spellings), dtype=np.int32)
    exact = source.options.exact_names
    every = "\0".join(["", *spellings, ""])
    is_clean = _is_clean(every)
    shown = spellings if is_clean else list(map(trim if exact else tidy, spellings))
    if exact or (is_clean and _has_one_case(every)):
        keys = shown
    else:
        keys = fold_all(spellings) if source.options.literal_names else loose_keys(spellings)
    if keys is spellings or len(set(keys)) == len(keys):
        names, index = list(shown), np.arange(len(keys), dtype=np.int32)
    else:
        index = np.fromiter(map(numbering().__getitem__, keys), np.int32, len(keys))
        first = np.unique(index, return_index=True)[1]
        names = [shown[position] for position in first.tolist()]
        later = np.flatnonzero(first[index] != np.arange(len(index))).tolist()
        _report_merges(source, ((spellings[at], spellings[first[index[at]]]) for at in later))
    if "" in keys:
        blank = index[keys.index("")]
        del names[blank]
        index = np.where(index == blank, -1, index - (index > blank)).astype(np.int32)
    return names, index


def _is_clean(text: str) -> bool:
    """Whether names between NULs are in NFC, with no blanks but single spaces between words."""
    strays = [*_BLANKS.replace(" ", ""), *(["  ", " \0", "\0 "] if " " in text else [])]
    return not any(stray in text for stray in strays) and unicodedata.is_normalized("NFC", text)


def _has_one_case(text: str) -> bool:
    """Whether no letter occurs in both cases, as in codes such as SO:0001 or Item 7."""
    return text.isascii() and not any(c in text and c.lower() in text for c in ascii_uppercase)


def _report_merges(source: Source, merges: Iterable[tuple[str, str]]) -> None:
    trimmed = dict.fromkeys((trim(later), trim(first)) for later, first in merges)
    if changed := [(later, first) for later, first in trimmed if later != first]:
        shown = [f"{quoted(later)} as {quoted(first)}" for later, first in changed[:_EXAMPLES]]
        source.notice(
            "spellings that differ only in letter case, spacing or Unicode form are one name: "
            f"read {joined(shown, len(changed))}; {EXACT_NAMES} keeps them apart"
        )


def made_distinct(
    source: Source | None, names: list[str], *, exact: bool, kind: str = "item"
) -> list[str]:
    """The names, with a suffix such as " (2)" on each repeat. The source gets a notice."""
    keys = names if exact else fold_all(names)
    taken = set(keys)
    if len(taken) == len(names):
        return names
    last_suffix: dict[str, int] = {}
    distinct, renamed = [], []
    for name, key in zip(names, keys, strict=True):
        suffix = last_suffix.get(key, 0) + 1
        while suffix > 1 and f"{key} ({suffix})" in taken:
            suffix += 1
        last_suffix[key] = suffix
        distinct.append(name if suffix == 1 else f"{name} ({suffix})")
        if suffix > 1:
            renamed.append(distinct[-1])
    if source is not None:
        examples = listing(renamed, 3)
        source.notice(f"a repeated name is another {kind}, and gets a suffix: {examples}")
    return distinct
