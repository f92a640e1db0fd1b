"""The one scorer. It sees the whole order and an allocation, and nothing of any solver."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from fairposet.common.errors import InputError, is_collection
from fairposet.common.figures import Figure
from fairposet.common.notices import quoted
from fairposet.native.arrays import Ints, Longs
from fairposet.native.bits import WORD_BITS, WORD_SHIFT, count_bits, lowest_bit
from fairposet.native.compiled import compiled, helper
from fairposet.question.orders.dag import Dag
from fairposet.question.orders.dominance import FEW_POINTS, Points, mark_candidates, next_better
from fairposet.question.orders.order import ArcOrder, Order
from fairposet.question.problem import Objective, Problem
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.rules.rule import Division

Namer = Callable[[Hashable], str]


def score_order(order: Order, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """The weight that each agent misses, exactly. Along arcs it takes O((n + m) · k / 32) steps."""
    if isinstance(order, ArcOrder):
        network = order.network
        held, worth = network.on_nodes(owner, NOBODY), network.on_nodes(weights, 0)
        covered = _covered_along_arcs(network.dag, held, agent_count, worth)
    else:
        covered = _covered_among_points(order.points, owner, agent_count, weights)
    return np.asarray(weights.sum() - covered)


class _Word(NamedTuple):
    """A pass for `width` agents from `first` on. It leaves `coverers` and `is_reached` clear."""

    first: int
    width: int
    weights: Longs
    # For each node, a bit for each of these agents who covers it; and a bit for each such node.
    coverers: Longs
    is_reached: Longs
    # For each agent. The last cell is for all the agents of this pass.
    covered: Longs


@helper
def _credit(covered: Longs, first: int, width: int, bits: int, weight: int) -> None:
    # Visit whichever are fewer: the agents who cover the node, or those who do not.
    everyone = (1 << width) - 1
    if bits == everyone or 2 * count_bits(bits) > width:
        covered[-1] += weight
        bits, weight = everyone ^ bits, -weight
    while bits:
        covered[first + lowest_bit(bits)] += weight
        bits &= bits - 1


@helper
def _push_through_all(dag: Dag, word: _Word) -> int:
    """Returns how many nodes are covered."""
    coverers, count = word.coverers, 0
    for node in range(len(coverers)):
        bits = int(coverers[node])
        if not bits:
            continue
        coverers[node] = 0
        count += 1
        for index in range(dag.child_start[node], dag.child_start[node + 1]):
            coverers[dag.children[index]] |= bits
        _credit(word.covered, word.first, word.width, bits, int(word.weights[node]))
    for block in range(len(word.is_reached)):
        word.is_reached[block] = 0
    return count


@helper
def _push_through_reached(dag: Dag, word: _Word) -> int:
    """Push the bits down from the covered nodes alone, and return how many those are."""
    coverers, is_reached, count = word.coverers, word.is_reached, 0
    for block in range(len(is_reached)):
        while is_reached[block]:
            node = (block << WORD_SHIFT) + lowest_bit(int(is_reached[block]))
            is_reached[block] &= is_reached[block] - 1
            bits, coverers[node] = int(coverers[node]), 0
            count += 1
            for index in range(dag.child_start[node], dag.child_start[node + 1]):
                child = int(dag.children[index])
                coverers[child] |= bits
                is_reached[child >> WORD_SHIFT] |= 1 << (child % WORD_BITS)
            _credit(word.covered, word.first, word.width, bits, int(word.weights[node]))
    return count


@compiled
def _covered_along_arcs(dag: Dag, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """Push one bit per agent down the arcs, a word of agents at a time."""
    size = len(owner)
    covered, coverers = np.zeros(agent_count + 1, np.int64), np.zeros(size, np.int64)
    is_reached = np.zeros((size >> WORD_SHIFT) + 1, np.int64)
    # For each later word of agents, a linked list of the nodes that they hold.
    first_held = np.full((agent_count >> WORD_SHIFT) + 1, -1, np.int32)
    next_held = np.empty(size, np.int32)
    for node in range(size):
        if owner[node] >= WORD_BITS:
            next_held[node] = first_held[owner[node] >> WORD_SHIFT]
            first_held[owner[node] >> WORD_SHIFT] = node
        elif owner[node] != NOBODY:
            coverers[node] = 1 << int(owner[node])
    count = size
    for first in range(0, agent_count, WORD_BITS):
        node = int(first_held[first >> WORD_SHIFT])
        while node >= 0:
            coverers[node] = 1 << (int(owner[node]) - first)
            is_reached[node >> WORD_SHIFT] |= 1 << (node % WORD_BITS)
            node = int(next_held[node])
        width = min(WORD_BITS, agent_count - first)
        word = _Word(first, width, weights, coverers, is_reached, covered)
        covered[-1] = 0
        # Each word tends to cover about as much as the one before.
        is_dense = 4 * count >= size
        count = _push_through_all(dag, word) if is_dense else _push_through_reached(dag, word)
        for agent in range(first, first + width):
            covered[agent] += covered[-1]
    return covered[:-1]


@compiled(small=FEW_POINTS)
def _covered_among_points(points: Points, owner: Ints, agent_count: int, weights: Longs) -> Longs:
    """For each point, look through its betters until every agent who could cover it is found."""
    start = points.start
    covered = np.zeros(agent_count, np.int64)
    last_covered = np.full(agent_count, -1, np.int32)
    # The distinct agents who hold a point's items, kept in those items' places.
    holders = np.empty(len(owner), np.int32)
    holder_count = np.zeros(len(points.ranks), np.int32)
    last_held = np.full(agent_count, -1, np.int32)
    candidates = np.empty(points.at_least.shape[1], np.int64)
    holders_so_far = 0
    for point in range(len(holder_count)):
        total = 0
        for item in range(start[point], start[point + 1]):
            total += weights[item]
        words = mark_candidates(points, point, candidates)
        found, better = 0, next_better(points.ranks, point, candidates, words, 0)
        while better >= 0 and found < holders_so_far:
            for index in range(start[better], start[better] + holder_count[better]):
                if last_covered[holders[index]] != point:
                    last_covered[holders[index]] = point
                    covered[holders[index]] += total
                    found += 1
            better = next_better(points.ranks, point, candidates, words, better)
        for item in range(start[point], start[point + 1]):
            agent = owner[item]
            if agent == NOBODY or last_covered[agent] == point:
                continue
            covered[agent] += weights[item]
            if last_held[agent] != point:
                holders_so_far += last_held[agent] < 0
                last_held[agent], holders[start[point] + holder_count[point]] = point, agent
                holder_count[point] += 1
    return covered


@dataclass(frozen=True)
class Evaluation:
    """The score of an allocation: the objective's value and each agent's dissatisfaction."""

    value: Figure
    dissatisfaction: dict[Hashable, Figure]


def score(problem: Problem, owner: Ints) -> Longs:
    """Each agent's dissatisfaction in whole units, where `owner[v]` holds item v."""
    if problem.order is not None:
        return score_order(problem.order, owner, problem.agent_count, problem.weights)
    missed = np.empty(problem.agent_count, np.int64)
    stock, by_seat = problem.stock, owner.argsort(kind="stable")
    ends = owner[by_seat].searchsorted(np.arange(len(missed) + 1)).tolist()
    for agent, person in enumerate(problem.person.tolist()):
        relation = problem.own[person]
        if (ranks := relation.ranks) is not None:
            held = stock.column[by_seat[ends[agent] : ends[agent + 1]]]
            lacks = ranks >= max(ranks[held].tolist(), default=-(2**31)) + stock.either
            lacks[held] = False
            missed[agent] = stock.thing_weights @ lacks
        else:
            order, items = relation.view
            alone = np.where(owner[items] == agent, 0, NOBODY).astype(np.int32)
            missed[agent] = score_order(order, alone, 1, relation.weights[items])[0]
    return missed


