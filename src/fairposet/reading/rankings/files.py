"""Rankings in one file, or in a file for each person."""

from dataclasses import replace
from pathlib import PurePath

from fairposet.common.notices import quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.detection import detect_format
from fairposet.reading.foreign import refuse_foreign
from fairposet.reading.graphs import json_graph
from fairposet.reading.rankings import preflib
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.registry import FORMATS
from fairposet.reading.source import Source
from fairposet.reading.spreadsheet import typed_text
from fairposet.reading.tables import lists
from fairposet.reading.tables.deciding import settle
from fairposet.reading.tables.headers import first_wide, open_tables
from fairposet.reading.typed import layouts


def read(source: Source) -> PreferenceGraph | OwnGraphs:
    if detect_format(source) == "preflib":
        return preflib.read(source)
    poll = Poll()
    _collect(source, poll, is_alone=True)
    return poll.preferences(source)


def read_several(whole: Source, sources: list[Source]) -> PreferenceGraph | OwnGraphs:
    """A ranking that names no person is called after its file."""
    poll, senders = Poll(), dict[str, Source]()
    for source in sources:
        first = len(poll.rankings)
        _collect(source, poll, is_alone=False)
        if len(new := poll.rankings[first:]) == 1 and not new[0].person:
            new[0].person = PurePath(source.label).stem
        # A list that was sent twice must not give its sender two shares.
        for person in (ranking.person for ranking in new if ranking.person):
            if (earlier := senders.setdefault(fold(str(person)), source)) is not source:
                raise source.error(
                    f"{quoted(person)} has a ranking in {earlier.label} too; give only one of the "
                    "two files, or rename one of the people"
                )
        whole.notices += source.notices
        whole.found.values = whole.found.values or source.found.values
        whole.found.is_verbatim |= source.found.is_verbatim
    return poll.preferences(whole)


def _collect(source: Source, poll: Poll, *, is_alone: bool) -> None:
    refuse_foreign(source)
    kind = detect_format(source)
    if kind == "text":
        if layouts.collect(source, poll, plain_list=not is_alone):
            return
    elif kind == "json" and json_graph.collect(source, poll):
        return
    elif not FORMATS[kind].is_table and not is_alone:
        raise source.error(
            f"this is {FORMATS[kind].description}, but files that are given together must each "
            "hold somebody's ranking; give it alone"
        )
    opened = open_tables(source)
    if kind != "text" and (text := typed_text(first_wide(opened))):
        source.text = text
        if layouts.collect(source, poll, plain_list=True):
            return
    source.options = source.given = replace(source.options, format="rankings")
    lists.collect(settle(source, opened), poll)
