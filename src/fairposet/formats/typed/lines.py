"""Typed text: lines such as `piano > sofa, lamp > rug = mat`."""

import re
from itertools import pairwise

from fairposet.errors import quoted
from fairposet.formats.comparisons import Collector
from fairposet.formats.source import Source
from fairposet.formats.spelling import trim
from fairposet.model.graph import PreferenceGraph

_BETTER = frozenset({">", "->", "-->", "=>", "→", "⇒", "≻", "＞"})
_WORSE = frozenset({"<", "<-", "<--", "←", "≺", "＜"})
_COMMAS = frozenset({",", "，"})
_TIE = "="
# The last group of signs is matched only to be refused, so that it never ends up in a name.
_COMPARISON = r"<->|<=>|[<>]=|[≥≤]|--?>|=>|<--?(?![\d.])|[<>→⇒≻＞←≺＜]|(?<!\S)=(?!\S)"
COMPARISON_SIGN = re.compile(_COMPARISON)
_SIGN = re.compile(f"({_COMPARISON}|[,，])")
_QUOTED = re.compile(r'\s*(?:"((?:[^"]|"")*+)"|[“„]([^“”]*+)[”“])')
# An apostrophe also starts names such as '90s guitar, so it quotes only a whole name.
_SINGLE_QUOTED = re.compile(rf"\s*['‘]([^'‘’]*+)['’](?=\s*+(?:$|{_SIGN.pattern}))")
_ANY_QUOTE = re.compile("[\"“„'‘]")
_BULLET = re.compile(r"[-*•]\s+(?=[^\s<>=,])")
_GROUPED_NUMBER = re.compile(r"(?<![\w,])[1-9]\d{0,2},000\b")


def read(source: Source) -> PreferenceGraph:
    collector = Collector(source)
    compared = False
    for number, raw in enumerate(source.text.split("\n"), 1):
        line = trim(raw)
        if not line or line.startswith("#"):
            continue
        if bullet := _BULLET.match(line):
            line = line[bullet.end() :]
        groups, signs = _parse(source, line, number)
        numbered = [[collector.item(name) for name in group] for group in groups]
        for sign, (left, right) in zip(signs, pairwise(numbered), strict=True):
            compared = True
            if sign == _TIE:
                collector.tie(left + right, number)
            elif sign in _BETTER:
                collector.prefer(left, right, number)
            else:
                collector.prefer(right, left, number)
    graph = collector.graph_of_spellings()
    if not compared:
        source.notice("no line compares items, as piano > sofa would, so each item stands alone")
    return graph


def _parse(source: Source, line: str, number: int) -> tuple[list[list[str]], list[str]]:
    """The line's lists of names, and the sign between each list and the next."""
    pieces = _split_quoted(source, line, number) if _ANY_QUOTE.search(line) else _SIGN.split(line)
    groups: list[list[str]] = [[]]
    signs = []
    for piece, sign in zip(pieces[0::2], [*pieces[1::2], ","], strict=True):
        if name := trim(piece):
            groups[-1].append(name)
        if sign in _COMMAS:
            continue
        if sign not in _BETTER and sign not in _WORSE and sign != _TIE:
            raise source.error(
                f"{quoted(sign)} is not a comparison here; write >, < or =, or quote the name",
                number,
            )
        signs.append(sign)
        groups.append([])
    if signs and not all(groups):
        raise source.error(
            f"a name is missing beside a sign in {quoted(line)}; write one on each side, "
            "and put a name that holds a sign in double quotes",
            number,
        )
    if ",000" in line:
        _require_whole_numbers(source, line, groups, number)
    return groups, signs


def _require_whole_numbers(source: Source, line: str, groups: list[list[str]], number: int) -> None:
    amount = _GROUPED_NUMBER.search(line)
    if amount and not any(amount[0] in name for group in groups for name in group):
        raise source.error(
            f"the comma in {quoted(amount[0])} would part two names; put the name in double "
            "quotes, or a space after the comma",
            number,
        )


def _split_quoted(source: Source, line: str, number: int) -> list[str]:
    """Names and signs in turn, where a quote at the start of a name hides the signs inside."""
    pieces = []
    start = 0
    while True:
        quotation = _QUOTED.match(line, start) or _SINGLE_QUOTED.match(line, start)
        after = quotation.end() if quotation else start
        sign = _SIGN.search(line, after)
        end = sign.start() if sign else len(line)
        name = line[start:end]
        if quotation and not trim(line[after:end]):
            name = (quotation[1] or quotation[2] or "").replace('""', '"')
        elif not quotation and trim(name).startswith(('"', "“", "„")):
            raise source.error(
                f"the quote in {quoted(trim(name))} is never closed; close it", number
            )
        pieces.append(name)
        if sign is None:
            return pieces
        pieces.append(sign[0])
        start = sign.end()
