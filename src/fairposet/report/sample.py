"""The first items with their order, so that a misreading shows before anything is divided."""

from itertools import islice

import numpy as np

from fairposet.common.words import counted, item_name, person_name
from fairposet.native.arrays import Flags
from fairposet.question.orders.editing import tiers_of
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Preferences

_NAMED_ALONE = 5
_MOST_CHAINS, _LONGEST_CHAIN = 8, 12


def sample_lines(preferences: Preferences, most: int = 4, length: int = 4) -> list[str]:
    """Chains such as `piano > sofa > …`: one for each of the first people, or the first few."""
    own = preferences.own
    if not own and preferences.common is not None:
        return _chains(preferences.common, min(most, _MOST_CHAINS), min(length, _LONGEST_CHAIN))
    lines = [
        f"{person_name(person)}: {_own_line(graph, length)}"
        for person, graph in islice(own.items(), most)
    ]
    rest = len(own) - len(lines)
    return [*lines, f"and {counted(rest, 'more person', 'more people')}"] if rest else lines


def _own_line(graph: PreferenceGraph, length: int) -> str:
    if not (tiers := tiers_of(graph)):
        return "".join(_chains(graph, 1, min(length, _LONGEST_CHAIN))[:1])
    shown = [
        " = ".join(map(item_name, tier[:length])) + " = …" * (len(tier) > length)
        for tier in tiers[:length]
    ]
    return " > ".join(shown + ["…"] * (len(tiers) > length))


def _chains(graph: PreferenceGraph, most: int, length: int) -> list[str]:
    """Each item of a chain takes a pass over the order, and no pairs are listed."""
    order, names = graph._order, graph._names

    def related(item: int, is_below: bool) -> Flags:
        alone = np.array([item], np.int32)
        flags = order.covered_by(alone) if is_below else order.covering(alone)
        flags[item] = False
        return flags

    lines: list[str] = []
    alone: list[int] = []
    unshown = np.ones(len(graph), np.bool_)
    while unshown.any() and len(lines) < most and len(alone) < _NAMED_ALONE:
        item = int(unshown.argmax())
        # Ids are topological, so the last better item and the first worse one are neighbours.
        chain = [*np.flatnonzero(related(item, False))[-1:].tolist(), item]
        while (below := related(chain[-1], True)).any() and len(chain) < length:
            chain.append(int(below.argmax()))
        unshown[chain] = False
        if len(chain) == 1:
            alone.append(item)
        elif below.any():
            lines.append(" > ".join([*map(item_name, names.of(chain)), "…"]))
            unshown &= ~below
        else:
            lines.append(" > ".join(map(item_name, names.of(chain))))
    if alone:
        lines.append(f"Compared with nothing: {', '.join(map(item_name, names.of(alone)))}")
    return [*lines, "…"] if unshown.any() else lines
