"""What the graph formats share: how nodes are named, and the faults that all can have."""

from fairposet.common.notices import option, quoted
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.comparisons import Collector
from fairposet.reading.errors import ReadError
from fairposet.reading.limits import MAX_NESTING
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct

_USUAL_NAME_ATTRIBUTES = ("label", "name")


class NodeCollector(Collector):
    """A node is named by its id, unless --name picks one of its attributes."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._wanted = source.options.name and source.options.name.casefold()
        self._names: dict[int, str] = {}
        self._offered: str | None = None

    def attribute(self, item: int, key: str, value: str) -> None:
        if key.casefold() == self._wanted:
            self._names[item] = value
        elif (
            key in _USUAL_NAME_ATTRIBUTES
            and value.strip() not in ("", "\\N")
            and not value.isdecimal()
        ):
            self._offered = key

    def is_new(self, name: str) -> bool:
        return name not in self._numbers

    def graph_of_nodes(self) -> PreferenceGraph:
        source, ids = self._source, list(map(str, self._numbers))
        if self._wanted is None:
            if self._offered and all(
                node.replace("::n", "").lstrip("n").isdecimal() for node in ids
            ):
                source.notice(
                    f"items are named by their node ids; {option('name')} {self._offered} names "
                    "them by that attribute"
                )
            return self.graph(ids)
        if ids and not self._names:
            raise source.error(
                f"no node has the attribute {quoted(source.options.name)}; leave out "
                f"{option('name')}"
            )
        names = [self._names.get(item) or node for item, node in enumerate(ids)]
        return self.graph(made_distinct(source, names, exact=True))


def undirected(source: Source, remedy: str, line: int | None = None) -> ReadError:
    return source.error(
        f"the graph is undirected, so it does not say which item is better; {remedy}", line
    )


def second_graph(source: Source, line: int) -> ReadError:
    return source.error("a second graph starts here; keep one graph in a file", line)


def require_shallow(source: Source, depth: int, line: int) -> None:
    if depth > MAX_NESTING:
        raise source.error(
            f"the nesting is deeper than {MAX_NESTING} levels, which is the limit; flatten it", line
        )