def objective_value(objective: Objective, missed: Longs) -> int:
    return int(missed.sum() if objective == "sum" else missed[missed.argmax()])


def outcome(objective: Objective, missed: Longs) -> list[int]:
    """A list that compares as the objective does."""
    if objective == "leximin":
        return sorted(missed.tolist(), reverse=True)
    return [objective_value(objective, missed)]


def evaluation(problem: Problem, owner: Ints) -> Evaluation:
    missed = score(problem, owner)
    value = problem.unit.figure(objective_value(problem.objective, missed))
    return Evaluation(value, dissatisfactions(problem, missed))


def dissatisfactions(problem: Problem, missed: Longs) -> dict[Hashable, Figure]:
    """Each person's figure, which is that of their worst seat."""
    worst = missed[: len(problem.people)].copy()
    if problem.has_shares:
        np.maximum.at(worst, problem.person, missed)
    return dict(zip(problem.people, map(problem.unit.figure, worst.tolist()), strict=True))


def owner_array(
    problem: Problem,
    allocation: Mapping[Hashable, Iterable[Hashable]],
    bundles: Mapping[Hashable, Sequence[Sequence[Hashable]]] | None = None,
) -> Ints:
    """The seat that holds each item. An unknown item, or one given twice, is an error.

    `bundles` splits the items of people with several shares, which otherwise sit in the first seat.
    """
    owner, several = np.full(problem.size, NOBODY, np.int32), defaultdict[int, list[int]](list)
    for agent, person in enumerate(problem.people):
        bundle = allocation.get(person, ())
        place = f"the bundle of {quoted(person)}"
        if not is_collection(bundle):
            raise InputError(f"{place} must be a list of items, not {quoted(bundle)}")
        for item in bundle:
            item_id = problem.names.require(item, place)
            if item_id in problem.stock.places:
                several[item_id].append(agent)
                continue
            if owner[item_id] != NOBODY:
                both = f"to {quoted(problem.people[owner[item_id]])} and to {quoted(person)}"
                raise InputError(f"{quoted(item)} is given twice, {both}; an item has one owner")
            owner[item_id] = agent
    for item_id, agents in several.items():
        name, places = quoted(problem.names[item_id]), in_places(problem, item_id, agents)
        if len(set(agents)) < len(agents):
            twice = quoted(problem.people[Counter(agents).most_common(1)[0][0]])
            raise InputError(f"{twice} is given {name} twice; a person has one place in it at most")
        if len(places) < len(agents):
            raise InputError(
                f"{name} is given to {len(agents):,} people, but has {len(places):,} places"
            )
        owner[list(places)] = list(places.values())
    for agent, person in enumerate(problem.people):
        if bundles and person in bundles:
            _spread_over_seats(problem, owner, agent, bundles[person])
    return owner


