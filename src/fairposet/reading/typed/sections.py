"""The parts of a text: the lines under one heading, or those after one label such as `Ann:`."""

import re
from dataclasses import dataclass, field, replace
from itertools import groupby

from fairposet.common.notices import quoted
from fairposet.question.matching import fold, straightened
from fairposet.reading.source import Source
from fairposet.reading.spelling import tidy, trim
from fairposet.reading.typed.grammar import LENIENT, Statement
from fairposet.reading.typed.markers import inline_entries
from fairposet.reading.typed.tidying import Line

_LABEL = re.compile(r"([^:：,]{1,200}?)\s*[:：](?!//)\s*|((?i:tier \S+|\S+ tier))\s+[-–—=]\s+")
_WORST_FIRST = re.compile(
    r"(?:worst|least|lowest)\b.{0,30}\b(?:first|to (?:the )?(?:best|most|highest))"
    r"|\b1 ?(?:=|is|being|means) ?(?:the )?(?:worst|least|lowest)",
    re.IGNORECASE,
)


@dataclass
class Section:
    label: str
    number: int
    lines: list[Line] = field(default_factory=list)
    # Whether a heading above says that its lists start with the worst.
    is_reversed: bool = False

    @property
    def compares(self) -> bool:
        return any(LENIENT.compares(line.text) for line in self.lines)

    @property
    def is_numbered(self) -> bool:
        return not self.compares and any(line.place is not None for line in self.lines)

    def keys(self) -> list[str]:
        """The names, roughly and folded: enough to see what sections share."""
        texts = [text for line in self.lines for text in _listed(line.text)]
        names = (name.strip("\"“”'") for text in texts for name in LENIENT.rough_names(text))
        return [fold(straightened(name)) for name in names if name]

    def statements(self, source: Source) -> list[Statement]:
        return [LENIENT.parse(source, line.text, line.number) for line in self.lines]

    def entries(self, source: Source) -> list[tuple[str, int]]:
        """The names of a section that compares nothing, each with its line."""
        return [
            (name, line.number)
            for line in self.lines
            for text in _listed(line.text)
            for name in LENIENT.parse(source, text, line.number).groups[0]
        ]

    def places(self, source: Source) -> list[tuple[list[str], int]] | None:
        """The section as one ranking, best first and with lines, or None if it is not one."""
        if self.compares:
            first, *others = self.statements(source)
            chain = None if others else first.places()
            return None if chain is None else [(names, first.line) for names in chain]
        if self.is_numbered:
            places = self._numbered_places(source)
        else:
            places = [([name], number) for name, number in self.entries(source)]
        return places[::-1] if self.is_reversed else places

    def _numbered_places(self, source: Source) -> list[tuple[list[str], int]]:
        for line in self.lines:
            if line.place is None:
                raise source.error(
                    f"{quoted(line.text)} has no number, as the rest of its list has; number it, "
                    "or put # before a line that is no item",
                    line.number,
                )
        places = []
        ordered = sorted(self.lines, key=lambda line: line.place or 0)
        for _, group in groupby(ordered, lambda line: line.place):
            tied = Section("", 0, list(group))
            places.append(([name for name, _ in tied.entries(source)], tied.lines[0].number))
        return places


def _listed(text: str) -> list[str]:
    if LENIENT.compares(text):
        return [text]
    parts = re.finditer("[^;]+", LENIENT.masked(text))
    return inline_entries(text) or [text[part.start() : part.end()] for part in parts]


def by_heading(lines: list[Line]) -> list[Section]:
    """A comment heads only a list that starts right below it, as in Markdown."""
    sections = [Section("", 0)]
    is_reversed = False
    for above, line in zip([None, *lines], lines, strict=False):
        if not line.is_content:
            is_reversed = is_reversed or bool(_WORST_FIRST.search(line.text))
        if line.is_heading:
            sections.append(Section(_unquoted(line.text), line.number, [], is_reversed))
        elif line.is_content:
            starts = line.place == 1 or (line.is_bulleted and not LENIENT.compares(line.text))
            if above and above.is_comment and starts and (above.follows_gap or line.place):
                sections.append(Section(above.text, above.number, [], is_reversed))
            elif above and line.place == 1 and _restarts(sections[-1], line):
                sections.append(Section("", line.number, [], is_reversed))
            sections[-1].lines.append(line)
    return [section for section in sections if section.lines]


def _restarts(section: Section, line: Line) -> bool:
    """Whether a 1 starts another list, and is not the end of a countdown or of a shuffled one."""
    return bool(section.lines) and section.lines[0].place == 1 and section.lines[-1].place != 1


def by_label(lines: list[Line]) -> tuple[list[Section], Line | None]:
    """The sections if every line has a label, and the title that may stand above them."""
    content = [line for line in lines if line.is_content]
    is_reversed = any(_WORST_FIRST.search(line.text) for line in lines if not line.is_content)
    sections: dict[str, Section] = {}
    title = current = None
    for line in content:
        masked = LENIENT.masked(line.text)
        found = _LABEL.match(masked)
        if found and not LENIENT.comparison.search(found[1] or ""):
            label = _unquoted(line.text[slice(*found.span(found.lastindex or 1))])
            current = sections.setdefault(fold(label), Section(label, line.number, [], is_reversed))
            if rest := trim(line.text[found.end() :]):
                current.lines.append(replace(line, text=rest, place=None))
        elif current and line.continues:
            current.lines.append(line)
        elif line is content[0] and not LENIENT.compares(line.text):
            title = line
        else:
            return [], None
    return list(sections.values()), title


def _unquoted(label: str) -> str:
    label = tidy(label)
    if len(label) > 2 and label[0] in '"“' and label[-1] in '"”':
        return label[1:-1].replace('""', '"')
    return label
