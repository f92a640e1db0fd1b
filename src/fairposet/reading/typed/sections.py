"""The parts of a text, under a heading or after a label such as `Ann:`, and whose they are."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold, straightened
from fairposet.question.orders.graph import OwnGraphs
from fairposet.question.orders.limits import MAX_AGENTS
from fairposet.reading.comparisons import Collector
from fairposet.reading.rankings.consensus import Poll, note_silent
from fairposet.reading.source import Source
from fairposet.reading.spelling import Verbatim, tidy, trim, unify
from fairposet.reading.typed.grammar import BETTER, LENIENT, Statement
from fairposet.reading.typed.markers import inline_entries
from fairposet.reading.typed.tidying import Line

_LABEL = re.compile(r"([^:：,]{1,200}?)\s*[:：](?!//)\s*|((?i:tier \S+|\S+ tier))\s+[-–—=]\s+")
_WORST_FIRST = re.compile(
    r"(?:worst|least|lowest)\b.{0,30}\b(?:first|to (?:the )?(?:best|most|highest))"
    r"|\b1 ?(?:=|is|being|means) ?(?:the )?(?:worst|least|lowest)",
    re.IGNORECASE,
)
_NUMBERED_PERSON = re.compile(
    r"(?:person|voter|agent|heir|player|team|judge|child|kid|sibling|user|respondent|p) ?#?\d+"
)
_OF_A_LIST = re.compile(
    r"['’]s? (?:list|ranking|order|choices|picks|preferences|wish ?list|top \d+)$",
    re.IGNORECASE,
)
_NO_NAME = re.compile(r"\b(?:best|worst|most|least|my|ranking|order|list|preferences?)\b")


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


def share_most(sections: list[Section]) -> bool:
    """Whether each part has most of its items in common with others, as people's lists do."""
    keys = [set(section.keys()) for section in sections if section.lines]
    uses = Counter(key for each in keys for key in each)
    return len(keys) > 1 and all(2 * sum(uses[k] > 1 for k in each) > len(each) for each in keys)


def labels_are_people(sections: list[Section]) -> bool:
    """Whether the labels name people, and are not the start of names such as `Lot 7: vase`."""
    keys = [each for section in sections if (each := section.keys())]
    if len(keys) < 2 or all(len(each) < 2 for each in keys):
        return False
    labels = {fold(section.label) for section in sections}
    if any(key.partition(":")[0] in labels for each in keys for key in each if ":" in key):
        return False
    uses = Counter(key for each in keys for key in set(each))
    if any(uses[each[0]] > 1 for each in keys):
        return share_most(sections) or not are_numbered(sections)
    is_doubtful = any(":" in key for each in keys for key in each) or min(map(len, keys)) < 2
    return max(uses.values()) > 1 and not is_doubtful and not are_numbered(sections)


def are_numbered(sections: list[Section]) -> bool:
    """Whether the labels are like `Lot 7`, and not like `Ann` or `Voter 7`."""
    labels = (fold(section.label) for section in sections)
    return any(
        re.search(r"\d", label) and not _NUMBERED_PERSON.fullmatch(label) for label in labels
    )


def person_of(section: Section) -> str | None:
    return _OF_A_LIST.sub("", section.label) or None


def collect_people(source: Source, sections: list[Section], poll: Poll) -> None:
    for section in sections:
        person = person_of(section)
        if len(sections) == 1 and person and _NO_NAME.search(fold(person)):
            person = None
        places = section.places(source)
        if places is None:
            whose = f"what {quoted(person)} says" if person else "this"
            raise source.error(
                f"{whose} is not one ranking; write it as one line, such as piano > sofa = lamp, "
                f"or leave out {option('format', 'rankings')}",
                section.lines[-1].number,
            )
        if not places:
            note_silent(source, [section.label])
            continue
        ranking = poll.start(source, person)
        for names, _ in places:
            ranking.add(map(poll.item, names))


def ranked_statements(source: Source, section: Section) -> list[Statement]:
    """What a section says, where a list counts as a ranking."""
    if section.compares:
        return section.statements(source)
    groups, seen = list[list[str]](), set[str]()
    for names, _ in section.places(source) or []:
        if again := [name for name in names if fold(name) in seen]:
            source.notice(
                f"{quoted(section.label)} lists {listing(again)} twice, and the best place counts",
                "listed twice",
                [section.label],
            )
        groups += filter(None, [[name for name in names if name not in again]])
        seen.update(map(fold, names))
    return [Statement(groups, [BETTER] * (len(groups) - 1), section.number)] if groups else []


def personal_graphs(source: Source, sections: list[Section]) -> OwnGraphs:
    """A graph for each person, over the items that they mention."""
    source.require_within(len(sections), MAX_AGENTS, "people")
    said: dict[str, list[Statement]] = {}
    for number, section in enumerate(sections, 1):
        if statements := ranked_statements(source, section):
            said.setdefault(person_of(section) or str(number), []).extend(statements)
        else:
            note_silent(source, [section.label])
    mentions = [n for each in said.values() for s in each for group in s.groups for n in group]
    if not mentions:
        raise source.no_items()
    spellings = list(map(str, dict.fromkeys(mentions)))
    name_of = dict(zip(spellings, spellings, strict=True))
    if not any(isinstance(name, Verbatim) for name in mentions):
        names, index = unify(source, spellings)
        name_of = {spelling: names[at] for spelling, at in zip(spellings, index, strict=True)}
    graphs = OwnGraphs()
    for person, statements in said.items():
        collector = Collector(replace(source, label=f"{source.label}, {quoted(person)}"))
        for statement in statements:
            groups = [[name_of[name] for name in group] for group in statement.groups]
            statement._replace(groups=groups).add_to(collector)
        graphs[person] = collector.graph()
    _note_unmentioned(source, graphs, list(dict.fromkeys(name_of.values())))
    source.found.description = f"the preferences of {listing(graphs, 5)}, each on their own"
    return graphs


def _note_unmentioned(source: Source, graphs: OwnGraphs, items: list[str]) -> None:
    for person, graph in graphs.items():
        if len(graph) < len(items):
            own = set(graph.items)
            source.notice(
                f"{quoted(person)} does not mention "
                f"{listing((i for i in items if i not in own), 3)}"
                ", and does not miss what they do not mention"
                + (
                    ""
                    if source.options.own
                    else f"; with {option('own', True)}, it ties at the bottom of a ranking"
                )
            )
            return
