"""Theorem 10: few path and independent-set modules and few agents, by guess and flow.

From the top down, guess who takes each item of a path, and which agents take from each independent
set. Only agents who do not cover the module from above are considered, since the others would gain
nothing. A maximum flow then shares out the rest of the independent sets. Guesses that differ only
in the agents' names are tried once, and those that counting shows to be too poor are cut short.
"""

from collections.abc import Iterator
from itertools import accumulate
from math import exp, inf, log
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import IntGrid, Ints
from fairposet.question.orders.flow import largest_flow
from fairposet.question.relation import flag_rows
from fairposet.question.rules.constraints import NOBODY
from fairposet.solver.paper.partition import Partition
from fairposet.solver.paper.shape import Shape, require_few

_SECONDS_PER_AGENT_IN_A_GUESS = 4e-6
_SECONDS_PER_FLOW = 5e-4
_TRIAL_SECONDS = 0.4
_MOST_MODULES_ON_TRIAL = 24
# Each step of a guess copies the state of every agent.
_MOST_AGENTS = 1000
_MOST_REMEMBERED_STATES = 2_000_000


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
    worst_first = sorted(range(len(guess.agents)), key=guess.agents.__getitem__, reverse=True)
    free = [index for index in worst_first if not guess.agents[index].covers >> step.module & 1]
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
    worst = max(
        agent.missed - sum(count for step, count in spares if agent.links >> step & 1)
        for agent in guess.agents
    )
    return max(worst, -(-total // len(guess.agents)))


def require(shape: Shape, agent_count: int) -> None:
    require_few(shape.modules)


def allocate(shape: Shape, agent_count: int) -> Ints:
    owner = _search(shape, agent_count, inf)
    assert owner is not None
    return owner


def _search(shape: Shape, agent_count: int, allowance: float) -> Ints | None:
    """The best allocation, or None once the work done counts for over `allowance` seconds."""
    steps = list_steps(shape.modules, agent_count)
    still_to_miss = [*accumulate((step.least_missed for step in steps[::-1]), initial=0)][::-1]
    best, owner = shape.size + 1, None
    seen: set[tuple[object, ...]] = set()
    stack = [iter([Guess((AgentState(0, 0, 0),) * agent_count, (), ())])]
    while stack and (best - 1) * agent_count >= still_to_miss[0]:
        shape.clock.check()
        allowance -= agent_count * _SECONDS_PER_AGENT_IN_A_GUESS
        if allowance < 0:
            return None
        if (guess := next(stack[-1], None)) is None:
            stack.pop()
            continue
        done = len(guess.takers)
        key = (guess.spare, *sorted(guess.agents))
        if lower_bound(guess, still_to_miss[done]) >= best or key in seen:
            continue
        if len(seen) * agent_count < _MOST_REMEMBERED_STATES:
            seen.add(key)
        if done < len(steps):
            stack.append(extend(guess, steps[done]))
            continue
        allowance -= _SECONDS_PER_FLOW
        best, owner = _complete(guess, best, steps, shape.size) or (best, owner)
    return owner


def _share_out(guess: Guess, value: int) -> IntGrid | None:
    """How many spare items of each step each agent takes, or None if the value cannot be met."""
    needs = [max(0, agent.missed - value) for agent in guess.agents]
    taken = np.zeros((len(needs), len(guess.spare)), np.int32)
    if any(needs):
        links = flag_rows([agent.links for agent in guess.agents], len(guess.spare))
        agents, steps, amounts = largest_flow(needs, links.nonzero(), guess.spare)
        taken[agents, steps] = amounts
    return taken if taken.sum() == sum(needs) else None


def _complete(guess: Guess, to_beat: int, steps: list[Step], size: int) -> tuple[int, Ints] | None:
    """The best value of a full guess and an allocation that has it, if it is an improvement."""
    if (shares := _share_out(guess, value := to_beat - 1)) is None:
        return None
    least = lower_bound(guess, 0)
    while least < value:
        if (closer := _share_out(guess, middle := (least + value) // 2)) is None:
            least = middle + 1
        else:
            value, shares = middle, closer
    owner = np.full(size, NOBODY, np.int32)
    for step, takers, extra in zip(steps, guess.takers, shares.T, strict=True):
        holders = np.append(takers, np.repeat(np.arange(len(extra)), extra))
        owner[step.items[: len(holders)]] = holders
    return value, owner


def estimate_seconds(shape: Shape, agent_count: int) -> float:
    """The worst case, unless a short trial shows that counting cuts nearly all guesses short."""
    if agent_count > _MOST_AGENTS:
        return inf
    steps = list_steps(shape.modules, agent_count)
    worst = _count_guesses(steps) * agent_count * _SECONDS_PER_AGENT_IN_A_GUESS
    if worst <= _TRIAL_SECONDS or shape.modules.module_count > _MOST_MODULES_ON_TRIAL:
        return worst
    return worst if _search(shape, agent_count, _TRIAL_SECONDS) is None else _TRIAL_SECONDS


def _count_guesses(steps: list[Step]) -> float:
    log_count, kinds = 0.0, 1
    for step in steps:
        # Agents who have fared alike so far are one kind, and only takers per kind are guessed.
        free_kinds = min(kinds, step.most_free)
        if step.covers and len(step.items) == 1:
            log_count += log(free_kinds)
            kinds += 1
        elif step.covers:
            log_count += free_kinds * log(min(step.most_free / free_kinds, len(step.items)) + 1)
            kinds *= 2
    return len(steps) + exp(min(log_count, 100))
