"""Signs in a finished graph that its file was not understood.

Each sign refuses what is surely wrong and gives a notice of what may be. It looks at no more
than `_JUDGED` names, so a huge graph costs no more than a small one.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold, likely_slip
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.errors import SPREADSHEET_ERRORS
from fairposet.reading.source import Source

_JUDGED = 500
_SENTENCE = (
    r"\b(?:(?:better|worse|more|less) than|preferred (?:to|over)|prefers? .+ (?:to|over)|beats) "
)
_LETTER_WORDS = ("hi all", "hi everyone", "hello all", "dear ", "thanks", "regards", "sent from my")
# What may stand before or after a name without being part of it.
_BEFORE = (
    r"(?:[^:]{1,40}(?:: ?| [-–—] )|\(?\w{1,3}[.)] ?|[^\w\s]{1,3} ?|(?:the|a|an|and|or|then) )(.+)"
)
_AFTER = r"(.+?)(?: ?\((?!\d+\))[^()]*\)| ?\[.*\]| +(?:[-–—#]|//) ?\D.*| ?[;:] .*)"
_BETWEEN = r" and | or | & | ?[;,=/+] ?"
_MARKS = r"""(?<!\d)[-.,:/ ]|[-.,:/ ](?!\d)|[;!?'"“”‘’()\[\]*–—…]"""


class Doubt(NamedTuple):
    message: str
    is_certain: bool = False


def judge(source: Source, preferences: PreferenceGraph | OwnGraphs) -> None:
    """Refuse the preferences, or add notices. Not for graph files, whose names programs wrote."""
    graphs = list(preferences.values()) if isinstance(preferences, OwnGraphs) else [preferences]
    every = (name for graph in graphs for name in graph._labels)
    names = list(map(str, dict.fromkeys(islice(every, 5 * _JUDGED))))[:_JUDGED]
    signs = [_errors(source, graphs, names)]
    if source.found.links_by_name:
        signs += [_header_words(source, names), _strangers(source, names), _greetings(names)]
        signs += [_no_comparison(source, names), _typos(source, names)]
        if len(names) < _JUDGED:
            signs.append(_near_twins(source, names))
    for sign in signs:
        for doubt in sign:
            if doubt.is_certain:
                raise source.error(doubt.message)
            source.notice(doubt.message)


def _errors(source: Source, graphs: list[PreferenceGraph], names: list[str]) -> Iterator[Doubt]:
    found = SPREADSHEET_ERRORS.intersection(names)
    if len(names) == _JUDGED and (source.is_workbook or b"#" in source.content):
        found = found.union(*(SPREADSHEET_ERRORS.intersection(g._labels) for g in graphs[:100]))
    if found and not source.options.exact_names:
        error = min(found)
        at = -1 if source.is_workbook or not source.content else source.text.find(error)
        line = f" on line {source.text.count(chr(10), 0, at) + 1}" if at >= 0 else ""
        yield Doubt(
            f"{error}{line} is a spreadsheet's error, not an item; correct the cell, or give "
            f"{option('exact_names', True)} if it is a name",
            is_certain=True,
        )


def _header_words(source: Source, names: list[str]) -> Iterator[Doubt]:
    headings = {fold(name) for name in source.found.header_names}
    again = [name for name in names if fold(name) in headings]
    if again[1:] or (
        names[2:] and (again := names[:2]) and [*map(fold, again)] == ["better", "worse"]
    ):
        yield Doubt(f"the header's words {listing(again)} are read as items too; remove that line")


def _greetings(names: list[str]) -> Iterator[Doubt]:
    ends = dict.fromkeys(names[:1] + names[-4:])
    if found := [name for name in ends if name.lower().startswith(_LETTER_WORDS)]:
        yield Doubt(f"{listing(found)} counts as an item; put # before each line that is none")


def _share_nothing(source: Source) -> bool:
    counts = source.found.times_ranked
    return counts is not None and len(counts) > 2 and int(counts.max()) <= 1


def _strangers(source: Source, names: list[str]) -> Iterator[Doubt]:
    if _share_nothing(source):
        numbers = sum(re.fullmatch(r"[\d.,]+", name) is not None for name in names)
        yield Doubt(
            "no two rankings share an item, so these may be no rankings; for pairs give "
            f"{option('better')} and {option('worse')}, and for a table of items "
            f"{option('maximize')} or {option('minimize')}, with no {option('format')}",
            is_certain=len(names) <= 4 * numbers < 3 * len(names) and not source.given.layout,
        )


def _no_comparison(source: Source, names: list[str]) -> Iterator[Doubt]:
    """Text in which no line compares, though its lines look like comparisons of another kind."""
    if not source.found.is_bare_list or source.options.exact_names:
        return
    if len(names) > 1 and re.fullmatch(r"items?|names?|item name|description", fold(names[0])):
        yield Doubt(f"{quoted(names[0])} counts as an item; put # before it if it is a heading")
    sentences = [name for name in names if re.search(_SENTENCE, name[:200], re.IGNORECASE)]
    if sentences:
        is_most = 2 * len(sentences) > len(names)
        yield Doubt(
            f"{quoted(sentences[0])} {'is a sentence' if is_most else 'counts as an item'}; if it "
            f"compares, write it as piano > sofa, and otherwise give {option('exact_names', True)}",
            is_most,
        )
    words = [name.split() for name in names]
    steps = {step for each in words for step in combinations(each[:20], 2)}
    shared = Counter(word for each in words for word in each[1:])
    if 2 * sum(n > 1 for n in shared.values()) > len(shared) and any(
        s[::-1] in steps for s in steps if s[0] != s[1]
    ):
        yield Doubt(
            f"lines such as {quoted(names[0])} look like lists; give "
            f"{option('separator', 'space')} if spaces part their cells, or "
            f"{option('format', 'list')} if each line is one item",
            is_certain=len(words) > 2,
        )
    if len(words) > 1 and all(len(each) in (2, 3) for each in words):
        firsts, seconds = (Counter(each[at] for each in words) for at in (0, 1))
        if linked := firsts.keys() & seconds.keys():
            yield Doubt(
                f"lines such as {quoted(names[0])} look like pairs; give "
                f"{option('format', 'edgelist')} if the first word of each is the better item, or "
                f"{option('exact_names', True)} if each line is one",
                is_certain=len(linked) > 1 and 3 * len(linked) >= len(firsts | seconds),
            )


def _near_twins(source: Source, names: list[str]) -> Iterator[Doubt]:
    """Two names that differ only by punctuation, or by something before or after one of them."""
    if source.options.exact_names:
        return
    known = {fold(name): name for name in names if len(name) < 200}
    odd = [key for key in known if not key.replace("_", "").isalnum()]
    bare = {key: key for key in known if key.isalnum()}
    twins, lists = [], []
    for key in odd:
        stripped = re.sub(_MARKS, "", key)
        if len(stripped) > 2 and not stripped.isdecimal() and bare.setdefault(stripped, key) != key:
            twins.append((key, bare[stripped]))
            continue
        parts = re.split(_BETWEEN, key)
        is_list = len(parts) > 1 and all(part in known for part in parts)
        if is_list or ("; " in key and "&" not in key and source.found.ranking_count == 0):
            lists.append(known[key])
            continue
        for pattern in (_BEFORE, _AFTER):
            inner = re.fullmatch(pattern, key)
            if inner and inner[1] in known and any(map(str.isalpha, inner[1])):
                twins.append((key, inner[1]))
                break
    if twins:
        pairs = ", ".join(
            f"{quoted(known[a], 50)} and {quoted(known[b], 50)}" for a, b in twins[:3]
        )
        more = f", and {len(twins) - 3:,} more such" * (len(twins) > 3)
        yield Doubt(
            f"these are read as different items: {pairs}{more}; spell them alike if they are one, "
            f"or give {option('exact_names', True)} if they are not"
        )
    if lists:
        yield Doubt(
            f"{listing(lists, 3)} is read as one item; for several, write a row for each, or "
            "commas between them in typed text"
        )


def _typos(source: Source, names: list[str]) -> Iterator[Doubt]:
    """An item that just one person ranks, and that is spelled much like one that others do."""
    counts = source.found.times_ranked
    if counts is None or len(counts) != len(names) or source.options.exact_names:
        return
    everyone = source.found.ranking_count
    rare = [name for name, count in zip(names, counts, strict=True) if count == 1]
    missed = [name for name, count in zip(names, counts, strict=True) if count == everyone - 1]
    if slip := likely_slip(rare, missed):
        yield Doubt(
            f"only one ranking has {quoted(slip[0])}, and one lacks {quoted(slip[1])}; "
            "spell them alike if they are one item"
        )
