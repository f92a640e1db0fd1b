"""Theorem 10: few path and independent-set modules and few agents, by guess and flow.

From the top down, guess who takes each item of a path, and which agents take from each independent
set. Only agents who do not cover the module from above are considered, since the others would gain
nothing. A maximum flow then shares out the rest of the independent sets. Guesses that differ only
in the agents' names are tried once, and those that counting shows to be too poor are cut short.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, product
from math import exp, log
from typing import NamedTuple

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import IntGrid, Ints
from fairposet.special.flow import share_out
from fairposet.special.partition import Partition
from fairposet.special.shape import Shape, require_few

_SECONDS_PER_AGENT_IN_A_GUESS = 1e-6
_MOST_REMEMBERED_AGENTS = 2_000_000


class _Step(NamedTuple):
    """One item of a path, or a whole independent set."""

    module: int
    items: Ints
    # The bit set of modules that a taker covers from then on.
    covers: int
    # What all agents together must miss of these items, at least.
    least_missed: int
    # A bound on how many agents can gain from them.
    most_free: int


class _Agent(NamedTuple):
    missed: int
    covers: int
    # The independent sets whose spare items the agent would gain from.
    links: int


class _Guess(NamedTuple):
    agents: tuple[_Agent, ...]
    # For each step so far, the agents who take one item, and how many items that leaves.
    takers: tuple[tuple[int, ...], ...]
    spare: tuple[int, ...]


def require(shape: Shape, agent_count: int) -> None:
    require_few(shape.modules)


def allocate(shape: Shape, agent_count: int, clock: Clock) -> Ints:
    steps = _list_steps(shape.modules, agent_count)
    still_to_miss = [*accumulate((step.least_missed for step in steps[::-1]), initial=0)][::-1]
    best, owner = shape.size + 1, np.full(shape.size, NOBODY, np.int32)
    seen: set[tuple[object, ...]] = set()
    stack = [iter([_Guess((_Agent(0, 0, 0),) * agent_count, (), ())])]
    while stack and (best - 1) * agent_count >= still_to_miss[0]:
        clock.check()
        if (guess := next(stack[-1], None)) is None:
            stack.pop()
            continue
        done = len(guess.takers)
        key = (guess.spare, *sorted(guess.agents))
        if _lower_bound(guess, still_to_miss[done]) >= best or key in seen:
            continue
        if len(seen) * agent_count < _MOST_REMEMBERED_AGENTS:
            seen.add(key)
        if done < len(steps):
            stack.append(_extend(guess, steps[done], clock))
        elif (improved := _complete(guess, best)) is not None:
            best, shares = improved
            owner = _hand_out(guess, shares, steps, shape.size)
    return owner


def _list_steps(partition: Partition, agent_count: int) -> list[_Step]:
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
                _Step(module, items[place : place + 1], covers, max(0, short - place), free - place)
                for place in range(min(len(items), free))
            ]
        elif free > 0:
            steps.append(_Step(module, items, below[module], max(0, short) * len(items), free))
        chain = better_steps[module] + (len(items) if is_path else 1)
        for worse in range(module + 1, len(sizes)):
            if below[module] >> worse & 1:
                better_items[worse] += len(items)
                better_steps[worse] = max(better_steps[worse], chain)
    return steps


def _extend(guess: _Guess, step: _Step, clock: Clock) -> Iterator[_Guess]:
    free = [
        index for index, agent in enumerate(guess.agents) if not agent.covers >> step.module & 1
    ]
    free.sort(key=lambda index: guess.agents[index], reverse=True)
    link, size = 1 << len(guess.takers), len(step.items)
    for takers in _choose_takers(guess, step, free, clock):
        agents = list(guess.agents)
        # With nothing below the set, there is nothing to guess: the flow may serve anyone.
        linked = (takers or free) if len(takers) < size else ()
        for index in free:
            missed, covers, links = agents[index]
            if index in takers:
                missed, covers = missed - 1, covers | step.covers
            agents[index] = _Agent(missed + size, covers, links | link * (index in linked))
        spare = size - len(takers) if free else 0
        yield _Guess(tuple(agents), (*guess.takers, takers), (*guess.spare, spare))


def _choose_takers(
    guess: _Guess, step: _Step, free: list[int], clock: Clock
) -> Iterator[tuple[int, ...]]:
    """The sets of free agents who might each take an item, the likeliest first."""
    alike: dict[_Agent, list[int]] = {}
    for index in free:
        alike.setdefault(guess.agents[index], []).append(index)
    if not free or not step.covers:
        yield ()
    elif len(step.items) == 1:
        yield from ((group[0],) for group in alike.values())
    else:
        most = [min(len(group), len(step.items)) for group in alike.values()]
        for counts in product(*(range(count, -1, -1) for count in most)):
            clock.check()
            if 0 < sum(counts) <= len(step.items):
                chosen = zip(alike.values(), counts, strict=True)
                yield tuple(index for group, count in chosen for index in group[:count])


def _lower_bound(guess: _Guess, still_to_miss: int) -> int:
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


def _complete(guess: _Guess, to_beat: int) -> tuple[int, IntGrid] | None:
    """The best value of a full guess and the shares that reach it, if it is an improvement."""

    def shares_for(value: int) -> IntGrid | None:
        needs = [max(0, agent.missed - value) for agent in guess.agents]
        return share_out(needs, [agent.links for agent in guess.agents], guess.spare)

    value = _lower_bound(guess, 0)
    if shares_for(to_beat - 1) is None:
        return None
    value = bisect_left(range(to_beat), True, value, key=lambda v: shares_for(v) is not None)
    shares = shares_for(value)
    assert shares is not None
    return value, shares


def _hand_out(guess: _Guess, shares: IntGrid, steps: list[_Step], size: int) -> Ints:
    owner = np.full(size, NOBODY, np.int32)
    for step, takers, extra in zip(steps, guess.takers, shares.T, strict=True):
        holders = np.append(takers, np.repeat(np.arange(len(extra)), extra))
        owner[step.items[: len(holders)]] = holders
    return owner


def estimate_seconds(shape: Shape, agent_count: int) -> float:
    """The time for every guess, were none cut short."""
    log_guesses, kinds = 0.0, 1
    for step in _list_steps(shape.modules, agent_count):
        # Agents who have fared alike so far are one kind, and only takers per kind are guessed.
        free_kinds = min(kinds, step.most_free)
        if step.covers and len(step.items) == 1:
            log_guesses += log(free_kinds)
            kinds += 1
        elif step.covers:
            most_takers = min(step.most_free / free_kinds, len(step.items))
            log_guesses += free_kinds * log(most_takers + 1)
            kinds *= 2
    return exp(min(log_guesses, 100)) * agent_count * _SECONDS_PER_AGENT_IN_A_GUESS
