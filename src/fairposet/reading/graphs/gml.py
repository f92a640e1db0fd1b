"""GML: nested lists of keys and values."""

import re
from html.entities import name2codepoint
from typing import NamedTuple

from fairposet.common.notices import quoted
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.graphs.nodes import (
    NodeCollector,
    Scanner,
    require_shallow,
    second_graph,
    undirected,
)
from fairposet.reading.source import Source

_TOKEN = re.compile(
    r"(?P<skip>(?:\s++|#[^\n]*+)++)|(?P<open>\[)|(?P<close>\])"
    r'|(?P<quoted>"[^"]*+")|(?P<word>[^\s"\[\]]++)|(?P<stray>.)'
)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_SURROGATES = range(0xD800, 0xE000)


class _List(NamedTuple):
    key: str
    line: int
    values: dict[str, str]


def read(source: Source) -> PreferenceGraph:
    return _Parser(source).parse()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._nodes = NodeCollector(source)
        self._graph: _List | None = None
        self._declared: set[str] = set()
        # The first line that mentions each node that is not declared yet.
        self._awaited: dict[str, int] = {}

    def parse(self) -> PreferenceGraph:
        tokens = Scanner(self._source, _TOKEN)
        lists = [_List("", 1, {})]
        while (key := tokens.take()).kind != "end" or len(lists) > 1:
            if key.kind == "close" and len(lists) > 1:
                self._finish(lists.pop(), lists)
                continue
            if key.kind != "word":
                raise tokens.unexpected(key, "a key or ']'" if len(lists) > 1 else "a key")
            value = tokens.take()
            if value.kind == "open":
                require_shallow(self._source, len(lists), key.line)
                lists.append(_List(key.text.lower(), key.line, {}))
            elif value.kind in ("word", "quoted"):
                lists[-1].values[key.text.lower()] = _ENTITY.sub(_character, value.text.strip('"'))
            else:
                raise tokens.unexpected(value, f"a value for {quoted(key.text, 30)}")
        self._require_complete(lists[0])
        return self._nodes.graph_of_nodes()

    def _finish(self, closed: _List, around: list[_List]) -> None:
        if len(around) == 1 and closed.key == "graph":
            if self._graph is not None:
                raise second_graph(self._source, closed.line)
            self._graph = closed
        elif len(around) == 2 and around[1].key == "graph" and closed.key == "node":
            self._node(closed)
        elif len(around) == 2 and around[1].key == "graph" and closed.key == "edge":
            ends = self._required(closed, "source"), self._required(closed, "target")
            self._nodes.pair(*ends, closed.line)
            for end in ends:
                if end not in self._declared:
                    self._awaited.setdefault(end, closed.line)

    def _node(self, node: _List) -> None:
        name = self._required(node, "id")
        if name in self._declared:
            raise self._source.error(
                f"a second node has the id {quoted(name)}; change it", node.line
            )
        self._declared.add(name)
        self._awaited.pop(name, None)
        item = self._nodes.item(name)
        for key, value in node.values.items():
            self._nodes.attribute(item, key, value)

    def _required(self, entry: _List, key: str) -> str:
        if key not in entry.values:
            raise self._source.error(f"this {entry.key} has no {key}; add one", entry.line)
        return entry.values[key]

    def _require_complete(self, top: _List) -> None:
        if self._graph is None:
            raise self._source.error("there are no items; a GML file lists them in graph [ ... ]")
        # OGDF writes this key before the graph. GML takes a graph without it as undirected.
        directed = self._graph.values.get("directed", top.values.get("directed", "0"))
        if directed.lower() not in ("1", "true"):
            raise undirected(
                self._source, "write 'directed 1' if each source is better", self._graph.line
            )
        for name, line in self._awaited.items():
            raise self._source.error(f"there is no node with the id {quoted(name)}; add it", line)


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    code = (
        name2codepoint.get(name, -1) if name else int(decimal or hexadecimal, 10 if decimal else 16)
    )
    return chr(code) if 0 <= code <= 0x10FFFF and code not in _SURROGATES else entity[0]
