"""Typed text: lines such as `piano > sofa, lamp > rug = mat`."""

import re
from collections.abc import Iterator

from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.typed.grammar import LITERAL, Statement, graph_of

_BULLET = re.compile(r"[-*•]\s+(?=[^\s<>=,])")
# Text with none of these, and no typographic mark, needs no tidying and has no layout.
_FIRST_TYPOGRAPHIC = "\u2010"
_MAY_BE_LAID_OUT = re.compile(
    r'[;$£¥¢\t\v]|:(?![\d/])|: |\s(?:#|//)\s|[-=]{2}| - |- >|\band |exact"'
    r"|[-.,!<>=*] *$|^ *(?:[^\w\s\"]|\w{1,4}[.)]|\d+(?:st|nd|rd|th| [^>]))|[Tt](?:ier|IER)|\. "
    r"|\d ?(?:[A-Z]{3}|kr|zł)|[A-Z]{3} ?\d| = [-−]?\d",
    re.MULTILINE,
)
_LONGEST_TYPED, _OPENING = 1_000_000, 20_000
_COMMENT = re.compile(r"^#(?!\d).*", re.MULTILINE)


def read(source: Source) -> PreferenceGraph | OwnGraphs:
    options = source.options
    require_few_enough(source, ",<>")
    is_as_typed = options.literal_names or (options.exact_names and not options.own)
    if is_as_typed or not (options.own or _may_be_laid_out(source)):
        return graph_of(source, _literal_statements(source))
    from fairposet.reading.typed.layouts import read_laid_out

    return read_laid_out(source)


def _may_be_laid_out(source: Source) -> bool:
    """Nobody types a very long text, and tidying one is slow, so its opening must call for that."""
    is_long = len(source.text) > _LONGEST_TYPED
    text = source.text[:_OPENING].rpartition("\n")[0] if is_long else _COMMENT.sub("", source.text)
    is_marked = not text.isascii() and max(text) >= _FIRST_TYPOGRAPHIC
    if not (is_marked or _MAY_BE_LAID_OUT.search(text)):
        return False
    from fairposet.reading.typed.tidying import is_plain

    return not (is_long and is_plain(source, text))


def require_few_enough(source: Source, signs: str) -> None:
    """Refuse a huge text at once, as its names are counted much faster than they are read."""
    text = source.text
    if sum(map(text.count, f"\n{signs}")) >= MAX_ITEMS and '"' not in text:
        text = _COMMENT.sub("", text).replace("->", ">")
        for sign in signs:
            text = text.replace(sign, "\n")
        source.require_within(len({"", *map(str.strip, text.split("\n"))}) - 1, MAX_ITEMS, "items")


def _literal_statements(source: Source) -> Iterator[Statement]:
    for number, raw in enumerate(source.text.split("\n"), 1):
        line = trim(raw)
        if line and not line.startswith("#"):
            bullet = _BULLET.match(line)
            yield LITERAL.parse(source, line[bullet.end() :] if bullet else line, number)
