"""JSON: our own `{"pairs": [[better, worse]]}`, NetworkX's node-link, and people's lists."""

import json
from typing import Any

from fairposet.common.errors import nearest_hint
from fairposet.common.notices import listing, option, quoted
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.graphs.nodes import NodeCollector, undirected
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim

_OWN_KEYS = ("items", "pairs")
_GRAPH_KEYS = {*_OWN_KEYS, "nodes", "edges", "links", "arcs"}
_SHAPES = (
    'write {"items": ["lamp"], "pairs": [["piano", "sofa"]]}, or NetworkX\'s "nodes" and "edges"'
)


def read(source: Source) -> PreferenceGraph | OwnGraphs:
    data, poll = _parse(source), Poll()
    if collect(source, poll, data):
        return poll.preferences(source)
    nodes = NodeCollector(source)
    if isinstance(data, list):
        data = {"pairs": data}
    if not isinstance(data, dict):
        raise source.error(f"this JSON is a single value; {_SHAPES}")
    if data.get("directed", True) in (False, "false"):
        raise undirected(source, 'write "directed": true if each source is better')
    if "nodes" in data and ("edges" in data or "links" in data):
        _read_node_link(source, data, nodes)
    else:
        _read_own(source, data, nodes)
    return nodes.graph_of_nodes()


def collect(source: Source, poll: Poll, data: Any = None) -> bool:
    """Add the lists of JSON that maps each person to a list, or to scores by item."""
    data = _parse(source) if data is None else data
    if not isinstance(data, dict) or ("valuations" not in data and data.keys() & _GRAPH_KEYS):
        return False
    people = data.get("valuations", data)
    kinds = {*map(type, people.values())} if isinstance(people, dict) else set()
    if not kinds or kinds - {list, dict}:
        return False
    if people is not data and (others := data.keys() - {"valuations"}):
        source.notice(f"only the valuations are read, and not {listing(sorted(others))}")
    source.unit = "person"
    for number, (person, said) in enumerate(people.items(), 1):
        ranking = poll.start(source, _name(source, person, number))
        if people is not data and isinstance(said, list) and all(map(_is_score, said)):
            said = dict(enumerate(said, 1))
        if isinstance(said, list):
            for tied in said:
                names = [
                    _name(source, n, number) for n in (tied if isinstance(tied, list) else [tied])
                ]
                ranking.add(map(poll.item, filter(trim, names)))
            continue
        if faults := [
            item for item, score in said.items() if not (score is None or _is_score(score))
        ]:
            raise source.error(f"the score of {listing(faults)} is no number; correct it", number)
        sign = 1 if source.options.best == "low" else -1
        scores = {poll.item(_name(source, item, number)): said[item] for item in said}
        ranking.fill((sign * score, item) for item, score in scores.items() if score is not None)
        if not source.options.best:
            source.notice(
                f"the numbers are read as scores; give {option('best', 'low')} if they are ranks"
            )
    return True


def _is_score(value: object) -> bool:
    return type(value) in (int, float) and value == value


def _parse(source: Source) -> Any:
    if not source.text.strip():
        raise source.no_items()
    try:
        return json.loads(source.text)
    except json.JSONDecodeError as error:
        raise source.error(
            f"this is not valid JSON at column {error.colno} ({error.msg}); correct it, minding "
            "that JSON has no comments and no comma after a last entry",
            error.lineno,
        ) from None
    except RecursionError:
        raise source.error(f"the nesting is deeper than the limit; {_SHAPES}") from None
    except ValueError:
        raise source.error("a number has too many digits; put it in double quotes") from None


def _entries(source: Source, data: dict[str, Any], key: str) -> list[Any]:
    entries = data.get(key, [])
    if not isinstance(entries, list):
        raise source.error(f"{quoted(key)} is not a list; {_SHAPES}")
    return entries


def _name(source: Source, value: object, number: int) -> str:
    """An id as text. NetworkX writes a tuple as a list."""
    parts = value if isinstance(value, list) else [value]
    if not all(isinstance(part, str | int | float) for part in parts):
        raise source.error("a name must be text or a number; correct it", number)
    name = str(tuple(value) if isinstance(value, list) else value)
    if not name.isascii() and name.encode(errors="replace").decode() != name:
        raise source.error(f"{quoted(name)} holds half a character; correct it", number)
    return name


def _read_own(source: Source, data: dict[str, Any], nodes: NodeCollector) -> None:
    if "pairs" not in data:
        # Otherwise comparisons under any other key would be lost without a word.
        others = [key for key in data if key not in _OWN_KEYS]
        if others or "items" not in data:
            found = f", only {quoted(others[0])}" if others else ""
            raise source.error(f'there are no "pairs"{found}; {_SHAPES}')
    source.unit = "item"
    for number, item in enumerate(_entries(source, data, "items"), 1):
        nodes.item(_name(source, item, number))
    source.unit = "pair"
    for number, pair in enumerate(_entries(source, data, "pairs"), 1):
        ends = [pair.get("better"), pair.get("worse")] if isinstance(pair, dict) else pair
        if not isinstance(ends, list) or len(ends) != 2 or ends[0] is None:
            raise source.error('write a pair as ["piano", "sofa"], the better item first', number)
        if ends[1] is None:
            nodes.item(_name(source, ends[0], number))
        else:
            nodes.pair(_name(source, ends[0], number), _name(source, ends[1], number), number)


def _read_node_link(source: Source, data: dict[str, Any], nodes: NodeCollector) -> None:
    source.unit = "node"
    items: dict[str, int] = {}
    for number, node in enumerate(_entries(source, data, "nodes"), 1):
        attributes = node if isinstance(node, dict) else {"id": node}
        name = _name(source, attributes.get("id", attributes.get("name", number - 1)), number)
        if name in items:
            raise source.error(f"a second node has the id {quoted(name)}; change it", number)
        items[name] = nodes.item(name)
        for key, value in attributes.items():
            if isinstance(value, str | int | float):
                nodes.attribute(items[name], key, _name(source, value, number))
    source.unit = "edge"
    edges = _entries(source, data, "edges") + _entries(source, data, "links")
    pairs = [_ends(source, edge, number) for number, edge in enumerate(edges, 1)]
    ends = [end for pair in pairs for end in pair]
    if all(isinstance(end, int) for end in ends) and not any(str(end) in items for end in ends):
        # D3 and the first versions of NetworkX give a node's position in the list.
        items = {str(item): item for item in items.values()}
    for number, pair in enumerate(pairs, 1):
        names = [_name(source, end, number) for end in pair]
        for name in names:
            if name not in items:
                hint = nearest_hint(name, items)
                raise source.error(f"there is no node {quoted(name)}; add it{hint}", number)
        nodes.prefer([items[names[0]]], [items[names[1]]], number)


def _ends(source: Source, edge: object, number: int) -> tuple[object, object]:
    if isinstance(edge, list) and len(edge) == 2:
        return edge[0], edge[1]
    for tail, head in (("source", "target"), ("from", "to")):
        if isinstance(edge, dict) and tail in edge and head in edge:
            return edge[tail], edge[head]
    raise source.error('an edge needs a "source" and a "target"; add them', number)
