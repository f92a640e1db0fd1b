"""The aims by their definitions, on Python sets. Bundles are by seat, as in tests/cases.py."""

from fractions import Fraction
from itertools import permutations

from tests import cases


def rank_score(below, bundle):
    return sum(len(below.get(item, ())) for item in bundle)


def prefers(below, item, other):
    return item in below and item != other and (other not in below or other in below[item])


def is_anyone_beaten(below, bundles):
    return any(
        mine != theirs and all(map(prefers, [below] * len(mine), chosen, mine))
        for mine, theirs in permutations(bundles, 2)
        for chosen in permutations(theirs, len(mine))
    )


def has_wanted_swap(own, allocation, rules=()):
    def swapped(one, other):
        trade = {one: other, other: one}
        return {who: [trade.get(item, item) for item in held] for who, held in allocation.items()}

    return any(
        prefers(own[person], gets, gives)
        and prefers(own[other], gives, gets)
        and cases.obeys(swapped(gives, gets), rules)
        for person, other in permutations(own, 2)
        for gives in allocation[person]
        for gets in allocation[other]
    )


def is_ranking(below):
    return all(a in below[b] for a in below for b in below if len(below[a]) < len(below[b]))


def has_envy(own, bundles):
    """Envy beyond one item, for some values that fit: 1 for an upper set and 0 for the rest."""

    def upper_sets(below):
        if is_ranking(below):
            return [{a for a in below if len(below[a]) >= len(worse)} for worse in below.values()]
        found = {frozenset()}
        for item in below:
            found |= {part | {a for a in below if item in below[a]} for part in found}
        return found

    return any(
        len(upper & set(bundles[other])) > len(upper & set(bundles[seat])) + 1
        for seat in bundles
        for upper in upper_sets(own[seat[0]])
        for other in bundles
        if other[0] != seat[0]
    )


def total_gap(values, allocation, shares):
    totals = [
        Fraction(sum(Fraction(values.get(item, 0)) for item in held), shares.get(person, 1))
        for person, held in allocation.items()
    ]
    return max(totals) - min(totals)


def moves(kept, allocation):
    return sum(item not in allocation.get(who, ()) for who, held in kept.items() for item in held)


def verdict(case, bundles, values=None, within=5, kept=None, own=None, envy_first=False):
    """A figure for each aim in order, where less is better."""
    allocation, shares = cases.by_person(case, bundles), case.options.get("shares", {})
    figures = [cases.outcome(case, bundles), -sum(map(len, bundles.values()))]
    if kept:
        figures.append(moves(kept, allocation))
    if own:
        figures.append(sorted(cases.seat_figures(case, bundles).values(), reverse=True))
    if values:
        allowed = sum(map(Fraction, values.values())) / len(bundles) * within / 100 if own else 0
        figures.append(max(allowed, total_gap(values, allocation, shares)))
    if own:
        listed = set().union(*own.values())
        gifts = [item for who in own for item in allocation[who] if item in listed - set(own[who])]
        figures.append(sum(not values.get(item) for item in gifts) if values else 0)
        figures.append(has_wanted_swap(own, allocation, cases.rule_list(**case.options)))
        figures.append(len(gifts))
        figures.append(envy_first and has_envy(own, bundles))
        scores = (rank_score(own[person], held) for (person, _), held in bundles.items())
        return [*figures, sorted((-score for score in scores), reverse=True)]
    below = case.below[case.agents[0]]
    sizes = list(map(len, bundles.values()))
    scores = [rank_score(below, held) for held in bundles.values()]
    return [
        *figures,
        sorted(cases.seat_figures(case, bundles).values(), reverse=True),
        max(sizes) - min(sizes),
        is_anyone_beaten(below, bundles.values()),
        max(scores) - min(scores),
    ]


def best_verdict(case, **aims):
    """None if the rules cannot be met."""
    ranked = [
        ((cases.outcome(case, bundles), -sum(map(len, bundles.values()))), bundles)
        for bundles in cases.within_rules(case)
    ]
    best = min((first for first, _ in ranked), default=None)
    return min((verdict(case, one, **aims) for first, one in ranked if first == best), default=None)
