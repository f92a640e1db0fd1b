"""What a tidied text is: prices, people's lists, tiers, a numbered list, or comparisons."""

import re
from itertools import compress
from pathlib import PurePath

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.source import Source
from fairposet.reading.typed.grammar import LENIENT, graph_of
from fairposet.reading.typed.markers import inline_entries
from fairposet.reading.typed.prices import price_list, priced_rows
from fairposet.reading.typed.sections import (
    Section,
    are_numbered,
    by_heading,
    by_label,
    collect_people,
    labels_are_people,
    personal_graphs,
    ranked_statements,
    share_most,
)
from fairposet.reading.typed.tidying import Line, tidied
from fairposet.reading.vocabulary import tier_order

_COUNTING_LABEL = re.compile(r"(?:(?:rule|comparison|pair|line|step|preference|no\.?) ?)?#?\d+")
_AS_TYPED = f"{option('exact_names', True)} reads each line as typed"


def read_laid_out(source: Source) -> PreferenceGraph | OwnGraphs:
    lines = tidied(source)
    if rows := priced_rows(lines):
        from fairposet.reading.tables.deciding import read_table

        return read_table(source, [price_list(source, lines, rows)])
    headed = by_heading(lines)
    labelled, title = by_label(lines)
    own = source.options.own
    if not labelled:
        _require_every_label(source, lines)
    for sections, inline in ((labelled, True), (headed, False)):
        are_people = labels_are_people(sections) if inline else share_most(sections)
        if not are_people and (tiers := _tiers(sections)):
            _note_title(source, title if inline else None)
            return _one_ranking(source, _tier_list(source, tiers), "a list of tiers")
        if (
            are_people
            or (inline and _is_one_ballot(source, sections))
            or (own and len(sections) > 1 - inline)
        ):
            _note_title(source, title if inline else None)
            return _each_their_own(source, sections, is_sure=own or inline)
    if own and len(headed) == 1 and _are_chains(source, headed[0]):
        return _each_their_own(source, _line_by_line(headed[0]), is_sure=True)
    if len(labelled) > 1 and all(_COUNTING_LABEL.fullmatch(fold(s.label)) for s in labelled):
        source.notice(f"labels such as {quoted(labelled[0].label)} are left out; {_AS_TYPED}")
        headed = [Section("", 0, [line for section in labelled for line in section.lines])]
    elif any(s.compares or len(s.keys()) > 1 for s in labelled) and not are_numbered(labelled):
        source.notice(
            f"{quoted(labelled[0].label + ':')} is read as the start of a name; put a heading on a "
            f"line of its own, or give {option('own', True)} if it names a person"
        )
    return _one_order(source, lines, headed)


def collect(source: Source, poll: Poll, *, plain_list: bool) -> bool:
    """Add the text's rankings to the poll. Bare names on lines count only if `plain_list`."""
    lines = tidied(source)
    headed = by_heading(lines)
    labelled, title = by_label(lines)
    if all(len(section.keys()) < 2 for section in labelled) and not _tiers(labelled):
        labelled, title = [], None
    sections = labelled or headed
    if not sections:
        raise source.no_items()
    _note_title(source, title)
    if not share_most(sections) and (tiers := _tiers(sections)):
        ranking = poll.start(source, None)
        for names, _ in _tier_list(source, tiers):
            ranking.add(map(poll.item, names))
        return True
    if not labelled and len(headed) == 1:
        only = headed[0]
        if not (plain_list or only.label or only.compares or only.is_numbered):
            return False
        if _are_chains(source, only):
            sections = _line_by_line(only)
    collect_people(source, sections, poll)
    return True


def _require_every_label(source: Source, lines: list[Line]) -> None:
    """Among lines that are plainly people's, one without a name is nobody's."""
    content = [line for line in lines if line.is_content]
    has_label = [bool(by_label([line])[0]) for line in content]
    sections, _ = by_label(list(compress(content, has_label)))
    is_most = 2 * sum(has_label) > len(content) and not all(has_label)
    if is_most and share_most(sections) and labels_are_people(sections):
        line = content[has_label.index(False)]
        raise source.error(
            f"{quoted(line.text, 40)} names no person, as {quoted(sections[0].label + ':')} does; "
            "start it with a name and a colon, or put # before it",
            line.number,
        )


def _is_one_ballot(source: Source, sections: list[Section]) -> bool:
    """One line such as `Dune: two > Alien` is a person's only if more than a colon says so."""
    if len(sections) != 1 or not sections[0].compares:
        return False
    only = sections[0]
    in_file_name = _words(only.label) <= _words(PurePath(source.label).stem)
    is_quoted = source.text.split("\n")[only.number - 1].lstrip().startswith('"')
    return (
        is_quoted
        or (in_file_name and len(only.keys()) > 1)
        or (len(only.lines) > 1 and len(set(only.keys())) < len(only.keys()))
    )


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", fold(text))) or {""}


