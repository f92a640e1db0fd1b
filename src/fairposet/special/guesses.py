"""The guesses of Theorem 10: who takes from each module, one step at a time from the top down."""

from collections.abc import Iterator
from typing import NamedTuple

from fairposet.native.arrays import Ints
from fairposet.special.partition import Partition


class Step(NamedTuple):
    """One item of a path, or a whole independent set."""

    module: int
    items: Ints
    # The bit set of modules that a taker covers from then on.
    covers: int
    # What all agents together must miss of these items, at least.
    least_missed: int
    # A bound on how many agents can gain from them.
    most_free: int


class AgentState(NamedTuple):
    """How one agent has fared in the steps so far, before any spare item is shared."""

    missed: int
    covers: int
    # The independent sets whose spare items the agent would gain from.
    links: int


class Guess(NamedTuple):
    agents: tuple[AgentState, ...]
    # For each step so far, the agents who take one item, and how many items that leaves.
    takers: tuple[tuple[int, ...], ...]
    spare: tuple[int, ...]


def list_steps(partition: Partition, agent_count: int) -> list[Step]:
    """Every step adds a coverer to what lies below it, so deep items need none."""
    below, sizes = partition.below(), partition.sizes()
    steps = []
    better_items, better_steps = [0] * len(sizes), [0] * len(sizes)
    for module, is_path in enumerate(partition.is_path):
        items, free = partition.items_of(module), agent_count - better_steps[module]
        short = agent_count - better_items[module] - 1
        if is_path:
            covers = below[module] | 1 << module
            steps += [
                Step(module, items[place : place + 1], covers, max(0, short - place), free - place)
                for place in range(min(len(items), free))
            ]
        elif free > 0:
            steps.append(Step(module, items, below[module], max(0, short) * len(items), free))
        chain = better_steps[module] + (len(items) if is_path else 1)
        for worse in range(module + 1, len(sizes)):
            if below[module] >> worse & 1:
                better_items[worse] += len(items)
                better_steps[worse] = max(better_steps[worse], chain)
    return steps


def extend(guess: Guess, step: Step) -> Iterator[Guess]:
    free = [
        index for index, agent in enumerate(guess.agents) if not agent.covers >> step.module & 1
    ]
    free.sort(key=lambda index: guess.agents[index], reverse=True)
    link, size = 1 << len(guess.takers), len(step.items)
    for takers in _choose_takers(guess, step, free):
        agents = list(guess.agents)
        # With nothing below the set, there is nothing to guess: the flow may serve anyone.
        linked = set(takers or free) if len(takers) < size else ()
        for index in free:
            missed, covers, links = agents[index]
            if index in takers:
                missed, covers = missed - 1, covers | step.covers
            agents[index] = AgentState(missed + size, covers, links | link * (index in linked))
        spare = size - len(takers) if free else 0
        yield Guess(tuple(agents), (*guess.takers, takers), (*guess.spare, spare))


def _choose_takers(guess: Guess, step: Step, free: list[int]) -> Iterator[tuple[int, ...]]:
    """The sets of free agents who might each take an item, the likeliest first."""
    alike: dict[AgentState, list[int]] = {}
    for index in free:
        alike.setdefault(guess.agents[index], []).append(index)
    if not free or not step.covers:
        yield ()
    elif len(step.items) == 1:
        yield from ((group[0],) for group in alike.values())
    else:
        groups = list(alike.values())
        for total in range(min(len(free), len(step.items)), 0, -1):
            for counts in _ways_to_draw(total, [len(group) for group in groups]):
                drawn = zip(groups, counts, strict=True)
                yield tuple(index for group, count in drawn for index in group[:count])


def _ways_to_draw(total: int, limits: list[int]) -> Iterator[tuple[int, ...]]:
    """Every list of counts within `limits` that adds up to `total`, the front-heavy ones first."""
    pending: list[tuple[int, ...]] = [()]
    while pending:
        counts = pending.pop()
        if len(counts) == len(limits):
            yield counts
            continue
        left, room_later = total - sum(counts), sum(limits[len(counts) + 1 :])
        choices = range(max(0, left - room_later), min(left, limits[len(counts)]) + 1)
        pending += [(*counts, count) for count in choices]


def lower_bound(guess: Guess, still_to_miss: int) -> int:
    """The agents' average, or what one of them misses even with every spare item it can use."""
    total = sum(agent.missed for agent in guess.agents) - sum(guess.spare) + still_to_miss
    spares = [(step, count) for step, count in enumerate(guess.spare) if count]
    return max(
        -(-total // len(guess.agents)),
        *(
            agent.missed - sum(count for step, count in spares if agent.links >> step & 1)
            for agent in guess.agents
        ),
    )
