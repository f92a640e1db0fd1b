"""JSON: our own `{"pairs": [[better, worse]]}`, NetworkX's node-link, and people's lists."""

import json
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

from fairposet.common.notices import listing, option, quoted
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.graphs.nodes import Nodes, undirected
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim

_GRAPH_KEYS = {"items", "pairs", "nodes", "edges", "links", "arcs"}
_SHAPES = (
    'write {"items": ["lamp"], "pairs": [["piano", "sofa"]]}, or NetworkX\'s "nodes" and "edges"'
)


def read(source: Source) -> PreferenceGraph | OwnGraphs:
    data, poll = _parse(source), Poll()
    if collect(source, poll, data):
        return poll.preferences(source)
    if isinstance(data, list):
        data = {"pairs": data}
    if not isinstance(data, dict):
        raise source.error(f"this JSON is a single value; {_SHAPES}")
    if data.get("directed", True) in (False, "false"):
        raise undirected(source, 'write "directed": true if each source is better')
    is_node_link = "nodes" in data and ("edges" in data or "links" in data)
    return _read_node_link(source, data) if is_node_link else _read_own(source, data)


def collect(source: Source, poll: Poll, data: Any = None) -> bool:
    """Add the lists of JSON that maps each person to a list, or to scores by item."""
    data = _parse(source) if data is None else data
    if not isinstance(data, dict) or ("valuations" not in data and data.keys() & _GRAPH_KEYS):
        return False
    people = data.get("valuations", data)
    if not (people and isinstance(people, dict) and {*map(type, people.values())} <= {list, dict}):
        return False
    if people is not data and (others := data.keys() - {"valuations"}):
        source.notice(f"only the valuations are read, and not {listing(sorted(others))}")
    source.unit, sign = "person", 1 if source.options.best == "low" else -1
    for number, (person, said) in enumerate(people.items(), 1):
        name = partial(_name, source, number)
        if people is not data and isinstance(said, list) and all(map(_is_score, said)):
            said = dict(enumerate(said, 1))
        if isinstance(said, list):
            places = (tied if isinstance(tied, list) else [tied] for tied in said)
            poll.add(name(person), (filter(trim, map(name, tied)) for tied in places))
            continue
        if faults := [item for item in said if not (said[item] is None or _is_score(said[item]))]:
            raise source.error(f"the score of {listing(faults)} is no number; correct it", number)
        scores = {poll.item(name(item)): score for item, score in said.items()}
        marks = ((sign * score, item) for item, score in scores.items() if score is not None)
        poll.add(name(person)).fill(marks)
        if not source.options.best:
            advice = f"give {option('best', 'low')} if they are ranks"
            source.notice(f"the numbers are read as scores; {advice}")
    return True


def _is_score(value: object) -> bool:
    return type(value) in (int, float) and value == value


def _parse(source: Source) -> Any:
    if not source.text.strip():
        raise source.no_items()
    try:
        return json.loads(source.text)
    except json.JSONDecodeError as error:
        problem = f"this is not valid JSON at column {error.colno} ({error.msg})"
        advice = "correct it, minding that JSON has no comments and no comma after a last entry"
        raise source.error(f"{problem}; {advice}", error.lineno) from None
    except RecursionError:
        raise source.error(f"the nesting is deeper than the limit; {_SHAPES}") from None
    except ValueError:
        raise source.error("a number has too many digits; put it in double quotes") from None


def _name(source: Source, number: int, value: object) -> str:
    """An id as text. NetworkX writes a tuple as a list."""
    parts = value if isinstance(value, list) else [value]
    if not all(isinstance(part, str | int | float) for part in parts):
        raise source.error("a name must be text or a number; correct it", number)
    name = str(tuple(value) if isinstance(value, list) else value)
    if not name.isascii() and name.encode(errors="replace").decode() != name:
        raise source.error(f"{quoted(name)} holds half a character; correct it", number)
    return name


def _entries(source: Source, data: dict[str, Any], *keys: str) -> Iterator[tuple[int, Any]]:
    """The entries under these keys, with the numbers by which messages refer to them."""
    lists = [data.get(key, []) for key in keys]
    for key, entries in zip(keys, lists, strict=True):
        if not isinstance(entries, list):
            raise source.error(f"{quoted(key)} is not a list; {_SHAPES}")
    source.unit = keys[0].removesuffix("s")
    return enumerate(chain(*lists), 1)


def _read_own(source: Source, data: dict[str, Any]) -> PreferenceGraph:
    # Comparisons under any other key would be lost without a word.
    if "pairs" not in data and [*data] != ["items"]:
        found = next((f", only {quoted(key)}" for key in data if key != "items"), "")
        raise source.error(f'there are no "pairs"{found}; {_SHAPES}')
    nodes = Nodes(source)
    for number, item in _entries(source, data, "items"):
        nodes.item(_name(source, number, item))
    for number, pair in _entries(source, data, "pairs"):
        ends = [pair.get("better"), pair.get("worse")] if isinstance(pair, dict) else pair
        if not isinstance(ends, list) or len(ends) != 2 or ends[0] is None:
            raise source.error('write a pair as ["piano", "sofa"], the better item first', number)
        items = [nodes.item(_name(source, number, end)) for end in ends if end is not None]
        nodes.prefer(items[:1], items[1:], number)
    return nodes.named_graph()


def _read_node_link(source: Source, data: dict[str, Any]) -> PreferenceGraph:
    nodes, ids = Nodes(source), []
    for number, node in _entries(source, data, "nodes"):
        given = node if isinstance(node, dict) else {"id": node}
        ids.append(_name(source, number, given.get("id", given.get("name", number - 1))))
        plain = [key for key in given if isinstance(given[key], str | int | float)]
        nodes.declare(ids[-1], {key: _name(source, number, given[key]) for key in plain}, number)
    pairs = [_ends(source, *edge) for edge in _entries(source, data, "edges", "links")]
    # D3 and the first versions of NetworkX give a node's position in the list.
    if all(type(end) is int and str(end) not in nodes for end in chain(*pairs)):
        pairs = [[ids[end] if 0 <= end < len(ids) else end for end in pair] for pair in pairs]
    for number, (better, worse) in enumerate(pairs, 1):
        nodes.pair(_name(source, number, better), _name(source, number, worse), number)
    return nodes.named_graph(must_be_declared=True)


def _ends(source: Source, number: int, edge: object) -> list[Any]:
    if isinstance(edge, list) and len(edge) == 2:
        return edge
    for tail, head in (("source", "target"), ("from", "to")):
        if isinstance(edge, dict) and tail in edge and head in edge:
            return [edge[tail], edge[head]]
    raise source.error('an edge needs a "source" and a "target"; add them', number)
