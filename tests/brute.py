"""The problem by its definition, on Python sets: the reference for every method."""

from itertools import product


def down_sets(items, pairs):
    """For each item, itself and everything worse."""
    below = {item: {item} for item in items}
    for better, worse in pairs:
        below[better].add(worse)
    for middle in items:
        for item in items:
            if middle in below[item]:
                below[item] |= below[middle]
    return below


def missed(below, bundle, weights=None):
    covered = set().union(*(below[item] for item in bundle if item in below))
    return sum((weights or {}).get(item, 1) for item in below if item not in covered)


def optimum(items, pairs, agents):
    """The least possible largest dissatisfaction. Quick up to about ten items."""
    items = list(items)
    below = down_sets(items, pairs)
    masks = [sum(1 << items.index(other) for other in below[item]) for item in items]
    states = {(0,) * agents}
    for mask in masks:
        states = {
            tuple(sorted((*state[:agent], state[agent] | mask, *state[agent + 1 :])))
            for state in states
            for agent in range(agents)
        }
    return len(items) - max(min(mask.bit_count() for mask in state) for state in states)


def allocations(items, agents):
    """Every allocation, those that leave items out included."""
    for owners in product([*agents, None], repeat=len(items)):
        yield {
            agent: [item for item, owner in zip(items, owners, strict=True) if owner == agent]
            for agent in agents
        }


def random_order(rng, size, density=None):
    """Items named i0, i1, … and random pairs among them, both shuffled."""
    items = [f"i{number}" for number in range(size)]
    rng.shuffle(items)
    density = rng.choice([0.1, 0.25, 0.5]) if density is None else density
    pairs = [
        (better, worse)
        for index, better in enumerate(items)
        for worse in items[index + 1 :]
        if rng.random() < density
    ]
    rng.shuffle(items)
    rng.shuffle(pairs)
    return items, pairs
