"""Random orders with ties and tiers, each written down in every form that the model takes."""

import numpy as np

from fairposet import PreferenceGraph
from fairposet.question.orders.graph import graph_from_ranks
from fairposet.reading.ties import tied_graph
from tests import brute


def random_classes(rng, count, widths):
    """Classes of tied items, best first, and lines that put some classes above some later ones."""
    numbers = list(range(count * max(widths)))
    rng.shuffle(numbers)
    classes = [[f"i{numbers.pop()}" for _ in range(rng.choice(widths))] for _ in range(count)]
    lines = []
    for _ in range(rng.randint(0, 2 * count) if count > 1 else 0):
        cut, most = rng.randint(1, count - 1), rng.choice([1, 1, 3, count])
        betters = rng.sample(range(cut), min(cut, rng.randint(1, most)))
        lines.append(
            (betters, rng.sample(range(cut, count), min(count - cut, rng.randint(1, most))))
        )
    return classes, lines


def down_sets(classes, lines):
    pairs = [(a, b) for betters, worses in lines for a in betters for b in worses]
    below = brute.down_sets(range(len(classes)), pairs)
    return {
        item: {item}.union(*(classes[other] for other in below[index] - {index}))
        for index, items in enumerate(classes)
        for item in items
    }


def items_of(classes):
    return [item for items in classes for item in items]


def shuffled(rng, things):
    return rng.sample(list(things), len(things))


def as_pairs(rng, classes, lines):
    pairs = [
        (a, b)
        for betters, worses in lines
        for one in betters
        for other in worses
        for a in classes[one]
        for b in classes[other]
    ]
    return PreferenceGraph(shuffled(rng, pairs + pairs[:3]), shuffled(rng, items_of(classes)))


def as_every_pair(rng, classes, lines):
    below = down_sets(classes, lines)
    pairs = [(a, b) for a in below for b in sorted(below[a]) if a != b]
    return PreferenceGraph(shuffled(rng, pairs), shuffled(rng, below))


def as_ties_and_tiers(rng, classes, lines):
    labels = shuffled(rng, items_of(classes))
    number = {label: index for index, label in enumerate(labels)}
    arcs = []
    for hub, (betters, worses) in enumerate(shuffled(rng, lines), 1):
        betters, worses = ([number[rng.choice(classes[c])] for c in s] for s in (betters, worses))
        if rng.random() < 0.7:
            arcs += [(item, -hub) for item in betters] + [(-hub, item) for item in worses]
        else:
            arcs += [(a, b) for a in betters for b in worses]
    # Hubs are numbered with no gap.
    hubs = sorted({head for _, head in arcs if head < 0}, reverse=True)
    new = {hub: -index for index, hub in enumerate(hubs, 1)}
    arcs = [(new.get(a, a), new.get(b, b)) for a, b in arcs]
    ties = [(number[items[0]], number[item]) for items in classes for item in items[1:]]
    tails, heads = np.array(arcs, np.int32).reshape(-1, 2).T
    return tied_graph(labels, tails, heads, tuple(np.array(ties, np.int32).reshape(-1, 2).T))


def as_ranks(rng, classes, lines):
    """One criterion for each class: whether a row is in that class or better."""
    below = down_sets(classes, lines)
    labels = shuffled(rng, below)
    columns = [set(items) for items in shuffled(rng, classes)]
    ranks = [[bool(below[label] & column) for column in columns] for label in labels]
    return graph_from_ranks(labels, np.array(ranks, np.int32))


FORMS = [as_pairs, as_every_pair, as_ties_and_tiers, as_ranks]
