"""What a tidied text is, by its headings and labels: people's lists, tiers, or one order."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain, filterfalse, groupby, pairwise
from pathlib import PurePath

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold, straightened
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_AGENTS
from fairposet.reading.comparisons import Collector
from fairposet.reading.errors import ReadError
from fairposet.reading.rankings.consensus import Poll, note_silent
from fairposet.reading.source import Source
from fairposet.reading.spelling import tidy, trim, unify
from fairposet.reading.typed.grammar import BETTER, LENIENT, Statement, graph_of
from fairposet.reading.typed.markers import inline_entries
from fairposet.reading.typed.prices import price_tables
from fairposet.reading.typed.tidying import AS_TYPED, Line, content_of, tidied
from fairposet.reading.vocabulary import tier_order

_LABEL = re.compile(r"([^:：,]{1,200}?)\s*[:：](?!//)\s*|((?i:tier \S+|\S+ tier))\s+[-–—=]\s+")
_BEST_FIRST = r"\b(?:best|most \w+) (?:first|to (?:the )?(?:worst|least))"
_WORST_FIRST = (
    r"(?i)(?:worst|least|lowest)\b.{0,30}\b(?:first|to (?:the )?(?:best|most|highest))"
    r"|\b1 ?(?:=|is|being|means) ?(?:the )?(?:worst|least|lowest)"
)
_COUNTING = r"(?:(?:rule|comparison|pair|line|step|preference|no\.?) ?)?#?\d+"
_SOMEONE = r"(?:person|voter|agent|heir|player|team|judge|child|kid|sibling|user|respondent|p)"
_OF_A_LIST = r"(?i)['’]s? (?:list|ranking|order|choices|picks|preferences|wish ?list|top \d+)$"
_NO_NAME = r"\b(?:best|worst|most|least|my|ranking|order|list|preferences?)\b"
_OWN = option("own", True)


@dataclass(eq=False)
class _Section:
    """The lines under a heading, or after a label such as `Ann:`."""

    label: str
    number: int
    # Whether a heading above says that its lists start with the worst.
    is_reversed: bool = False
    lines: list[Line] = field(default_factory=list)

    @property
    def compares(self) -> bool:
        return any(line.compares for line in self.lines)

    @property
    def is_numbered(self) -> bool:
        return not self.compares and any(line.place is not None for line in self.lines)

    @property
    def is_ranked(self) -> bool:
        """Whether its numbers or its heading say that it is in order."""
        is_inline = len(self.lines) == 1 and inline_entries(self.lines[0].text)
        says_so = self.is_reversed or re.search(_BEST_FIRST, fold(self.label))
        return bool(self.is_numbered or is_inline or says_so)

    @property
    def keys(self) -> list[str]:
        """The names, roughly and folded: enough to see what sections share."""
        texts = [text for line in self.lines for text in _entries(line)]
        names = (name.strip("\"“”'") for text in texts for name in LENIENT.rough_names(text))
        return [fold(straightened(name)) for name in names if name]

    def statements(self, source: Source) -> list[Statement]:
        return [LENIENT.parse(source, line.text, line.number) for line in self.lines]

    def places(self, source: Source) -> list[list[str]] | None:
        """The section as one ranking, best first, or None if it is not one."""
        if self.compares:
            first, *others = self.statements(source)
            return None if others else first.places()
        if not self.is_numbered:
            places = [[name] for name in _names(source, self.lines)]
        elif stray := next((line for line in self.lines if line.place is None), None):
            raise source.error(
                f"{quoted(stray.text)} has no number, as the rest of its list has; number it, "
                "or put # before a line that is no item",
                stray.number,
            )
        else:
            ordered = sorted(self.lines, key=lambda line: line.place or 0)
            places = [_names(source, tied) for _, tied in groupby(ordered, lambda line: line.place)]
        return places[::-1] if self.is_reversed else places

    def ranked_statements(self, source: Source) -> list[Statement]:
        """What the section says, where a list counts as a ranking."""
        if self.compares:
            return self.statements(source)
        groups, seen = list[list[str]](), set[str]()
        for names in self.places(source) or []:
            if again := [name for name in names if fold(name) in seen]:
                slip = f"{quoted(self.label)} lists {listing(again)} twice"
                source.notice(f"{slip}, and the best place counts", "listed twice", [self.label])
            groups += filter(None, [[name for name in names if name not in again]])
            seen.update(map(fold, names))
        return [Statement(groups, [BETTER] * (len(groups) - 1), self.number)] if groups else []


def _entries(line: Line) -> list[str]:
    if line.compares:
        return [line.text]
    parts = re.finditer("[^;]+", LENIENT.masked(line.text))
    return inline_entries(line.text) or [line.text[part.start() : part.end()] for part in parts]


def _names(source: Source, lines: Iterable[Line]) -> list[str]:
    """The names on lines that compare nothing."""
    lists = (LENIENT.parse(source, text, line.number) for line in lines for text in _entries(line))
    return [name for each in lists for name in each.groups[0]]


def read_laid_out(source: Source) -> PreferenceGraph | OwnGraphs:
    lines, own = tidied(source), source.options.own
    if tables := price_tables(source, lines):
        from fairposet.reading.tables.deciding import read_table

        return read_table(source, tables)
    headed, labelled = _by_heading(lines), _by_label(lines)
    if not labelled:
        _require_every_label(source, content_of(lines))
    elif not (are_people := _labels_are_people(labelled)) and (tiers := _tiers(labelled)):
        _note_title(source, lines, labelled)
        return _one_ranking(source, _tier_list(source, tiers), "a list of tiers")
    elif are_people or own or _is_one_ballot(source, labelled):
        _note_title(source, lines, labelled)
        return _each_their_own(source, labelled)
    are_people = _share_most(headed)
    if not are_people and (tiers := _tiers(headed)):
        return _one_ranking(source, _tier_list(source, tiers), "a list of tiers")
    if are_people and not own:
        source.notice(
            "the lists hold much the same items, so each is read as one person's; put # before "
            "the headings to read comparisons as one order"
        )
    if are_people or (own and len(headed := _chain_by_chain(source, headed)) > 1):
        return _each_their_own(source, headed)
    if len(labelled) > 1 and all(re.fullmatch(_COUNTING, fold(each.label)) for each in labelled):
        source.notice(f"labels such as {quoted(labelled[0].label)} are left out; {AS_TYPED}")
        headed = [_Section("", 0, lines=[line for each in labelled for line in each.lines])]
    elif any(each.compares or each.keys[1:] for each in labelled) and not _are_numbered(labelled):
        source.notice(
            f"{quoted(labelled[0].label + ':')} is read as the start of a name; put a heading on a "
            f"line of its own, or give {_OWN} if it names a person"
        )
    if headings := [line.text for line in lines if line.is_heading]:
        source.notice(f"headings are not items: {listing(headings, 3)}; {AS_TYPED}")
    return _one_order(source, headed)


def collect(source: Source, poll: Poll, *, plain_list: bool) -> bool:
    """Add the text's rankings to the poll. Bare names on lines count only if `plain_list`."""
    lines = tidied(source)
    sections = _by_label(lines)
    has_lists = any(each.keys[1:] for each in sections)
    if is_labelled := has_lists or _tiers(sections) or _is_signed(source, sections):
        _note_title(source, lines, sections)
    elif not (sections := _by_heading(lines)):
        raise source.no_items()
    first, *others = sections
    if not _share_most(sections) and (tiers := _tiers(sections)):
        poll.add(None, _tier_list(source, tiers))
    elif is_labelled:
        _collect_people(source, sections, poll)
    elif plain_list or others or first.label or first.compares or first.is_numbered:
        _collect_people(source, _chain_by_chain(source, sections), poll)
    else:
        return False
    return True


