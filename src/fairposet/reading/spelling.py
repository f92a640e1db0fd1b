"""Which spellings are one name: those that differ only in letter case, spacing or Unicode form."""

import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from string import ascii_uppercase

import numpy as np

from fairposet.common.notices import listing, option, quoted
from fairposet.native.arrays import Ints
from fairposet.question.matching import INVISIBLE, fold_all, loose_keys
from fairposet.reading.source import Source

_BLANKS = INVISIBLE + "".join(filter(str.isspace, map(chr, range(0x3001))))
_EXAMPLES = 3


class Verbatim(str):
    """A name that a program wrote as `exact"..."`, in which every character counts."""

    __slots__ = ()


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
    exact = source.options.exact_names
    joined = "\0".join(["", *spellings, ""])
    is_clean = _is_clean(joined)
    shown = spellings if is_clean else list(map(trim if exact else tidy, spellings))
    if exact or (is_clean and _has_one_case(joined)):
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


def _is_clean(joined: str) -> bool:
    """Whether names between NULs are in NFC, with no blanks but single spaces between words."""
    stray_spaces = " " in joined and ("  " in joined or " \0" in joined or "\0 " in joined)
    return (
        not stray_spaces
        and not any(blank in joined for blank in _BLANKS if blank != " ")
        and unicodedata.is_normalized("NFC", joined)
    )


def _has_one_case(text: str) -> bool:
    """Whether no letter occurs in both cases, as in codes such as SO:0001 or Item 7."""
    return text.isascii() and not any(
        capital in text and capital.lower() in text for capital in ascii_uppercase
    )


def _report_merges(source: Source, merges: Iterable[tuple[str, str]]) -> None:
    trimmed = dict.fromkeys((trim(later), trim(first)) for later, first in merges)
    changed = [(later, first) for later, first in trimmed if later != first]
    if not changed:
        return
    listed = ", ".join(
        f"{quoted(later)} as {quoted(first)}" for later, first in changed[:_EXAMPLES]
    )
    more = f" and {len(changed) - _EXAMPLES:,} more" if len(changed) > _EXAMPLES else ""
    source.notice(
        f"spellings that differ only in letter case, spacing or Unicode form are one name: "
        f"read {listed}{more}; {option('exact_names', True)} keeps them apart"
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
        source.notice(
            f"a repeated name is another {kind}, and gets a suffix: {listing(renamed, 3)}"
        )
    return distinct
