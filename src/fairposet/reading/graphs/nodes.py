"""What the readers of graph files share: scanning tokens, and gathering nodes."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fairposet.common.notices import option, quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.comparisons import Collector
from fairposet.reading.errors import MAX_NESTING, ReadError
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct

_USUAL_NAME_ATTRIBUTES = ("label", "name")


class NodeCollector(Collector):
    """A node is named by its id, unless --name picks one of its attributes."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._wanted = source.options.name and source.options.name.casefold()
        self._names: dict[int, str] = {}
        self._offered: str | None = None

    def attribute(self, item: int, key: str, value: str) -> None:
        if key.casefold() == self._wanted:
            self._names[item] = value
        elif (
            key in _USUAL_NAME_ATTRIBUTES
            and value.strip() not in ("", "\\N")
            and not value.isdecimal()
        ):
            self._offered = key

    def is_new(self, name: str) -> bool:
        return name not in self._numbers

    def graph_of_nodes(self) -> PreferenceGraph:
        source, ids = self._source, list(map(str, self._numbers))
        if self._wanted is None:
            if self._offered and all(
                node.replace("::n", "").lstrip("n").isdecimal() for node in ids
            ):
                source.notice(
                    f"items are named by their node ids; {option('name')} {self._offered} names "
                    "them by that attribute"
                )
            return self.graph(ids)
        if ids and not self._names:
            raise source.error(
                f"no node has the attribute {quoted(source.options.name)}; leave out "
                f"{option('name')}"
            )
        names = [self._names.get(item) or node for item, node in enumerate(ids)]
        return self.graph(made_distinct(source, names, exact=True))


def undirected(source: Source, remedy: str, line: int | None = None) -> ReadError:
    return source.error(
        f"the graph is undirected, so it does not say which item is better; {remedy}", line
    )


def second_graph(source: Source, line: int) -> ReadError:
    return source.error("a second graph starts here; keep one graph in a file", line)


def require_shallow(source: Source, depth: int, line: int) -> None:
    if depth > MAX_NESTING:
        raise source.error(
            f"the nesting is deeper than {MAX_NESTING} levels, which is the limit; flatten it", line
        )


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class Scanner:
    """The tokens of a text, named by the groups of a pattern that matches at every position.

    A token of the kind `skip` is dropped, and after the last comes one of the kind `end`.
    """

    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self._source = source
        self._tokens = self._scan(source.text, pattern)
        self.next = next(self._tokens)

    def take(self) -> Token:
        token = self.next
        self.next = next(self._tokens, token)
        return token

    def unexpected(self, token: Token, expected: str) -> ReadError:
        found = "the end of the file" if token.kind == "end" else quoted(token.text, 30)
        return self._source.error(f"expected {expected} but found {found}; correct it", token.line)

    def token_end(self, text: str, match: re.Match[str]) -> int:
        """Where a token ends, for languages with tokens that no pattern can delimit."""
        return match.end()

    def _scan(self, text: str, pattern: re.Pattern[str]) -> Iterator[Token]:
        start, line, last_line = 0, 1, 1
        while match := pattern.match(text, start):
            check_abandoned()
            end = self.token_end(text, match)
            if match.lastgroup != "skip":
                last_line = line
                yield Token(str(match.lastgroup), text[start:end], line)
            line += text.count("\n", start, end)
            start = end
        yield Token("end", "", last_line)
