"""The one line that says what was read."""

from fairposet.formats.source import Source
from fairposet.model.graph import AgentGraphs, PreferenceGraph
from fairposet.model.reading import Reading, SourceFile
from fairposet.text.words import counted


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
    counts = counted(size, "item")
    if found.comparisons is not None:
        counts += f" and {counted(found.comparisons, 'comparison')}"
    summary = f"Read {counts} as {found.description or description}."
    preferences.notices = tuple(source.notices)
    preferences._reading = Reading(summary, found.values, found.rankings, files)
