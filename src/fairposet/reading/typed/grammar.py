"""Lines of comparisons, such as `piano > sofa, lamp > rug = mat`, and the graph that they make."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.comparisons import Collector
from fairposet.reading.source import Source
from fairposet.reading.spelling import Verbatim, made_distinct, trim

BETTER, WORSE, TIE = "><="
_MEANINGS = {
    **dict.fromkeys([">", "->", "-->", "=>", "→", "⇒", "≻", "＞"], BETTER),
    **dict.fromkeys(["<", "<-", "<--", "←", "≺", "＜"], WORSE),
    "=": TIE,
}
_COMMAS = frozenset({",", "，"})
# These are matched only to be refused, so that they never end up in a name.
_REFUSED = r"<->|<=>|[<>]=|[≥≤]"
_PLAIN = rf"{_REFUSED}|--?>|=>|<--?(?![\d.])|[<>→⇒≻＞←≺＜]|(?<!\S)=(?!\S)"
# A word processor turns hyphens into dashes, and whole arrows into Wingdings' private ones.
_DASH = "[-‐‑‒–—―−]"
_RIGHT_ARROWS, _LEFT_ARROWS = "⟶⟹⇨➔➙➜➝➞➡➢➤⭢🡪🡺\uf0e0\uf0e8", "⟵⟸⇐⇦⬅⭠🡨🡸\uf0df\uf0e7"
_PROCESSED = (
    rf"{_REFUSED}|<{_DASH}{{1,3}}>|{_DASH}{{1,4}}>|={{2,3}}>|(?<=\s){_DASH} >"
    rf"|<{_DASH}{{1,4}}(?![\d.])|[{_RIGHT_ARROWS}{_LEFT_ARROWS}]\ufe0f?|{_PLAIN}"
)
_QUOTED = re.compile(r'\s*(?:"((?:[^"]|"")*+)"|[“„]([^“”]*+)[”“])')
_VERBATIM = r'exact("(?:[^"\\]|\\.)*+")'
_ANY_QUOTE = re.compile("[\"“„'‘]")
_GROUPED_NUMBER = re.compile(r"(?<![\w,])[1-9]\d{0,2},000\b")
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
    def __init__(self, comparison: str, *, is_lenient: bool) -> None:
        self._comparison = comparison
        self._is_lenient = is_lenient

    @cached_property
    def comparison(self) -> re.Pattern[str]:
        return re.compile(self._comparison)

    @cached_property
    def _sign(self) -> re.Pattern[str]:
        return re.compile(f"({self._comparison}|[,，])")

    @cached_property
    def _single_quoted(self) -> re.Pattern[str]:
        """An apostrophe also starts names such as '90s guitar, so it quotes only a whole name."""
        return re.compile(rf"\s*['‘]([^'‘’]*+)['’](?=\s*+(?:$|{self._sign.pattern}))")

    @cached_property
    def _quotation(self) -> re.Pattern[str]:
        before = rf"(?:^|(?<=[<>→⇒≻＞←≺＜=,，:;{_RIGHT_ARROWS}{_LEFT_ARROWS}])|(?<=<-))\s*+"
        single = rf"['‘][^'‘’]*+['’](?=\s*+(?:$|{self._sign.pattern}))"
        return re.compile(rf'{before}({_VERBATIM}|"(?:[^"]|"")*+"|[“„][^“„”]*+[”“]|{single})')

    def masked(self, line: str) -> str:
        """The line with each quoted name blotted out, so that its signs are not found."""
        if not _ANY_QUOTE.search(line):
            return line
        return self._quotation.sub(lambda name: name[0].replace(name[1], "_" * len(name[1])), line)

    def compares(self, line: str) -> bool:
        return self.comparison.search(self.masked(line)) is not None

    def rough_names(self, line: str) -> list[str]:
        """The names with their quotes still on. This never fails."""
        cuts = [0, *(at for sign in self._sign.finditer(self.masked(line)) for at in sign.span())]
        return [trim(line[a:b]) for a, b in zip(cuts[::2], [*cuts[1::2], len(line)], strict=True)]

    def parse(self, source: Source, line: str, number: int) -> Statement:
        has_quote = _ANY_QUOTE.search(line)
        pieces = self._split_quoted(source, line, number) if has_quote else self._sign.split(line)
        groups: list[list[str]] = [[]]
        signs = []
        for piece, sign in zip(pieces[0::2], [*pieces[1::2], ","], strict=True):
            if type(piece) is Verbatim:
                groups[-1].append(piece)
            elif name := trim(piece):
                groups[-1].append(name)
            if sign not in _COMMAS:
                signs.append(_MEANINGS.get(sign) or _meaning(source, sign, number))
                groups.append([])
        if signs and not all(groups):
            raise source.error(
                f"a name is missing beside a sign in {quoted(line)}; write one on each side, "
                "and put a name that holds a sign in double quotes",
                number,
            )
        if ",000" in line:
            _require_whole_numbers(source, line, groups, number)
        return Statement(groups, signs, number)

    def _split_quoted(self, source: Source, line: str, number: int) -> list[str]:
        """Names and signs in turn, where a quote at the start of a name hides the signs inside."""
        pieces = []
        start = 0
        verbatim = self._is_lenient and 'exact"' in line and re.compile(rf"\s*{_VERBATIM}")
        while True:
            escaped = verbatim.match(line, start) if verbatim else None
            quotation = (
                escaped or _QUOTED.match(line, start) or self._single_quoted.match(line, start)
            )
            after = quotation.end() if quotation else start
            sign = self._sign.search(line, after)
            end = sign.start() if sign else len(line)
            name = line[start:end]
            if quotation and not trim(line[after:end]):
                inside = quotation[1] if quotation[1] is not None else quotation[2]
                name = _unescaped(source, inside, number) if escaped else inside.replace('""', '"')
            elif not quotation and trim(name).startswith(('"', "“", "„")):
                raise source.error(
                    f"the quote in {quoted(trim(name))} is never closed; close it", number
                )
            pieces.append(name)
            if sign is None:
                return pieces
            pieces.append(sign[0])
            start = sign.end()


