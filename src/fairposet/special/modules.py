"""Theorem 10: few path and independent-set modules and few agents, by guess and flow.

From the top down, guess who takes each item of a path, and which agents take from each independent
set. Only agents who do not cover the module from above are considered, since the others would gain
nothing. A maximum flow then shares out the rest of the independent sets. Guesses that differ only
in the agents' names are tried once, and those that counting shows to be too poor are cut short.
"""

from bisect import bisect_left
from itertools import accumulate
from math import exp, inf, log

import numpy as np

from fairposet.model.clock import Clock
from fairposet.model.problem import NOBODY
from fairposet.native.arrays import IntGrid, Ints
from fairposet.special.flow import share_out
from fairposet.special.guesses import AgentState, Guess, Step, extend, list_steps, lower_bound
from fairposet.special.shape import Shape, require_few

_SECONDS_PER_AGENT_IN_A_GUESS = 4e-6
_SECONDS_PER_FLOW = 5e-4
_TRIAL_SECONDS = 0.4
_MOST_MODULES_ON_TRIAL = 24
# Each step of a guess copies the state of every agent.
_MOST_AGENTS = 1000
_MOST_REMEMBERED_STATES = 2_000_000


def require(shape: Shape, agent_count: int) -> None:
    require_few(shape.modules)


def allocate(shape: Shape, agent_count: int, clock: Clock) -> Ints:
    owner = _search(list_steps(shape.modules, agent_count), shape.size, agent_count, clock, inf)
    assert owner is not None
    return owner


def _search(
    steps: list[Step], size: int, agent_count: int, clock: Clock, allowance: float
) -> Ints | None:
    """The best allocation, or None once the work done counts for over `allowance` seconds."""
    still_to_miss = [*accumulate((step.least_missed for step in steps[::-1]), initial=0)][::-1]
    best, owner = size + 1, None
    seen: set[tuple[object, ...]] = set()
    stack = [iter([Guess((AgentState(0, 0, 0),) * agent_count, (), ())])]
    while stack and (best - 1) * agent_count >= still_to_miss[0]:
        clock.check()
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
        if (improved := _complete(guess, best)) is not None:
            best, shares = improved
            owner = _hand_out(guess, shares, steps, size)
    return owner


def _complete(guess: Guess, to_beat: int) -> tuple[int, IntGrid] | None:
    """The best value of a full guess and the shares that reach it, if it is an improvement."""

    def shares_for(value: int) -> IntGrid | None:
        needs = [max(0, agent.missed - value) for agent in guess.agents]
        return share_out(needs, [agent.links for agent in guess.agents], guess.spare)

    value = lower_bound(guess, 0)
    if shares_for(to_beat - 1) is None:
        return None
    value = bisect_left(range(to_beat), True, value, key=lambda v: shares_for(v) is not None)
    shares = shares_for(value)
    assert shares is not None
    return value, shares


def _hand_out(guess: Guess, shares: IntGrid, steps: list[Step], size: int) -> Ints:
    owner = np.full(size, NOBODY, np.int32)
    for step, takers, extra in zip(steps, guess.takers, shares.T, strict=True):
        holders = np.append(takers, np.repeat(np.arange(len(extra)), extra))
        owner[step.items[: len(holders)]] = holders
    return owner


def estimate_seconds(shape: Shape, agent_count: int) -> float:
    """The worst case, unless a short trial shows that counting cuts nearly all guesses short."""
    if agent_count > _MOST_AGENTS:
        return inf
    steps = list_steps(shape.modules, agent_count)
    worst = _count_guesses(steps) * agent_count * _SECONDS_PER_AGENT_IN_A_GUESS
    if worst <= _TRIAL_SECONDS or shape.modules.module_count > _MOST_MODULES_ON_TRIAL:
        return worst
    trial = _search(steps, shape.size, agent_count, shape.clock, _TRIAL_SECONDS)
    return worst if trial is None else _TRIAL_SECONDS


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