def _note_title(source: Source, title: Line | None) -> None:
    if title:
        source.notice(f"{quoted(title.text, 40)} on line {title.number} is left out as a title")


def _tiers(sections: list[Section]) -> list[Section] | None:
    """The sections from best to worst, if their labels name tiers."""
    if len(sections) < 2 or any(section.compares or not section.label for section in sections):
        return None
    labelled = {section.label: section for section in sections}
    if len(labelled) == len(sections) and (order := tier_order(labelled)):
        return [labelled[label] for label in reversed(order)]
    return sections if all("tier" in fold(label).split() for label in labelled) else None


def _tier_list(source: Source, tiers: list[Section]) -> list[tuple[list[str], int]]:
    source.notice(f"the tiers are read from best to worst as {listing(t.label for t in tiers)}")
    return [([name for name, _ in tier.entries(source)], tier.number) for tier in tiers]


def _one_ranking(
    source: Source, places: list[tuple[list[str], int]], description: str
) -> PreferenceGraph | OwnGraphs:
    if source.options.own:
        raise source.error(
            f"{option('own', True)} needs a ranking for each person, and this is one; leave it out"
        )
    poll = Poll()
    ranking = poll.start(source, None)
    for names, _ in places:
        ranking.add(map(poll.item, names))
    graph = poll.preferences(source)
    source.found.description = description
    return graph


def _are_chains(source: Source, section: Section) -> bool:
    """Whether there are several lines, and each is a ranking."""
    statements = section.statements(source) if len(section.lines) > 1 else []
    return bool(statements) and all(each.signs and each.places() for each in statements)


def _line_by_line(section: Section) -> list[Section]:
    return [Section("", line.number, [line]) for line in section.lines]


def _each_their_own(
    source: Source, sections: list[Section], *, is_sure: bool
) -> PreferenceGraph | OwnGraphs:
    if not is_sure:
        source.notice(
            "the lists hold much the same items, so each is read as one person's; put # before "
            "the headings to read comparisons as one order"
        )
    is_unnamed = not all(section.label for section in sections)
    are_rankings = all(section.places(source) is not None for section in sections)
    if are_rankings and (source.options.own or is_unnamed):
        poll = Poll()
        collect_people(source, sections, poll)
        return poll.preferences(source)
    return personal_graphs(source, sections)


def _one_order(
    source: Source, lines: list[Line], sections: list[Section]
) -> PreferenceGraph | OwnGraphs:
    if headings := [line.text for line in lines if line.is_heading]:
        source.notice(f"headings are not items: {listing(headings, 3)}; {_AS_TYPED}")
    compares = any(section.compares for section in sections)
    if not compares and sections:
        _refuse_outline(source, sections)
    ranked = [] if compares else [s for s in sections if s.is_numbered or _is_ranked(s)]
    if ranked:
        first = (ranked[0].places(source) or [([], 0)])[0][0]
        source.notice(f"the list is read as a ranking, with {listing(first, 3)} best; {_AS_TYPED}")
    for line in (line for section in ranked for line in section.lines if line.place):
        if len(LENIENT.rough_names(line.text)) > 1:
            source.notice(
                f"commas part tied items, as on line {line.number}; put a name that holds "
                "one in double quotes"
            )
            break
    if len(ranked) == len(sections) == 1:
        return _one_ranking(source, ranked[0].places(source) or [], "a ranked list")
    if ranked:
        source.found.description = "ranked lists"
    ranks = {id(section) for section in ranked}
    statements = (
        ranked_statements(source, s) if id(s) in ranks else s.statements(source) for s in sections
    )
    return graph_of(source, (statement for each in statements for statement in each))


def _refuse_outline(source: Source, sections: list[Section]) -> None:
    """Headings that are listed as items too say something of them, which we would lose."""
    listed = {key for section in sections for key in section.keys()}  # noqa: SIM118
    for section in sections:
        if fold(section.label) in listed and not section.is_numbered:
            raise source.error(
                f"{quoted(section.label)} is both a heading and an item, as in YAML, which is not "
                "read; write lines such as piano > sofa, lamp",
                section.number,
            )


def _is_ranked(section: Section) -> bool:
    """Whether a list without numbers at its lines' starts says that it is in order."""
    says_so = re.search(
        r"\b(?:best|most \w+) (?:first|to (?:the )?(?:worst|least))", fold(section.label)
    )
    is_inline = len(section.lines) == 1 and inline_entries(section.lines[0].text)
    return bool(says_so or section.is_reversed or is_inline)
