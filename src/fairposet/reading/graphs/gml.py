"""GML: nested lists of keys and values."""

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import NamedTuple

from fairposet.common.notices import quoted
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.graphs.nodes import Nodes, Scanner, require_shallow, undirected
from fairposet.reading.source import Source

_TOKEN = re.compile(
    r"(?P<skip>(?:\s++|#[^\n]*+)++)|(?P<open>\[)|(?P<close>\])"
    r'|(?P<quoted>"[^"]*+")|(?P<word>[^\s"\[\]]++)|(?P<stray>.)'
)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_SURROGATES = range(0xD800, 0xE000)


class _List(NamedTuple):
    # Its key, after those of the lists around it.
    path: tuple[str, ...]
    line: int
    values: dict[str, str]


def read(source: Source) -> PreferenceGraph:
    nodes, file, graph = Nodes(source), _List((), 1, {}), None
    for path, line, values in _lists_in(source, file):
        if path == ("graph", "node"):
            nodes.declare(nodes.required("node", values, "id", line), values, line)
        elif path == ("graph", "edge"):
            nodes.pair(*nodes.ends(values, line), line)
        elif path == ("graph",):
            nodes.start_graph(line)
            graph = _List(path, line, values)
    if graph is None:
        raise source.error("there are no items; a GML file lists them in graph [ ... ]")
    # OGDF writes this key before the graph. GML takes a graph without it as undirected.
    if (file.values | graph.values).get("directed", "0").lower() not in ("1", "true"):
        raise undirected(source, "write 'directed 1' if each source is better", graph.line)
    return nodes.named_graph(must_be_declared=True)


def _lists_in(source: Source, file: _List) -> Iterator[_List]:
    """Each list as it closes. The values outside of all lists go into `file`."""
    tokens, lists = Scanner(source, _TOKEN), [file]
    while (key := tokens.take()).kind != "end" or len(lists) > 1:
        if key.kind == "close" and len(lists) > 1:
            yield lists.pop()
        elif key.kind != "word":
            raise tokens.unexpected(key, "a key or ']'" if len(lists) > 1 else "a key")
        elif (value := tokens.take()).kind == "open":
            require_shallow(source, len(lists), key.line)
            lists.append(_List((*lists[-1].path, key.text.lower()), key.line, {}))
        elif value.kind in ("word", "quoted"):
            lists[-1].values[key.text.lower()] = _ENTITY.sub(_character, value.text.strip('"'))
        else:
            raise tokens.unexpected(value, f"a value for {quoted(key.text, 30)}")


def _character(entity: re.Match[str]) -> str:
    decimal, hexa, name = entity.groups()
    code = name2codepoint.get(name, -1) if name else int(decimal) if decimal else int(hexa, 16)
    return chr(code) if 0 <= code <= 0x10FFFF and code not in _SURROGATES else entity[0]