LITERAL = Grammar(_PLAIN, is_lenient=False)
LENIENT = Grammar(_PROCESSED, is_lenient=True)


def _meaning(source: Source, sign: str, number: int) -> str:
    points_right = sign[-1] == ">" or sign[0] in _RIGHT_ARROWS
    points_left = (sign[0] == "<" and sign != "<=") or sign[0] in _LEFT_ARROWS
    if points_left == points_right:
        raise source.error(
            f"{quoted(sign)} is not a comparison here; write >, < or =, or quote the name", number
        )
    return BETTER if points_right else WORSE


def _unescaped(source: Source, text: str, number: int) -> Verbatim:
    import json

    try:
        return Verbatim(json.loads(text).encode().decode())
    except ValueError:
        raise source.error(f"{quoted(text)} is not a JSON string; correct it", number) from None


def _require_whole_numbers(source: Source, line: str, groups: list[list[str]], number: int) -> None:
    amount = _GROUPED_NUMBER.search(line)
    if amount and not any(amount[0] in name for group in groups for name in group):
        raise source.error(
            f"the comma in {quoted(amount[0])} would part two names; put the name in double "
            "quotes, or a space after the comma",
            number,
        )


def graph_of(source: Source, statements: Iterable[Statement]) -> PreferenceGraph:
    collector = Collector(source)
    opening: list[Statement] = []
    listed: list[str] = []
    compared = is_verbatim = False
    may_be_verbatim = 'exact"' in source.text
    for statement in statements:
        check_abandoned()
        statement.add_to(collector)
        compared = compared or bool(statement.signs)
        listed += () if compared else statement.groups[0]
        if len(opening) < _JUDGED_LINES:
            opening.append(statement)
        if may_be_verbatim and not is_verbatim:
            is_verbatim = any(type(n) is Verbatim for group in statement.groups for n in group)
    mentioned = [{*chain(*statement.groups)} for statement in opening[:2]]
    if len(mentioned) == 2 and mentioned[0] == mentioned[1] and len(mentioned[0]) > 2:
        source.found.cycle_advice = (
            f"; if each line is one person's ranking, give {option('format', 'rankings')}"
        )
    if not (compared or is_verbatim or source.options.literal_names):
        collector = Collector(source)
        for name in made_distinct(source, listed, exact=source.options.exact_names):
            collector.item(name)
    graph = collector.graph_of_spellings(verbatim=is_verbatim)
    if not compared and (split := next((s for s in opening if s.groups[0][1:]), None)):
        source.notice(
            f"commas part items, as {listing(split.groups[0], 3)} on line {split.line}; give "
            f"{option('format', 'list')} if each line is one item"
        )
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
        source.notice(
            f"{listing(headings, 3)} counts as an item; end a heading with a colon to leave it out"
        )
    source.found.description = source.found.description or "typed comparisons"
    return graph


def _likely_headings(statements: list[Statement]) -> list[str]:
    """A heading without its colon looks just like a lone item, but for where it stands."""
    compared = {name for each in statements if each.signs for name in chain(*each.groups)}
    is_lower = not any(name[:1].isupper() for name in compared)
    found = []
    for at, statement in enumerate(statements):
        if statement.signs:
            continue
        follows_gap = at == 0 or statements[at - 1].line < statement.line - 1
        opens = at + 1 < len(statements) and statements[at + 1].signs
        name = ", ".join(statement.groups[0])
        if not (opens and name and (follows_gap or (is_lower and name[0].isupper()))):
            return []
        found.append(name)
    if len(found) == 1 and not statements[0].signs:
        is_apart = statements[1].line > statements[0].line + 1
        stands_out = is_lower and found[0][0].isupper()
        found *= is_apart or stands_out or len(found[0].split()) > 2
    elif len(found) == 1:
        return []
    return [name for name in found if name not in compared]