def _by_heading(lines: list[Line]) -> list[_Section]:
    """A comment heads only a list that starts right below it, as in Markdown."""
    sections, is_reversed = [_Section("", 0)], False
    for above, line in pairwise([Line(0, ""), *lines]):
        is_reversed = is_reversed or _says_worst_first(line)
        if line.is_heading:
            sections.append(_Section(_unquoted(line.text), line.number, is_reversed))
        elif line.is_content:
            starts = line.place == 1 or (line.is_bulleted and not line.compares)
            so_far = sections[-1].lines
            if above.is_comment and starts and (above.follows_gap or line.place):
                sections.append(_Section(above.text, above.number, is_reversed))
            # A 1 starts another list, unless it ends a countdown or is amid a shuffled list.
            elif so_far and line.place == so_far[0].place == 1 != so_far[-1].place:
                sections.append(_Section("", line.number, is_reversed))
            sections[-1].lines.append(line)
    return [section for section in sections if section.lines]


def _by_label(lines: list[Line]) -> list[_Section]:
    """The sections, if every line but a title has a label."""
    sections: dict[str, _Section] = {}
    current, is_reversed = None, any(map(_says_worst_first, lines))
    for at, line in enumerate(content_of(lines)):
        if found := _label_of(line):
            label = _unquoted(line.text[slice(*found.span(found.lastindex or 1))])
            current = sections.setdefault(fold(label), _Section(label, line.number, is_reversed))
            if rest := trim(line.text[found.end() :]):
                current.lines.append(replace(line, text=rest, place=None))
        elif current and line.continues:
            current.lines.append(line)
        elif at or line.compares:
            return []
    return list(sections.values())


