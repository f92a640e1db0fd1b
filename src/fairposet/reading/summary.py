"""The one line that says what was read."""

from fairposet.common.words import counted
from fairposet.question.orders.graph import AgentGraphs, PreferenceGraph
from fairposet.question.orders.reading import Reading, SourceFile
from fairposet.reading.source import Source


def finish(
    source: Source,
    preferences: PreferenceGraph | AgentGraphs,
    description: str,
    files: tuple[SourceFile, ...] = (),
) -> None:
    """Put on the preferences what the reader found beside them."""
    found = source.found
    if isinstance(preferences, AgentGraphs):
        distinct = {
            id(graph._stated.names.labels): graph._stated.names.labels
            for graph in preferences.values()
        }
        size = len(set().union(*distinct.values()))
    else:
        size = len(preferences)
    counts, kind = counted(size, "item"), found.description or description
    if found.comparisons is not None:
        comparisons = counted(found.comparisons, "comparison")
        if found.ranking_count > 1 and isinstance(preferences, PreferenceGraph):
            kind += f", which agree on {comparisons}"
        else:
            counts += f" and {comparisons}"
    summary = f"Read {counts} as {kind}."
    preferences.notices = tuple(source.notices)
    preferences._reading = Reading(summary, found.values, found.rankings, files)
