"""Signs in a finished graph that its file was not understood.

Each sign refuses what is surely wrong and gives a notice of what may be. It looks at no more
than `_JUDGED` names, so a huge graph costs no more than a small one.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold, likely_slip
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.errors import SPREADSHEET_ERRORS
from fairposet.reading.money import AMOUNT
from fairposet.reading.source import Source

_JUDGED = 500
_TIMESTAMP = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4},?[ T]\d\d?:\d\d.{0,20}"
_HEADER_WORD = (
    r"(?:item|name|object|thing|option|node|player|team|description|first|second|left|right|value"
    r"|appraisal|price|worth|rank|score|condition|category|owner|agent|person|heir|notes?|timestamp"
    r"|weight|quantity|qty|location|id|type|choice|better|worse|before|after|column|grade|recipient"
    r")s?(?:[ _]?(?:[12ab]|name))?"
)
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
    every = (name for graph in graphs for name in graph._stated.names.labels)
    names = list(map(str, dict.fromkeys(islice(every, 5 * _JUDGED))))[:_JUDGED]
    signs = [_errors(source, graphs, names)]
    if source.found.links_by_name:
        signs += [_figures(source, names), _header_words(source, names), _strangers(source, names)]
        signs += [_signs_in_names(source, names), _greetings(names)]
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
        found = found.union(
            *(SPREADSHEET_ERRORS.intersection(g._stated.names.labels) for g in graphs[:100])
        )
    if found and not source.options.exact_names:
        error = min(found)
        at = -1 if source.is_workbook or not source.content else source.text.find(error)
        line = f" on line {source.text.count(chr(10), 0, at) + 1}" if at >= 0 else ""
        yield Doubt(
            f"{error}{line} is a spreadsheet's error, not an item; correct the cell, or give "
            f"{option('exact_names', True)} if it is a name",
            is_certain=True,
        )


def _figures(source: Source, names: list[str]) -> Iterator[Doubt]:
    """Some names are amounts or timestamps. If all are, gift cards or time slots are divided."""
    numbered = [name for name in names if len(name) < 40 and re.search(r"\d", name[:5])]
    if not numbered or source.options.better or source.options.header is False:
        return
    is_guess = source.found.first_row is not None or _share_nothing(source)
    for pattern, what, advice in (
        (
            AMOUNT,
            "amounts of money",
            f"for an inventory, give {option('values')} with its column, and no {option('format')}",
        ),
        (
            _TIMESTAMP,
            "timestamps",
            f"for a survey, keep its header and give {option('format', 'rankings')}",
        ),
    ):
        found = [name for name in numbered if re.fullmatch(pattern, name, re.IGNORECASE)]
        if len(found) < len(names) and 4 * len(found) >= len(names) and len(found) > (not is_guess):
            keep = f"; if they are items in pairs, give {option('header', False)}" * (
                source.found.first_row is not None
            )
            is_certain = (
                is_guess
                and 4 * len(found) < 3 * len(names) + 4 * (source.options.header is None) - 4
            )
            yield Doubt(
                f"{what} are read as items: {listing(found, 3)}; {advice}{keep}", is_certain
            )


def _header_words(source: Source, names: list[str]) -> Iterator[Doubt]:
    found, first = source.found, source.found.first_row
    if first and source.options.header is None and len(first) == 2 and not found.first_row_recurs:
        are_words = [bool(re.fullmatch(_HEADER_WORD, fold(cell))) for cell in first]
        is_unlike = sum(fold(name)[:4] == fold(first[0])[:4] for name in names) <= 2
        compares = re.search(r"\b(?:better|worse|preferred)\b", fold(" ".join(first)))
        if is_unlike and (
            compares or all(are_words) or fold(first[0]) in ("item", "items", "name")
        ):
            left, right = (cell[:80] for cell in first)
            yield Doubt(
                f"{listing(first)} looks like a header, but names no better and worse column; for "
                f"pairs give {option('better', left)} {option('worse', right)} or the reverse, "
                f"for just a list {option('name', left)}, for a criterion "
                f"{option('maximize', right)}, or {option('header', False)} if these are two items",
                is_certain=True,
            )
    headings = {fold(name) for name in found.header_names}
    if len(headings) > 1 and len(again := [name for name in names if fold(name) in headings]) > 1:
        yield Doubt(f"the header's words {listing(again)} are read as items too; remove that row")
    elif len(names) > 2 and [name.lower() for name in names[:2]] == ["better", "worse"]:
        yield Doubt(
            f"{listing(names[:2])} are read as items; put # before a line that is a heading"
        )


def _signs_in_names(source: Source, names: list[str]) -> Iterator[Doubt]:
    typed = [name for name in names if " > " in name or " -> " in name or " < " in name]
    is_guess = source.found.first_row is not None or source.found.ranking_count > 0
    if is_guess and source.options.header is None and 4 * len(typed) >= len(names):
        is_pairs = source.found.first_row is not None
        yield Doubt(
            f"{quoted(typed[0])} is read as one name; for typed comparisons give "
            f"{option('format', 'text')}"
            + f", or {option('header', False)} if it is a name"
            * is_pairs,
            is_certain=is_pairs,
        )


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
            is_certain=len(names) <= 4 * numbers < 3 * len(names),
        )


def _no_comparison(source: Source, names: list[str]) -> Iterator[Doubt]:
    """Text in which no line compares, though its lines look like comparisons of another kind."""
    if not source.found.is_bare_list or source.options.exact_names:
        return
    if len(names) > 1 and re.fullmatch(r"items?|names?|item name|description", fold(names[0])):
        yield Doubt(f"{quoted(names[0])} counts as an item; put # before it if it is a heading")
    sentences = [name for name in names if re.search(_SENTENCE, name[:200], re.IGNORECASE)]
    if sentences:
        yield Doubt(
            f"{quoted(sentences[0])} is a sentence, which is not read; write it as piano > sofa, "
            f"or give {option('exact_names', True)} if it is an item",
            is_certain=2 * len(sentences) > len(names),
        )
    words = [name.split() for name in names]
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
