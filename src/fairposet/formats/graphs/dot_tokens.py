"""The words of Graphviz's DOT language."""

import re

from fairposet.formats.graphs.scanner import Scanner
from fairposet.formats.source import Source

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
