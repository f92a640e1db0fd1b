"""Cutting a text into tokens that know their line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fairposet.common.notices import quoted
from fairposet.native.waiting import check_abandoned
from fairposet.reading.errors import ReadError
from fairposet.reading.source import Source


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
