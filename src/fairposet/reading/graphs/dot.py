"""Graphviz's DOT language.

Graphviz's own parser reads only from disk, prints its errors, and keeps no line numbers.
"""

import re
from dataclasses import dataclass, field

from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.graphs.nodes import (
    NodeCollector,
    Scanner,
    require_shallow,
    second_graph,
    undirected,
)
from fairposet.reading.source import Source

_LETTER = r"A-Za-z_\x80-\U0010ffff"
_TOKEN = re.compile(
    r"(?P<skip>(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)++)"
    r"|(?P<sign>->|--|[][{};,=:+])"
    rf"|(?P<keyword>(?ai:strict|digraph|subgraph|graph|node|edge)(?![{_LETTER}0-9]))"
    rf"|(?P<run_on>-?[0-9.]++[{_LETTER}][{_LETTER}0-9]*+)"
    rf"|(?P<word>[{_LETTER}][{_LETTER}0-9]*+|-?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++))"
    r'|(?P<quoted>"(?:[^"\\]++|\\.)*+")'
    r"|(?P<markup><)"
    r"|(?P<stray>.)",
    re.DOTALL,
)
_BRACKET = re.compile("[<>]")
_ESCAPE = re.compile(r"\\.", re.DOTALL)
# Every other backslash stays in the name.
_ESCAPES = {'\\"': '"', "\\\n": ""}
_ID_KINDS = ("word", "quoted", "markup", "run_on")
_LABEL_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class DotScanner(Scanner):
    def __init__(self, source: Source) -> None:
        super().__init__(source, _TOKEN)

    def token_end(self, text: str, match: re.Match[str]) -> int:
        """An HTML string runs to the bracket that matches its first."""
        if match.lastgroup != "markup":
            return match.end()
        depth = 0
        for bracket in _BRACKET.finditer(text, match.start()):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                return bracket.end()
        return len(text)

    def accept(self, *wanted: str) -> bool:
        """Take the next token if it is one of these signs or keywords."""
        found = self.next.kind in ("sign", "keyword") and self.next.text.lower() in wanted
        if found:
            self.take()
        return found

    def expect(self, wanted: str) -> None:
        if not self.accept(wanted):
            raise self.unexpected(self.next, f"'{wanted}'")

    def at_id(self) -> bool:
        return self.next.kind in _ID_KINDS

    def take_id(self) -> str:
        token = self.take()
        if token.kind not in _ID_KINDS:
            raise self.unexpected(token, "a name (in double quotes, unless it is one plain word)")
        if token.kind in ("word", "run_on"):
            return token.text
        pieces = [token]
        while self.accept("+"):
            if self.next.kind not in ("quoted", "markup"):
                raise self.unexpected(self.next, "quoted text after '+'")
            pieces.append(self.take())
        return "".join(
            _ESCAPE.sub(lambda escape: _ESCAPES.get(escape[0], escape[0]), piece.text[1:-1])
            if piece.kind == "quoted"
            else piece.text[1:-1]
            for piece in pieces
        )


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
            not source.options.literal_names and (source.options.name or "").lower() == "label"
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
