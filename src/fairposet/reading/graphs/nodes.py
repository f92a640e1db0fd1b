"""What the readers of graph files share: gathering nodes and edges, and scanning tokens."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fairposet.common.errors import nearest_hint
from fairposet.common.notices import option, quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.comparisons import Collector, Links
from fairposet.reading.errors import MAX_NESTING, ReadError
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct


class Nodes(Collector):
    """A node is named by its id, unless --name picks one of its attributes."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.declared: set[str] = set()
        self._wanted = source.options.name and source.options.name.casefold()
        self._names: dict[str, str] = {}
        self._offered, self._has_graph = "", False

    def __contains__(self, node: str) -> bool:
        return node in self._numbers

    def start_graph(self, line: int) -> None:
        if self._has_graph:
            raise self._source.error("a second graph starts here; keep one graph in a file", line)
        self._has_graph = True

    def required(self, kind: str, attributes: Mapping[str, str], key: str, line: int) -> str:
        if key not in attributes:
            raise self._source.error(f"this {kind} has no {key}; add one", line)
        return attributes[key]

    def ends(self, edge: Mapping[str, str], line: int) -> tuple[str, str]:
        better = self.required("edge", edge, "source", line)
        return better, self.required("edge", edge, "target", line)

    def declare(self, node: str, attributes: Mapping[str, str], line: int) -> None:
        if node in self.declared:
            raise self._source.error(f"a second node has the id {quoted(node)}; change it", line)
        self.declared.add(node)
        self.item(node)
        for key, value in attributes.items():
            self.attribute(node, key, value)

    def attribute(self, node: str, key: str, value: str) -> None:
        if key.casefold() == self._wanted:
            self._names[node] = value
        elif key in ("label", "name") and not re.fullmatch(r"\d+|\s*(?:\\N\s*)?", value):
            self._offered = key

    def named_graph(self, *, must_be_declared: bool = False) -> PreferenceGraph:
        source, ids = self._source, list(map(str, self._numbers))
        if self._wanted and ids and not self._names:
            name = quoted(source.options.name)
            raise source.error(f"no node has the attribute {name}; leave out {option('name')}")
        are_numbers = (node.replace("::n", "").lstrip("n").isdecimal() for node in ids)
        if self._offered and not self._wanted and all(are_numbers):
            advice = f"{option('name')} {self._offered} names them by that attribute"
            source.notice(f"items are named by their node ids; {advice}")
        names = (self._names.get(node) or node for node in ids)
        graph = self.graph(made_distinct(source, list(names), exact=True) if self._names else ids)
        if must_be_declared and len(ids) > len(self.declared):
            node = next(node for node in ids if node not in self.declared)
            message = f"there is no node {quoted(node)}; add it{nearest_hint(node, self.declared)}"
            tails, heads, lines = Links.of(self._arcs)
            has_it = (tails == self.item(node)) | (heads == self.item(node))
            raise source.error(message, min(lines[has_it].tolist(), default=None))
        return graph


def undirected(source: Source, remedy: str, line: int | None = None) -> ReadError:
    message = f"the graph is undirected, so it does not say which item is better; {remedy}"
    return source.error(message, line)


def require_shallow(source: Source, depth: int, line: int) -> None:
    if depth > MAX_NESTING:
        message = f"the nesting is deeper than {MAX_NESTING} levels, which is the limit; flatten it"
        raise source.error(message, line)


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class Scanner:
    """The tokens of a text, named by the groups of a pattern that matches at every position.

    A token of the kind `skip` is dropped, one of the kind `markup` runs to the `>` that matches its
    `<`, and after the last comes one of the kind `end`.
    """

    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self._source = source
        self._tokens = _scan(source.text, pattern)
        self.next = next(self._tokens)

    def take(self) -> Token:
        token = self.next
        self.next = next(self._tokens, token)
        return token

    def unexpected(self, token: Token, expected: str) -> ReadError:
        found = "the end of the file" if token.kind == "end" else quoted(token.text, 30)
        return self._source.error(f"expected {expected} but found {found}; correct it", token.line)


def _scan(text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
    start, line, last_line = 0, 1, 1
    while match := pattern.match(text, start):
        check_abandoned()
        end = _end_of_markup(text, start) if match.lastgroup == "markup" else match.end()
        if match.lastgroup != "skip":
            last_line = line
            yield Token(str(match.lastgroup), text[start:end], line)
        line += text.count("\n", start, end)
        start = end
    yield Token("end", "", last_line)


def _end_of_markup(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if depth == 0:
            return bracket.end()
    return len(text)
