"""A text's lines, without their bullets and knowing how they are set out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from fairposet.native.waiting import check_abandoned
from fairposet.reading.spelling import trim
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.markers import BULLET

_RULE = re.compile(r"([-=_*~–—])(?: ?\1){2,}")
_EMPHASIS = re.compile(r"(\*\*|__)(?=\S)([^*_]+)\1")


@dataclass
class Line:
    number: int
    text: str
    is_indented: bool = False
    follows_gap: bool = False
    is_bulleted: bool = False
    is_heading: bool = False
    is_comment: bool = False
    # Whether it is what followed a semicolon on its line.
    continues: bool = False
    # Its number in a numbered list.
    place: int | None = None

    @property
    def is_content(self) -> bool:
        return not self.is_heading and not self.is_comment


def split_lines(text: str) -> Iterator[Line]:
    # Word ends a line within a paragraph with a vertical tab.
    raws = [
        (number, part)
        for number, raw in enumerate(text.split("\n"), 1)
        for part in re.split("[\v\u2028\u2029]", raw)
    ]
    hashes_count = all(re.match(r"\s*(?:#|$|.*:\s*$)", raw) for _, raw in raws)
    previous: Line | None = None
    for number, raw in raws:
        check_abandoned()
        content = trim(raw)
        if not content or _RULE.fullmatch(content):
            if content and previous and not previous.is_bulleted and previous.follows_gap:
                previous.is_heading = len(LENIENT.rough_names(previous.text)) == 1
            previous = None
            continue
        line = Line(number, content, raw[0].isspace(), previous is None)
        if re.match(r"#|// ", content) and not (hashes_count and content[1:2].isdigit()):
            line.text, line.is_comment = content.lstrip("#/ "), True
        elif bullet := BULLET.match(content):
            line.text, line.is_bulleted = content[bullet.end() :], True
        elif (bold := _EMPHASIS.match(content)) and not LENIENT.compares(bold[2]):
            rest = content[bold.end() :]
            if not rest or ":" in bold[2][-1] + rest[:1]:
                line.text, line.is_heading = bold[2] + rest, not rest
        previous = line
        yield line
