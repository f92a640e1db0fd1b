"""Signs in a finished graph that its file was not understood.

Each sign refuses what is surely wrong and gives a notice of what may be. It looks at no more
than `_JUDGED` names, so a huge graph costs no more than a small one.
"""

import re
from collections import Counter
from itertools import combinations, compress, islice

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold, likely_slip
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.errors import SPREADSHEET_ERRORS
from fairposet.reading.source import Source
from fairposet.reading.spelling import EXACT_NAMES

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


def judge(source: Source, preferences: PreferenceGraph | OwnGraphs) -> None:
    """Refuse the preferences, or add notices. Not for graph files, whose names programs wrote."""
    graphs = list(preferences.values()) if isinstance(preferences, OwnGraphs) else [preferences]
    every = (name for graph in graphs for name in graph._labels)
    names = list(map(str, dict.fromkeys(islice(every, 5 * _JUDGED))))[:_JUDGED]
    if not source.options.exact_names:
        _errors(source, graphs, names)
    if not source.found.links_by_name:
        return
    signs = [_header_words, _strangers, _greetings]
    if not source.options.exact_names:
        signs += [_sentences, _cells] if source.found.is_bare_list else []
        signs += [_typos, _near_twins] if len(names) < _JUDGED else [_typos]
    for sign in signs:
        sign(source, names)


def _doubt(source: Source, message: str, is_certain: bool) -> None:
    if is_certain:
        raise source.error(message)
    source.notice(message)


def _errors(source: Source, graphs: list[PreferenceGraph], names: list[str]) -> None:
    found = SPREADSHEET_ERRORS.intersection(names)
    if len(names) == _JUDGED and (source.is_workbook or b"#" in source.content):
        found = found.union(*(SPREADSHEET_ERRORS.intersection(g._labels) for g in graphs[:100]))
    if error := min(found, default=""):
        at = -1 if source.is_workbook or not source.content else source.text.find(error)
        line = f" on line {source.text.count(chr(10), 0, at) + 1}" if at >= 0 else ""
        advice = f"correct the cell, or give {EXACT_NAMES} if it is a name"
        raise source.error(f"{error}{line} is a spreadsheet's error, not an item; {advice}")


def _header_words(source: Source, names: list[str]) -> None:
    headings = {fold(name) for name in source.found.header_names}
    again = [name for name in names if fold(name) in headings]
    if not again[1:] and names[2:] and [*map(fold, names[:2])] == ["better", "worse"]:
        again = names[:2]
    if again[1:]:
        words = f"the header's words {listing(again)}"
        source.notice(f"{words} are read as items too; remove that line")


def _greetings(source: Source, names: list[str]) -> None:
    ends = dict.fromkeys(names[:1] + names[-4:])
    if found := [name for name in ends if name.lower().startswith(_LETTER_WORDS)]:
        source.notice(f"{listing(found)} counts as an item; put # before each line that is none")


def _strangers(source: Source, names: list[str]) -> None:
    counts = source.found.times_ranked
    if counts is not None and len(counts) > 2 and counts.max() <= 1:
        numbers = sum(re.fullmatch(r"[\d.,]+", name) is not None for name in names)
        message = (
            "no two rankings share an item, so these may be no rankings; for pairs give "
            f"{option('better')} and {option('worse')}, and for a table of items "
            f"{option('maximize')} or {option('minimize')}, with no {option('format')}"
        )
        is_table = len(names) <= 4 * numbers < 3 * len(names)
        _doubt(source, message, is_table and not source.given.layout)


def _sentences(source: Source, names: list[str]) -> None:
    """A list with a heading in it, or with lines that compare in words."""
    if len(names) > 1 and re.fullmatch(r"items?|names?|item name|description", fold(names[0])):
        source.notice(f"{quoted(names[0])} counts as an item; put # before it if it is a heading")
    if found := [name for name in names if re.search(_SENTENCE, name[:200], re.IGNORECASE)]:
        is_most = 2 * len(found) > len(names)
        problem = f"{quoted(found[0])} {'is a sentence' if is_most else 'counts as an item'}"
        advice = f"if it compares, write it as piano > sofa, and otherwise give {EXACT_NAMES}"
        _doubt(source, f"{problem}; {advice}", is_most)


def _cells(source: Source, names: list[str]) -> None:
    """A list whose lines look like rankings or pairs, with spaces between their items."""
    words, such = [name.split() for name in names], f"lines such as {quoted(names[0])} look like"
    steps = {step for each in words for step in combinations(each[:20], 2)}
    shared = Counter(word for each in words for word in each[1:])
    is_reordered = any(step[::-1] in steps for step in steps if step[0] != step[1])
    if is_reordered and 2 * sum(count > 1 for count in shared.values()) > len(shared):
        message = (
            f"{such} lists; give {option('separator', 'space')} if spaces part their cells, or "
            f"{option('format', 'list')} if each line is one item"
        )
        _doubt(source, message, len(words) > 2)
    if len(words) > 1 and all(len(each) in (2, 3) for each in words):
        firsts, seconds = ({each[at] for each in words} for at in (0, 1))
        if linked := len(firsts & seconds):
            message = (
                f"{such} pairs; give {option('format', 'edgelist')} if the first word of each is "
                f"the better item, or {EXACT_NAMES} if each line is one"
            )
            _doubt(source, message, linked > 1 and 3 * linked >= len(firsts | seconds))


def _near_twins(source: Source, names: list[str]) -> None:
    """Two names that differ only by punctuation, or by something before or after one of them."""
    known = {fold(name): name for name in names if len(name) < 200}
    bare = {key: key for key in known if key.isalnum()}
    twins, lists = [], []
    for key in (key for key in known if not key.replace("_", "").isalnum()):
        stripped, parts = re.sub(_MARKS, "", key), re.split(_BETWEEN, key)
        has_semicolons = "; " in key and "&" not in key and not source.found.ranking_count
        if len(stripped) > 2 and not stripped.isdecimal() and bare.setdefault(stripped, key) != key:
            twins.append((key, bare[stripped]))
        elif has_semicolons or (len(parts) > 1 and all(part in known for part in parts)):
            lists.append(known[key])
        else:
            cores = [found[1] for each in (_BEFORE, _AFTER) if (found := re.fullmatch(each, key))]
            twins += [(key, c) for c in cores if c in known and any(map(str.isalpha, c))][:1]
    if shown := [f"{quoted(known[a], 50)} and {quoted(known[b], 50)}" for a, b in twins[:3]]:
        more = f", and {len(twins) - 3:,} more such" * (len(twins) > 3)
        advice = f"spell them alike if they are one, or give {EXACT_NAMES} if they are not"
        source.notice(f"these are read as different items: {', '.join(shown)}{more}; {advice}")
    if lists:
        advice = "for several, write a row for each, or commas between them in typed text"
        source.notice(f"{listing(lists, 3)} is read as one item; {advice}")


def _typos(source: Source, names: list[str]) -> None:
    """An item that just one person ranks, and that is spelled much like one that others do."""
    counts, everyone = source.found.times_ranked, source.found.ranking_count
    if counts is None or len(counts) != len(names):
        return
    rare, missed = (list(compress(names, counts == count)) for count in (1, everyone - 1))
    if slip := likely_slip(rare, missed):
        problem = f"only one ranking has {quoted(slip[0])}, and one lacks {quoted(slip[1])}"
        source.notice(f"{problem}; spell them alike if they are one item")