def _label_of(line: Line) -> re.Match[str] | None:
    found = _LABEL.match(LENIENT.masked(line.text))
    return None if not found or LENIENT.comparison.search(found[1] or "") else found


def _says_worst_first(line: Line) -> bool:
    return not line.is_content and re.search(_WORST_FIRST, line.text) is not None


def _unquoted(label: str) -> str:
    inside = re.fullmatch(r'["“](.+)["”]', tidy(label))
    return inside[1].replace('""', '"') if inside else tidy(label)


def _note_title(source: Source, lines: list[Line], sections: list[_Section]) -> None:
    """What stands under a heading and is an item of the lists is a list too, and no title."""
    if _label_of(first := content_of(lines)[0]):
        return
    if lines[0].is_heading and any(fold(first.text) in section.keys for section in sections):
        raise _unlabelled(source, first, sections[0])
    source.notice(f"{quoted(first.text, 40)} on line {first.number} is left out as a title")


def _unlabelled(source: Source, line: Line, example: _Section) -> ReadError:
    problem = f"{quoted(line.text, 40)} names no person, as {quoted(example.label + ':')} does"
    advice = "start it with a name and a colon, or put # before it"
    return source.error(f"{problem}; {advice}", line.number)


def _require_every_label(source: Source, lines: list[Line]) -> None:
    """Among lines that are plainly people's, one without a name is nobody's."""
    strays = [line for line in lines if not _label_of(line)]
    sections = _by_label(list(filter(_label_of, lines))) if 0 < 2 * len(strays) < len(lines) else []
    if _share_most(sections) and _labels_are_people(sections):
        raise _unlabelled(source, strays[0], sections[0])


def _share_most(sections: list[_Section]) -> bool:
    """Whether each part has most of its items in common with others, as people's lists do."""
    keys = [set(section.keys) for section in sections if section.lines]
    uses = Counter(chain(*keys))
    return len(keys) > 1 and all(2 * sum(uses[k] > 1 for k in each) > len(each) for each in keys)


def _labels_are_people(sections: list[_Section]) -> bool:
    """Whether the labels name people, and are not the start of names such as `Lot 7: vase`."""
    keys = [each for section in sections if (each := section.keys)]
    labels = {fold(section.label) for section in sections}
    within = {key.partition(":")[0] for key in chain(*keys) if ":" in key}
    if len(keys) < 2 or max(map(len, keys)) < 2 or within & labels:
        return False
    uses = Counter(chain(*map(set, keys)))
    if any(uses[each[0]] > 1 for each in keys):
        return _share_most(sections) or not _are_numbered(sections)
    is_doubtful = within or min(map(len, keys)) < 2 or _are_numbered(sections)
    return max(uses.values()) > 1 and not is_doubtful


def _are_numbered(sections: list[_Section]) -> bool:
    """Whether the labels are like `Lot 7`, and not like `Ann` or `Voter 7`."""
    labels = (fold(section.label) for section in sections if re.search(r"\d", fold(section.label)))
    return not all(re.fullmatch(rf"{_SOMEONE} ?#?\d+", label) for label in labels)


def _is_signed(source: Source, sections: list[_Section]) -> bool:
    """Whether there is one label, and it is in quotes or in the file's name, as a ballot's is."""
    if len(sections) != 1:
        return False
    texts = sections[0].label, PurePath(source.label).stem
    label, file = (set(re.findall(r"[^\W_]+", fold(text))) or {""} for text in texts)
    return label <= file or source.text.split("\n")[sections[0].number - 1].lstrip()[:1] == '"'


def _is_one_ballot(source: Source, sections: list[_Section]) -> bool:
    """One line such as `Dune: two > Alien` is a person's only if more than a colon says so."""
    only, keys = sections[0], sections[0].keys
    is_linked = len(sections) == 1 < len(only.lines) and len(set(keys)) < len(keys)
    return only.compares and (is_linked or _is_signed(source, sections))


def _tiers(sections: list[_Section]) -> list[_Section]:
    """The sections from best to worst, if their labels name tiers."""
    if len(sections) < 2 or any(section.compares or not section.label for section in sections):
        return []
    labelled = {section.label: section for section in sections}
    if len(labelled) == len(sections) and (order := tier_order(labelled)):
        return [labelled[label] for label in reversed(order)]
    return sections if all("tier" in fold(label).split() for label in labelled) else []


def _tier_list(source: Source, tiers: list[_Section]) -> list[list[str]]:
    source.notice(f"the tiers are read from best to worst as {listing(t.label for t in tiers)}")
    return [_names(source, tier.lines) for tier in tiers]