def in_places(problem: Problem, item: int, seats: list[int]) -> dict[int, int]:
    """A place of the thing for each of the seats, while there are any. Promises are kept."""
    places, promised_to = problem.stock.places_of(item), problem.constraints.promised_to
    person, last = problem.person, len(problem.people)
    waiting = sorted(seats, key=lambda seat: person[seat] if seat >= 0 else last)
    by_person = {int(person[seat]): seat for seat in waiting if seat >= 0}
    taken = {at: by_person[promised_to[at]] for at in places if promised_to[at] in by_person}
    served = set(taken.values())
    free = (at for at in places if at not in taken)
    return taken | dict(zip(free, (seat for seat in waiting if seat not in served), strict=False))


def as_listed(listed: Problem, drawn: Problem, owner: Ints) -> Ints:
    """An allocation of the drawn problem in the seats and ids of the listed one."""
    seated = np.array([*map(listed.roster.ids.__getitem__, drawn.people), NOBODY], np.int32)
    if listed.has_shares:
        people, seated = seated[drawn.person], np.full(listed.agent_count + 1, NOBODY, np.int32)
        seated[people.argsort(kind="stable")] = listed.person.argsort(kind="stable")
    owner = seated.take(owner)
    if drawn.stock is listed.stock and not drawn.stock.extra:
        return owner
    ids = np.array([listed.names.ids[name] for name in drawn.names.of(range(drawn.size))], np.intp)
    moved = np.full(listed.size, NOBODY, np.int32)
    moved[ids] = owner
    for last, places in drawn.stock.places.items():
        seats = [seat for seat in owner[places].tolist() if seat != NOBODY]
        taken = in_places(listed, int(ids[last]), seats)
        moved[ids[last]] = NOBODY
        moved[list(taken)] = list(taken.values())
    return moved


def _spread_over_seats(
    problem: Problem, owner: Ints, person: int, bundles: Sequence[Sequence[Hashable]]
) -> None:
    names, place = problem.names, f"the bundles of {quoted(problem.people[person])}"
    seats = np.flatnonzero(problem.person == person).tolist()
    held = np.flatnonzero(owner == person).tolist()
    theirs = {names.find(names[item]): item for item in held}
    split = [[theirs.get(names.require(one, place), -1) for one in each] for each in bundles]
    if len(split) != len(seats) or sorted(chain.from_iterable(split)) != held:
        raise InputError(f"{place} must be one for each share, and hold just that person's items")
    for seat, items in zip(seats, split, strict=True):
        owner[items] = seat


def broken_rules(problem: Problem, owner: Ints, person: Namer, item: Namer) -> list[str]:
    """One sentence for each rule that the allocation breaks."""
    return list(_violations(problem, owner, person, item))


def obeys(problem: Problem, owner: Ints) -> bool:
    """Whether the allocation meets the rules, by their own definitions and not their arrays."""
    return not any(_violations(problem, owner, str, str))


def _violations(problem: Problem, owner: Ints, person: Namer, item: Namer) -> Iterator[str]:
    if not problem.conditions:
        return
    holder, people, names = problem.holders(owner), problem.people, problem.names
    sizes = bundle_sizes(holder, len(people))
    division = Division(holder, sizes, lambda at: person(people[at]), lambda at: item(names[at]))
    for rule in problem.conditions:
        yield from rule.violations(division)
