"""Typed text: lines such as `piano > sofa, lamp > rug = mat`."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from fairposet.formats.comparisons import Collector
from fairposet.formats.source import Source
from fairposet.formats.spelling import Verbatim, listing, trim
from fairposet.formats.typed.grammar import LITERAL, Statement
from fairposet.native.waiting import check_abandoned
from fairposet.orders.graph import AgentGraphs, PreferenceGraph

_BULLET = re.compile(r"[-*•]\s+(?=[^\s<>=,])")
# Text with none of these needs no tidying and has no layout, so it is read line by line.
_MAY_BE_LAID_OUT = re.compile(
    r'[;$£¥¢\t\v\u2010-\U0010ffff]|:(?![\d/])|: |\s(?:#|//)\s|[-=]{2}| - |- >|\band |exact"'
    r"|[-.,!<>=*] *$|^ *(?:[^\w\s\"]|\w{1,4}[.)]|\d+(?:st|nd|rd|th| [^>]))|[Tt](?:ier|IER)|\. "
    r"|\d ?(?:[A-Z]{3}|kr|zł)|[A-Z]{3} ?\d",
    re.MULTILINE,
)
_JUDGED_LINES = 200
_LONGEST_TYPED = 1_000_000
_OPENING = 20_000
_COMMENT = re.compile(r"^#(?!\d).*", re.MULTILINE)


def read(source: Source) -> PreferenceGraph | AgentGraphs:
    options = source.options
    is_as_typed = source.is_literal or (options.exact_names and not options.own)
    if is_as_typed or not (options.own or _may_be_laid_out(source)):
        return graph_of(source, _literal_statements(source))
    from fairposet.formats.typed.layouts import read_laid_out

    return read_laid_out(source)


def _may_be_laid_out(source: Source) -> bool:
    """Nobody types a very long text, and tidying one is slow, so its opening must call for that."""
    if len(source.text) <= _LONGEST_TYPED:
        return _MAY_BE_LAID_OUT.search(_COMMENT.sub("", source.text)) is not None
    from fairposet.formats.typed.tidying import is_plain

    return not is_plain(source, source.text[:_OPENING].rpartition("\n")[0])


def _literal_statements(source: Source) -> Iterator[Statement]:
    for number, raw in enumerate(source.text.split("\n"), 1):
        line = trim(raw)
        if line and not line.startswith("#"):
            bullet = _BULLET.match(line)
            yield LITERAL.parse(source, line[bullet.end() :] if bullet else line, number)


def graph_of(source: Source, statements: Iterable[Statement]) -> PreferenceGraph:
    collector = Collector(source)
    opening: list[Statement] = []
    compared = is_verbatim = False
    may_be_verbatim = 'exact"' in source.text
    for statement in statements:
        check_abandoned()
        statement.add_to(collector)
        compared = compared or bool(statement.signs)
        if len(opening) < _JUDGED_LINES:
            opening.append(statement)
        if may_be_verbatim and not is_verbatim:
            is_verbatim = any(type(n) is Verbatim for group in statement.groups for n in group)
    mentioned = [{*chain(*statement.groups)} for statement in opening[:2]]
    if len(mentioned) == 2 and mentioned[0] == mentioned[1] and len(mentioned[0]) > 2:
        source.found.cycle_advice = "; if each line is one person's ranking, give --format rankings"
    graph = collector.graph_of_spellings(verbatim=is_verbatim)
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
