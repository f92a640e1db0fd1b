"""An edge list as NetworkX writes one: two nodes to a line, and perhaps their edge's data."""

import re

from fairposet.common.notices import quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.comparisons import Collector
from fairposet.reading.source import Source

_DATA = re.compile(r"[\s,;]\{(?:\}|['\"])")
_WEIGHT = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_TUPLES = re.compile(r"(\([^()]*\)) (\([^()]*\))")


def read(source: Source) -> PreferenceGraph:
    collector = Collector(source)
    for number, raw in enumerate(source.text.split("\n"), 1):
        check_abandoned()
        line = raw.strip()
        if not line or line.startswith(("#", "% ")):
            continue
        data = _DATA.search(line) if line.endswith("}") else None
        nodes = line[: data.start()] if data else line
        mark = source.options.separator or (data and data[0][0]) or ("\t" if "\t" in line else " ")
        tuples = _TUPLES.fullmatch(nodes)
        fields = list(tuples.groups()) if tuples else nodes.split(None if mark == " " else mark)
        names = [name for field in fields if (name := field.strip())]
        has_more = len(names) > 2 and (data or not all(map(_WEIGHT.fullmatch, names[2:])))
        if has_more or not names:
            advice = "if names hold spaces, write the list with a tab between them"
            raise source.error(f"{quoted(line)} is not two nodes; {advice}", number)
        better, *worse = map(collector.item, names[:2])
        collector.prefer([better], worse, number)
    return collector.graph()
