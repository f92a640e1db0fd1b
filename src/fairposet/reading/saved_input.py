"""The preferences that a saved question holds."""

from collections.abc import Mapping
from typing import Any

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.question.orders.graph import AgentGraphs, PreferenceGraph
from fairposet.question.orders.reading import Reading
from fairposet.reading.options import Options
from fairposet.reading.reader import read_files
from fairposet.reading.recorded import options_from_input
from fairposet.reading.source import Readable, Source, open_source
from fairposet.stored.question import StoredQuestion, graph_from_json


def take_in(origin: Readable) -> Source:
    """A file's bytes, under the readers' size limits."""
    return open_source(origin, Options())


def reading_in(question: StoredQuestion) -> dict[str, Any]:
    record = question.record
    return options_from_input(record.input, record.format_version) if question.files else {}


def preferences_in(question: StoredQuestion, **overrides: Any) -> PreferenceGraph | AgentGraphs:
    """`overrides` are arguments of `read`, and replace those that the question was read with."""
    if question.files:
        return read_files(question.files, **reading_in(question) | overrides)
    own = fields.field(question.graphs, "own", Mapping, {})
    graphs = AgentGraphs({person: graph_from_json(own[person]) for person in own})
    common = fields.field(question.graphs, "common", Mapping, None)
    if overrides.keys() - ({"own"} if graphs else set()):
        raise InputError(
            "this question was saved from a graph and holds no file to read in another way; leave "
            "out the flags about reading"
        )
    if common is None or overrides.get("own") or (question.record.input or {}).get("own"):
        return graphs
    agreed = graph_from_json(common)
    agreed._reading = Reading(rankings=graphs or None)
    return agreed
