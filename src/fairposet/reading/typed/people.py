"""Text with a part for each person: `Ann: piano > sofa`, or a list under each name."""

import re
from collections import Counter
from dataclasses import replace

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import OwnGraphs
from fairposet.question.orders.limits import MAX_AGENTS
from fairposet.reading.comparisons import Collector
from fairposet.reading.rankings.consensus import Poll, note_silent
from fairposet.reading.source import Source
from fairposet.reading.spelling import Verbatim, unify
from fairposet.reading.typed.grammar import BETTER, Statement
from fairposet.reading.typed.sections import Section

_NUMBERED_PERSON = re.compile(
    r"(?:person|voter|agent|heir|player|team|judge|child|kid|sibling|user|respondent|p) ?#?\d+"
)
_OF_A_LIST = re.compile(
    r"['’]s? (?:list|ranking|order|choices|picks|preferences|wish ?list|top \d+)$",
    re.IGNORECASE,
)
_NO_NAME = re.compile(r"\b(?:best|worst|most|least|my|ranking|order|list|preferences?)\b")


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


def collect(source: Source, sections: list[Section], poll: Poll) -> None:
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
