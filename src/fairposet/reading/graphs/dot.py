"""Graphviz's DOT language.

Graphviz's own parser reads only from disk, prints its errors, and keeps no line numbers.
"""

import re
from dataclasses import dataclass, field

from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.graphs.nodes import Nodes, Scanner, require_shallow, undirected
from fairposet.reading.source import Source

# All beyond ASCII are letters. A class compiles much faster from what it lacks.
_LETTER, _LETTER_OR_DIGIT = r"[^\0-@\[-^`{-\x7f]", r"[^\0-/:-@\[-^`{-\x7f]"
_TOKEN = re.compile(
    r"(?P<skip>(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)++)"
    rf"|(?P<sign>->|--|[][{{}};,=:+]|(?ai:strict|(?:di|sub)?graph|node|edge)(?!{_LETTER_OR_DIGIT}))"
    rf"|(?P<word>(?:-?[0-9.]++)?{_LETTER}{_LETTER_OR_DIGIT}*+|-?(?:[0-9]++\.?[0-9]*+|\.[0-9]++))"
    r'|(?P<quoted>"(?:[^"\\]++|\\.)*+")|(?P<markup><)|(?P<stray>.)',
    re.DOTALL,
)
_ID_KINDS = ("word", "quoted", "markup")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


@dataclass
class _Subgraph:
    members: dict[int, None] = field(default_factory=dict)
    # A subgraph that is opened again under its name still has its members.
    named: dict[str, "_Subgraph"] = field(default_factory=dict)
    # The label of the nodes that are first named from here on.
    label: str = "\\N"
    # The arrow that waits for its other end.
    tails: list[int] | None = None
    arrow_line: int = 0


def read(source: Source) -> PreferenceGraph:
    return _Parser(source).parse()


def _unescaped(text: str, meanings: dict[str, str]) -> str:
    """Every other backslash stays."""
    return _ESCAPE.sub(lambda escape: meanings.get(escape[1], escape[0]), text)


class _Parser(Scanner):
    def __init__(self, source: Source) -> None:
        super().__init__(source, _TOKEN)
        self._nodes, self._open, self._name = Nodes(source), [_Subgraph()], ""
        wants_labels = (source.options.name or "").lower() == "label"
        self._reads_labels = wants_labels and not source.options.literal_names

    def parse(self) -> PreferenceGraph:
        if self.next.kind == "end":
            raise self._source.no_items()
        self._accept("strict")
        line = self.next.line
        if self._accept("graph"):
            raise undirected(self._source, "write digraph, with -> from better to worse", line)
        self._expect("digraph")
        self._nodes.start_graph(line)
        self._name = self._opening() or ""
        while self._open:
            self._step(self._open[-1])
        self._accept(";")
        if self._accept("strict", "digraph", "graph"):
            self._nodes.start_graph(self.next.line)
        if self.next.kind != "end":
            raise self.unexpected(self.next, "nothing after the last '}'")
        return self._nodes.named_graph()

    def _accept(self, *wanted: str) -> bool:
        """Take the next token if it is one of these signs or keywords."""
        return self.next.kind == "sign" and self.next.text.lower() in wanted and bool(self.take())

    def _expect(self, wanted: str) -> None:
        if not self._accept(wanted):
            raise self.unexpected(self.next, f"'{wanted}'")

    def _id(self) -> str:
        token, name = self.take(), ""
        if token.kind == "word":
            return token.text
        while token.kind in ("quoted", "markup"):
            inside = token.text[1:-1]
            name += _unescaped(inside, {'"': '"', "\n": ""}) if token.kind == "quoted" else inside
            if not self._accept("+"):
                return name
            token = self.take()
        raise self.unexpected(token, "a name (in double quotes, unless it is one plain word)")

    def _opening(self) -> str | None:
        """Take a graph's name, if it has one, and its brace."""
        name = self._id() if self.next.kind in _ID_KINDS else None
        self._expect("{")
        return name

    def _step(self, scope: _Subgraph) -> None:
        """Read a setting, a brace, or the nodes at one end of an arrow."""
        starts_statement = scope.tails is None
        if self.next.kind in _ID_KINDS:
            self._nodes_or_setting(starts_statement)
        elif self.next.text == "{" or self._accept("subgraph"):
            name = self._opening()
            require_shallow(self._source, len(self._open), self.next.line)
            inner = _Subgraph() if name is None else scope.named.setdefault(name, _Subgraph())
            inner.label = scope.label
            self._open.append(inner)
        elif starts_statement and self._accept("}"):
            self._open.pop()
            if self._open:
                self._end_of_arrow(list(scope.members))
        elif starts_statement and self._accept("node"):
            scope.label = dict(self._attributes()).get("label", scope.label)
        elif starts_statement and self._accept("graph", "edge"):
            self._attributes()
        elif not (starts_statement and self._accept(";")):
            expected = "a node or '}'" if starts_statement else "a node after '->'"
            raise self.unexpected(self.next, f"{expected} (quote a name that is not one word)")

    def _nodes_or_setting(self, starts_statement: bool) -> None:
        nodes = [self._id()]
        if starts_statement and self._accept("="):
            self._id()
            return
        items = [self._node(nodes[0])]
        while self._accept(","):
            nodes.append(self._id())
            items.append(self._node(nodes[-1]))
        for key, value in self._end_of_arrow(items):
            # Attributes after an arrow belong to the arrow.
            for node in nodes if starts_statement else ():
                self._attribute(node, key, value)

    def _node(self, node: str) -> int:
        """The node's item. Its ports are passed over."""
        while self._accept(":"):
            self._id()
        if self._reads_labels and node not in self._nodes:
            self._attribute(node, "label", self._open[-1].label)
        return self._nodes.item(node)

    def _attribute(self, node: str, key: str, value: str) -> None:
        """A label is what Graphviz shows, on one line."""
        if self._reads_labels and key.lower() == "label" and "\\" in value:
            meanings = {"N": node, "G": self._name, "\\": "\\", **dict.fromkeys("nlr", " ")}
            value = node if value == "\\N" else _unescaped(value, meanings).strip()
        self._nodes.attribute(node, key, value)

    def _end_of_arrow(self, items: list[int]) -> list[tuple[str, str]]:
        """Link the items to what comes before and after, and give the attributes that follow."""
        scope = self._open[-1]
        if len(self._open) > 1:
            scope.members.update(dict.fromkeys(items))
        if scope.tails is not None:
            self._nodes.prefer(scope.tails, items, scope.arrow_line)
        scope.arrow_line = self.next.line
        if self._accept("--"):
            raise undirected(self._source, "write -> in place of --", scope.arrow_line)
        scope.tails = items if self._accept("->") else None
        return self._attributes()

    def _attributes(self) -> list[tuple[str, str]]:
        attributes = []
        while self._accept("["):
            while not self._accept("]"):
                attributes.append((self._id(), self._id() if self._accept("=") else ""))
                self._accept(",", ";")
        return attributes
