"""Whether the rules can all be met, and if not, a smallest set of them that clash."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from fairposet.dealing.deal import Barred, barred_agents, bundle_sizes, deal, meets_minimum
from fairposet.model.clock import Clock
from fairposet.model.problem import Problem
from fairposet.model.record import Rules
from fairposet.native.arrays import Ints


def find_conflict(problem: Problem, clock: Clock) -> Rules | None:
    """If the clock expires among the many ways to starve a group, the smallest found so far."""
    if not (len(problem.give) or problem.min_items):
        return None
    if problem.min_items * problem.agent_count > problem.size:
        return Rules(min_items=problem.min_items)
    if (pair := _clashing_pair(problem)) is not None:
        return pair
    clashes = list(_overfull_bundles(problem))
    if problem.min_items:
        dealt = deal(problem, problem.promised_to, problem.min_items)
        if not meets_minimum(problem, dealt):
            clashes.append(_starved_group(problem, dealt, clock))
    return min(clashes, key=lambda rules: len(rules.as_flags()), default=None)


def _clashing_pair(problem: Problem) -> Rules | None:
    rules = problem.rules
    if rules.max_items is not None and problem.min_items > rules.max_items:
        return Rules(max_items=rules.max_items, min_items=rules.min_items)
    forbidden = set(rules.forbid)
    first_claim: dict[int, int] = {}
    for index, (pair, item) in enumerate(zip(rules.give, problem.give[:, 1].tolist(), strict=True)):
        if pair in forbidden:
            return Rules(give=(pair,), forbid=(pair,))
        if first_claim.setdefault(item, index) != index:
            return Rules(give=(rules.give[first_claim[item]], pair))
    return None


def _overfull_bundles(problem: Problem) -> Iterator[Rules]:
    for agent, count in Counter(agent for agent, _ in problem.rules.give).most_common(1):
        if count > problem.max_items:
            promises = tuple(pair for pair in problem.rules.give if pair[0] == agent)
            yield Rules(give=promises[: problem.max_items + 1], max_items=problem.max_items)


def _starved_group(problem: Problem, dealt: Ints, clock: Clock) -> Rules:
    """The fewest rules that leave some group of agents too few items for --min-items.

    By Hall's theorem there is such a group. An item is kept from it by one promise to an outsider,
    or by being forbidden to each member.
    """
    barred = barred_agents(problem)
    promises = {item: agent for agent, item in problem.give.tolist()}
    named = sorted({*promises.values(), *problem.forbid[:, 0].tolist()})
    # Adding an agent whom no rule names only helps a group that is starved by promises alone.
    unnamed = frozenset(range(problem.agent_count)).difference(named)
    best = _rules_that_starve(problem, _stuck_agents(problem, dealt, barred), promises, barred)
    assert best is not None
    for count in range(len(named) + 1):
        for members in map(frozenset, combinations(named, count)):
            if clock.expired():
                return best
            for group in dict.fromkeys((members, members | unnamed)):
                rules = _rules_that_starve(problem, group, promises, barred)
                if rules is not None and len(rules.as_flags()) < len(best.as_flags()):
                    best = rules
    return best


def _stuck_agents(problem: Problem, dealt: Ints, barred: dict[int, Barred]) -> frozenset[int]:
    """The agents short of items in the best deal, and all whose items they could take."""
    sizes = bundle_sizes(dealt, problem.agent_count)
    group = set(np.flatnonzero(sizes < problem.min_items).tolist())
    promised = set(problem.give[:, 1].tolist())
    holdings = {
        (holder, barred.get(item, frozenset()))
        for item, holder in enumerate(dealt.tolist())
        if holder >= 0 and item not in promised
    }
    while joining := {holder for holder, refusers in holdings if not group <= refusers} - group:
        group |= joining
    return frozenset(group)


def _rules_that_starve(
    problem: Problem, group: frozenset[int], promises: dict[int, int], barred: dict[int, Barred]
) -> Rules | None:
    to_remove = problem.size - problem.min_items * len(group) + 1
    given = [item for item, agent in promises.items() if agent not in group][:to_remove]
    refused = [item for item in barred if group <= barred[item] and item not in promises]
    refused = refused[: to_remove - len(given)]
    if len(given) + len(refused) < to_remove:
        return None
    people, names = problem.agents, problem.names
    return Rules(
        min_items=problem.min_items,
        give=tuple((people[promises[item]], names[item]) for item in given),
        forbid=tuple((people[agent], names[item]) for item in refused for agent in sorted(group)),
    )
