"""Lines of comparisons, such as `piano > sofa, lamp > rug = mat`, and the graph that they make."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, islice, pairwise, zip_longest
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.matching import loose_keys
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.comparisons import Collector
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct, tidy, trim

BETTER, WORSE, TIE = "><="
_RIGHT, _LEFT = "→⇒≻＞", "←≺＜"
# These are matched only to be refused, so that they never end up in a name.
_REFUSED = r"<->|<=>|[<>]=|[≥≤]"
_PLAIN = rf"{_REFUSED}|--?>|=>|<--?(?![\d.])|[<>{_RIGHT}{_LEFT}]|(?<!\S)=(?!\S)"
# A word processor turns hyphens into dashes, and whole arrows into Wingdings' private ones.
_DASH = "[-‐‑‒–—―−]"
_ODD_RIGHT, _ODD_LEFT = "⟶⟹⇨➔➙➜➝➞➡➢➤⭢🡪🡺\uf0e0\uf0e8", "⟵⟸⇐⇦⬅⭠🡨🡸\uf0df\uf0e7"
_PROCESSED = (
    rf"{_REFUSED}|<{_DASH}{{1,3}}>|{_DASH}{{1,4}}>|={{2,3}}>|(?<=\s){_DASH} >"
    rf"|<{_DASH}{{1,4}}(?![\d.])|[{_ODD_RIGHT}{_ODD_LEFT}]\ufe0f?|{_PLAIN}"
)
_BEFORE_A_NAME = rf"(?:^|(?<=[<>=,，:;{_RIGHT}{_LEFT}{_ODD_RIGHT}{_ODD_LEFT}])|(?<=<-))\s*+"
_QUOTED = r'"(?:[^"]|"")*+"|[“„](?:[^“„”]|(?<=\w )„)*+[”“]'
_VERBATIM = r'exact"(?:[^"\\]|\\.)*+"'
_ANY_QUOTE = re.compile("[\"“„'‘]")
_BARE = r"[^\W\d_][^\W_]+(?:[ '-][^\W_]+)*"
_JUDGED_LINES = 200


class Statement(NamedTuple):
    """Lists of names, and the sign between each list and the next."""

    groups: list[list[str]]
    signs: list[str]
    line: int

    def add_to(self, collector: Collector) -> None:
        numbered = [[collector.item(name) for name in group] for group in self.groups]
        for sign, (left, right) in zip(self.signs, pairwise(numbered), strict=True):
            if sign == TIE:
                collector.tie(left + right, self.line)
            elif sign == BETTER:
                collector.prefer(left, right, self.line)
            else:
                collector.prefer(right, left, self.line)

    def places(self) -> list[list[str]] | None:
        """The groups as a ranking, best first, or None if the signs point both ways."""
        if BETTER in self.signs and WORSE in self.signs:
            return None
        places = [list(self.groups[0])]
        for sign, group in zip(self.signs, self.groups[1:], strict=True):
            if sign != TIE:
                places.append([])
            places[-1] += group
        return places[::-1] if WORSE in self.signs else places


class Grammar:
    """The signs that compare, and the ways to quote a name that holds one."""

    def __init__(self, comparison: str, quotation: str) -> None:
        self._comparison, sign = comparison, f"{comparison}|[,，]"
        # An apostrophe also starts names such as '90s guitar, so it quotes only a whole name.
        quotation += rf"|['‘][^'‘’]*+['’](?=\s*+(?:$|{sign}))"
        self._quoted_name = f"{_BEFORE_A_NAME}({quotation})"
        self._name_and_sign = rf"(?s)((?:\s*({quotation}))?(.*?))({sign}|\Z)"

    @cached_property
    def comparison(self) -> re.Pattern[str]:
        return re.compile(self._comparison)

    @cached_property
    def _sign(self) -> re.Pattern[str]:
        return re.compile(f"({self._comparison}|[,，])")

    def masked(self, line: str) -> str:
        """The line with each quoted name blotted out, so that its signs are not found."""
        if not _ANY_QUOTE.search(line):
            return line
        return re.sub(self._quoted_name, lambda at: at[0].replace(at[1], "_" * len(at[1])), line)

    def compares(self, line: str) -> bool:
        return self.comparison.search(self.masked(line)) is not None

    def rough_names(self, line: str) -> list[str]:
        """The names with their quotes still on. This never fails."""
        cuts = [0, *(at for sign in self._sign.finditer(self.masked(line)) for at in sign.span())]
        return [trim(line[a:b]) for a, b in zip(cuts[::2], [*cuts[1::2], len(line)], strict=True)]

    def parse(self, source: Source, line: str, number: int) -> Statement:
        groups: list[list[str]] = [[]]
        signs = []
        if _ANY_QUOTE.search(line):
            pieces: Iterable[tuple[str | None, str]] = self._unquoted(source, line, number)
        else:
            cut = self._sign.split(line)
            pieces = zip_longest([trim(name) or None for name in cut[::2]], cut[1::2], fillvalue="")
        for name, sign in pieces:
            if name is not None:
                groups[-1].append(name)
            if sign in ("", ",", "，"):
                continue
            if (meaning := _meaning(sign)) is None:
                advice = "write >, < or =, or quote the name"
                raise source.error(f"{quoted(sign)} is not a comparison here; {advice}", number)
            signs.append(meaning)
            groups.append([])
        if signs and not all(groups):
            raise source.error(
                f"a name is missing beside a sign in {quoted(line)}; write one on each side, "
                "and put a name that holds a sign in double quotes",
                number,
            )
        amount = ",000" in line and re.search(r"(?<![\w,])[1-9]\d{0,2},000\b", line)
        if amount and not any(amount[0] in name for name in chain(*groups)):
            raise source.error(
                f"the comma in {quoted(amount[0])} would part two names; put the name in double "
                "quotes, or a space after the comma",
                number,
            )
        return Statement(groups, signs, number)

    def _unquoted(self, source: Source, line: str, number: int) -> Iterator[tuple[str | None, str]]:
        """Each name, or None for a blank, with the sign after it."""
        for name, quotation, rest, sign in re.findall(self._name_and_sign, line):
            if quotation.startswith("exact") and not trim(rest):
                yield _unescaped(source, quotation.removeprefix("exact"), number), sign
            elif quotation and not trim(rest):
                yield trim(quotation[1:-1].replace('""', '"')) or None, sign
            elif (name := trim(name)).startswith(('"', "“", "„")) and not quotation:
                raise source.error(f"the quote in {quoted(name)} is never closed; close it", number)
            else:
                yield name or None, sign


LITERAL = Grammar(_PLAIN, _QUOTED)
LENIENT = Grammar(_PROCESSED, f"{_VERBATIM}|{_QUOTED}")


@cache
def _meaning(sign: str) -> str | None:
    points_right = sign[-1] == ">" or sign[0] in _RIGHT + _ODD_RIGHT
    points_left = (sign[0] == "<" and sign != "<=") or sign[0] in _LEFT + _ODD_LEFT
    if points_left == points_right:
        return TIE if sign == TIE else None
    return BETTER if points_right else WORSE


def _unescaped(source: Source, text: str, number: int) -> str:
    source.found.is_verbatim = True
    try:
        return str(json.loads(text)).encode().decode()
    except ValueError:
        raise source.error(f"{quoted(text)} is not a JSON string; correct it", number) from None


def graph_of(source: Source, statements: Iterator[Statement]) -> PreferenceGraph:
    """The one order that the statements make. If none compares, a repeated name is a copy."""
    collector, opening = Collector(source), list(islice(statements, _JUDGED_LINES))
    listed: list[str] = []
    compared = False
    for statement in chain(opening, statements):
        check_abandoned()
        statement.add_to(collector)
        compared = compared or bool(statement.signs)
        listed += () if compared else statement.groups[0]
    mentioned = [{*chain(*statement.groups)} for statement in opening[:2]]
    if len(mentioned) == 2 and mentioned[0] == mentioned[1] and len(mentioned[0]) > 2:
        advice = f"; if each line is one person's ranking, give {option('format', 'rankings')}"
        source.found.cycle_advice = advice
    if not (compared or source.found.is_verbatim or source.options.literal_names):
        collector = Collector(source)
        for name in made_distinct(source, listed, exact=source.options.exact_names):
            collector.item(name)
    graph = collector.graph_of_spellings()
    if not compared and (split := next((s for s in opening if s.groups[0][1:]), None)):
        example = f"commas part items, as {listing(split.groups[0], 3)} on line {split.line}"
        source.notice(f"{example}; give {option('format', 'list')} if each line is one item")
    ties = (s for s in opening if s.signs == [TIE] and s.groups[1][0].isdecimal())
    if tie := next((s for s in ties if not any(map(str.isdecimal, s.groups[0][0]))), None):
        source.notice(
            f"{quoted(tie.groups[1][0])} on line {tie.line} is read as an item that ties with "
            f"{quoted(tie.groups[0][0])}; give values with {option('items')} or {option('values')}"
        )
    if not compared:
        source.found.is_bare_list = True
        source.notice("no line compares items, as piano > sofa would, so each item stands alone")
    elif not source.options.exact_names and (headings := _likely_headings(opening)):
        advice = "end a heading with a colon to leave it out"
        source.notice(f"{listing(headings, 3)} counts as an item; {advice}")
    source.found.description = source.found.description or "typed comparisons"
    return graph


def _likely_headings(statements: list[Statement]) -> list[str]:
    """A heading without its colon looks just like a lone item, but for where it stands."""
    compared = {name for each in statements if each.signs for name in chain(*each.groups)}
    is_lower = not any(name[:1].isupper() for name in compared)
    lone = {at: ", ".join(each.groups[0]) for at, each in enumerate(statements) if not each.signs}
    lines = [statement.line for statement in statements]
    for at, name in lone.items():
        if not name or at + 1 in lone or at + 1 == len(lines) or (at and len(lone) == 1):
            return []
        if len(lone) == 1:
            is_apart = lines[1] > lines[0] + 1 or len(name.split()) > 2
        else:
            is_apart = at == 0 or lines[at] > lines[at - 1] + 1
        if not (is_apart or (is_lower and name[0].isupper())):
            return []
    return [name for name in lone.values() if name not in compared]


def typed_names(names: Sequence[str]) -> list[str]:
    """Each name as it must be typed to be read back: bare, in quotes, or as `exact"..."`."""
    keys = loose_keys(list(names))
    uses = Counter(keys)

    def typed(name: str, key: str) -> str:
        if uses[key] > 1 or not key or name != tidy(name) or not name.isprintable():
            return "exact" + json.dumps(name)
        return name if re.fullmatch(_BARE, name) else '"' + name.replace('"', '""') + '"'

    return list(map(typed, names, keys))