def _chain_by_chain(source: Source, sections: list[_Section]) -> list[_Section]:
    """The sections, or the lines of the only one if there are several and each is a ranking."""
    lines = sections[0].lines if len(sections) == 1 else []
    if lines[1:] and all(each.signs and each.places() for each in sections[0].statements(source)):
        return [_Section("", line.number, lines=[line]) for line in lines]
    return sections


def _one_ranking(source: Source, places: list[list[str]], kind: str) -> PreferenceGraph | OwnGraphs:
    if source.options.own:
        raise source.error(f"{_OWN} needs a ranking for each person, and this is one; leave it out")
    poll = Poll()
    poll.add(None, places)
    graph = poll.preferences(source)
    source.found.description = kind
    return graph


def _one_order(source: Source, sections: list[_Section]) -> PreferenceGraph | OwnGraphs:
    lists = [] if any(section.compares for section in sections) else sections
    listed = {key for section in lists for key in section.keys}
    for section in lists:
        # A heading that is listed as an item too says something of it, which we would lose.
        if fold(section.label) in listed and not section.is_numbered:
            raise source.error(
                f"{quoted(section.label)} is both a heading and an item, as in YAML, which is not "
                "read; write lines such as piano > sofa, lamp",
                section.number,
            )
    if ranked := [section for section in lists if section.is_ranked]:
        places = ranked[0].places(source) or []
        best = listing(chain(*places[:1]), 3)
        source.notice(f"the list is read as a ranking, with {best} best; {AS_TYPED}")
        numbered = (line for section in ranked for line in section.lines if line.place)
        if tie := next((line for line in numbered if len(line.names) > 1), None):
            advice = "put a name that holds one in double quotes"
            source.notice(f"commas part tied items, as on line {tie.number}; {advice}")
        if len(sections) == 1:
            return _one_ranking(source, places, "a ranked list")
        source.found.description = "ranked lists"
    statements = (
        each.ranked_statements(source) if ranked and each.is_ranked else each.statements(source)
        for each in sections
    )
    return graph_of(source, chain.from_iterable(statements))


def _each_their_own(source: Source, sections: list[_Section]) -> PreferenceGraph | OwnGraphs:
    are_rankings = all(section.places(source) is not None for section in sections)
    if are_rankings and (source.options.own or not all(section.label for section in sections)):
        poll = Poll()
        _collect_people(source, sections, poll)
        return poll.preferences(source)
    return _personal_graphs(source, sections)


def _collect_people(source: Source, sections: list[_Section], poll: Poll) -> None:
    for section in sections:
        person = re.sub(_OF_A_LIST, "", section.label)
        if len(sections) == 1 and re.search(_NO_NAME, fold(person)):
            person = ""
        if places := section.places(source):
            poll.add(person or None, places)
        elif places is not None:
            note_silent(source, [section.label])
        else:
            whose = f"what {quoted(person)} says" if person else "this"
            raise source.error(
                f"{whose} is not one ranking; write it as one line, such as piano > sofa = lamp, "
                f"or leave out {option('format', 'rankings')}",
                section.lines[-1].number,
            )


def _personal_graphs(source: Source, sections: list[_Section]) -> OwnGraphs:
    """A graph for each person, over the items that they mention."""
    source.require_within(len(sections), MAX_AGENTS, "people")
    said: dict[str, list[Statement]] = {}
    for number, section in enumerate(sections, 1):
        if statements := section.ranked_statements(source):
            person = re.sub(_OF_A_LIST, "", section.label) or str(number)
            said.setdefault(person, []).extend(statements)
        else:
            note_silent(source, [section.label])
    mentions = (name for each in chain(*said.values()) for name in chain(*each.groups))
    if not (spellings := list(dict.fromkeys(mentions))):
        raise source.no_items()
    items, index = unify(source, spellings)
    name_of = {spelling: items[at] for spelling, at in zip(spellings, index, strict=True)}
    graphs = OwnGraphs()
    for person, statements in said.items():
        collector = Collector(replace(source, label=f"{source.label}, {quoted(person)}"))
        for statement in statements:
            groups = [[name_of[name] for name in group] for group in statement.groups]
            statement._replace(groups=groups).add_to(collector)
        graphs[person] = collector.graph()
    if brief := next((person for person in said if len(graphs[person]) < len(items)), None):
        omitted = listing(filterfalse(set(graphs[brief].items).__contains__, items), 3)
        advice = f"; with {_OWN}, it ties at the bottom of a ranking" * (not source.options.own)
        source.notice(
            f"{quoted(brief)} does not mention {omitted}, and does not miss what "
            f"they do not mention{advice}"
        )
    source.found.description = f"the preferences of {listing(graphs, 5)}, each on their own"
    return graphs
