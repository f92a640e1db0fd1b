"""Graphviz's DOT language.

Graphviz's own parser reads only from disk, prints its errors, and keeps no line numbers.
"""

import re
from dataclasses import dataclass, field

from fairposet.formats.graphs.dot_tokens import DotScanner
from fairposet.formats.graphs.nodes import NodeCollector, require_shallow, second_graph, undirected
from fairposet.formats.source import Source
from fairposet.orders.graph import PreferenceGraph

_LABEL_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


@dataclass
class _Subgraph:
    members: dict[int, None] = field(default_factory=dict)
    # A subgraph that is opened again under its name still has its members.
    named: dict[str, "_Subgraph"] = field(default_factory=dict)


@dataclass
class _Scope:
    """An open pair of braces, and the arrow that waits in it for its other end."""

    subgraph: _Subgraph
    # The label of the nodes that are first named from here on.
    label: str = "\\N"
    tails: list[int] | None = None
    arrow_line: int = 0


def read(source: Source) -> PreferenceGraph:
    return _Parser(source).parse()


class _Parser:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = DotScanner(source)
        self._nodes = NodeCollector(source)
        self._scopes = [_Scope(_Subgraph())]
        self._name = ""
        self._reads_labels = (
            not source.is_literal and (source.options.name or "").lower() == "label"
        )

    def parse(self) -> PreferenceGraph:
        tokens = self._tokens
        if tokens.next.kind == "end":
            raise self._source.no_items()
        tokens.accept("strict")
        line = tokens.next.line
        if tokens.accept("graph"):
            raise undirected(self._source, "write digraph, with -> from better to worse", line)
        tokens.expect("digraph")
        if tokens.at_id():
            self._name = tokens.take_id()
        tokens.expect("{")
        while self._scopes:
            self._step()
        tokens.accept(";")
        if tokens.accept("strict", "digraph", "graph"):
            raise second_graph(self._source, tokens.next.line)
        if tokens.next.kind != "end":
            raise tokens.unexpected(tokens.next, "nothing after the last '}'")
        return self._nodes.graph_of_nodes()

    def _step(self) -> None:
        """Read a setting, a brace, or the nodes at one end of an arrow."""
        tokens = self._tokens
        between_statements = self._scopes[-1].tails is None
        if tokens.at_id():
            self._nodes_or_setting(between_statements)
        elif tokens.accept("{"):
            self._open(None)
        elif tokens.accept("subgraph"):
            name = tokens.take_id() if tokens.at_id() else None
            tokens.expect("{")
            self._open(name)
        elif between_statements and tokens.accept("}"):
            self._close()
        elif between_statements and tokens.accept("node"):
            self._scopes[-1].label = dict(self._attributes()).get("label", self._scopes[-1].label)
        elif between_statements and tokens.accept("graph", "edge"):
            self._attributes()
        elif not (between_statements and tokens.accept(";")):
            expected = "a node or '}'" if between_statements else "a node after '->'"
            raise tokens.unexpected(tokens.next, f"{expected} (quote a name that is not one word)")

    def _open(self, name: str | None) -> None:
        require_shallow(self._source, len(self._scopes), self._tokens.next.line)
        siblings = self._scopes[-1].subgraph.named
        subgraph = _Subgraph() if name is None else siblings.setdefault(name, _Subgraph())
        self._scopes.append(_Scope(subgraph, self._scopes[-1].label))

    def _close(self) -> None:
        members = self._scopes.pop().subgraph.members
        if self._scopes:
            self._end_of_arrow(list(members))
            self._attributes()

    def _nodes_or_setting(self, between_statements: bool) -> None:
        tokens = self._tokens
        name = tokens.take_id()
        if between_statements and tokens.accept("="):
            tokens.take_id()
            return
        names, items = [name], [self._node(name)]
        while tokens.accept(","):
            names.append(tokens.take_id())
            items.append(self._node(names[-1]))
        self._end_of_arrow(items)
        for key, value in self._attributes():
            # Attributes after an arrow belong to the arrow.
            for item, node in zip(items, names, strict=True) if between_statements else ():
                is_label = self._reads_labels and key.lower() == "label"
                self._nodes.attribute(item, key, self._label(value, node) if is_label else value)

    def _node(self, name: str) -> int:
        while self._tokens.accept(":"):
            self._tokens.take_id()
        if self._reads_labels and self._nodes.is_new(name):
            label = self._label(self._scopes[-1].label, name)
            self._nodes.attribute(self._nodes.item(name), "label", label)
        return self._nodes.item(name)

    def _label(self, written: str, node: str) -> str:
        """What Graphviz shows, on one line."""
        if "\\" not in written:
            return written
        meanings = {"N": node, "G": self._name, "\\": "\\", **dict.fromkeys("nlr", " ")}
        shown = _LABEL_ESCAPE.sub(lambda escape: meanings.get(escape[1], escape[0]), written)
        return shown if written == "\\N" else shown.strip()

    def _end_of_arrow(self, items: list[int]) -> None:
        scope, tokens = self._scopes[-1], self._tokens
        if len(self._scopes) > 1:
            scope.subgraph.members.update(dict.fromkeys(items))
        if scope.tails is not None:
            self._nodes.prefer(scope.tails, items, scope.arrow_line)
        scope.arrow_line = tokens.next.line
        if tokens.accept("--"):
            raise undirected(self._source, "write -> in place of --", scope.arrow_line)
        scope.tails = items if tokens.accept("->") else None

    def _attributes(self) -> list[tuple[str, str]]:
        tokens = self._tokens
        attributes = []
        while tokens.accept("["):
            while not tokens.accept("]"):
                key = tokens.take_id()
                attributes.append((key, tokens.take_id() if tokens.accept("=") else ""))
                tokens.accept(",", ";")
        return attributes
