"""Rankings in one file, or in a file for each person."""

from pathlib import PurePath

from fairposet.formats.rankings import columns
from fairposet.formats.rankings.consensus import Poll
from fairposet.formats.source import Source
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.typed import people
from fairposet.model.graph import AgentGraphs, PreferenceGraph


def read(source: Source) -> PreferenceGraph | AgentGraphs:
    poll = Poll()
    _collect(source, poll)
    return poll.preferences(source)


def read_several(whole: Source, sources: list[Source]) -> PreferenceGraph | AgentGraphs:
    """A ranking that names no person is called after its file."""
    poll = Poll()
    for source in sources:
        first = len(poll.rankings)
        _collect(source, poll)
        if len(poll.rankings) == first + 1 and not poll.rankings[first].person:
            poll.rankings[first].person = PurePath(source.label).stem
        whole.notices += source.notices
    return poll.preferences(whole)


def _collect(source: Source, poll: Poll) -> None:
    if source.is_literal or source.is_workbook or not people.collect(source, poll):
        columns.collect(source, open_tables(source), poll)
