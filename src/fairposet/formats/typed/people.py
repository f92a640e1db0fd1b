"""Lines such as `Ann: piano > sofa`."""

import re

from fairposet.formats.rankings.consensus import Poll
from fairposet.formats.source import Source
from fairposet.formats.typed.lines import _parse


def collect(source: Source, poll: Poll) -> bool:
    lines = [(n, line) for n, line in enumerate(source.text.split("\n"), 1) if line.strip()]
    found = [re.fullmatch(r'\s*"?([^:]+?)"?: (.*>.*)', line) for _, line in lines]
    if not found or not all(found):
        return False
    for (number, _), match in zip(lines, filter(None, found), strict=True):
        ranking = poll.start(source, match[1])
        for group in _parse(source, match[2], number)[0]:
            ranking.add(map(poll.item, group), number)
    return True
