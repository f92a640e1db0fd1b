"""For a few items: what every subset, as a bit set, means to each person."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from operator import gt

import numpy as np

from fairposet.question.aims import Aims, earlier_pairs
from fairposet.question.problem import Problem
from fairposet.question.relation import Relation, bit_set

# All that one person gets: a bit set for each of their seats.
Portion = tuple[int, ...]


def subset_sums(amounts: list[int]) -> list[int]:
    sums = [0]
    for amount in amounts:
        sums += [total + amount for total in sums]
    return sums


@cache
def members(subset: int) -> list[int]:
    return [item for item in range(subset.bit_length()) if subset >> item & 1]


@cache
def subsets_of(subset: int) -> list[int]:
    """Ascending, so that the reversed list holds the complements."""
    return subset_sums([1 << item for item in members(subset)])


class Outlook:
    """One order's figures for every subset."""

    def __init__(self, relation: Relation, weights: list[int]) -> None:
        self.relation, self._weights = relation, weights

    @cached_property
    def missed(self) -> list[int]:
        covered = [0]
        for below in self.relation.covers:
            covered += [bits | below for bits in covered]
        return [self._weights[covered[-1] ^ bits] for bits in covered]

    @cached_property
    def scores(self) -> list[int]:
        return subset_sums(self.relation.scores.tolist())

    @cached_property
    def sorted_scores(self) -> list[list[int]]:
        """Each subset's scores from the highest down, with a zero for each item not held."""
        scores = self.relation.scores.tolist()
        each = [[0] * len(scores)]
        for score in scores:
            each += [sorted([score, *held[:-1]], reverse=True) for held in each]
        return each


@dataclass(eq=False)
class Person:
    """`judged` is the order behind their objective, and `own` their own preferences, if known."""

    seats: list[int]
    judged: Outlook
    own: Outlook | None
    home: int
    # Whether the rules let them hold each subset.
    allowed: bytes
    due: int
    advance: int
    scale: int
    score_scale: int

    @cached_property
    def kind(self) -> object:
        """People of one kind could trade places."""
        return len(self.seats), self.own, self.home, self.allowed, self.due, self.advance

    @cached_property
    def own_scores(self) -> list[int] | None:
        if self.own is None or self.score_scale == 1:
            return self.own.scores if self.own else None
        return [score * self.score_scale for score in self.own.scores]

    @cached_property
    def unwanted(self) -> int:
        return bit_set(self.own.relation.scores == 0) if self.own else 0

    def portions(self, most_missed: int) -> list[Portion]:
        """Every way to fill their seats, which are alike, so that none misses more."""
        fits = [missed <= most_missed for missed in self.judged.missed]
        everything = len(fits) - 1
        partial: list[tuple[int, Portion]] = [(0, ())]
        for _ in range(min(len(self.seats), everything.bit_length())):
            partial = [
                (held | bundle, (*portion, bundle))
                for held, portion in partial
                for bundle in subsets_of(everything ^ held)
                if fits[bundle] and (not portion or bundle <= portion[-1])
            ]
        empty = (0,) * (len(self.seats) - everything.bit_length())
        return [portion + empty for held, portion in partial if self.allowed[held]]

    def has_spare(self, portion: Portion, kits: list[int]) -> bool:
        """Whether they could give up a kit and miss no more."""
        held, missed = sum(portion), self.judged.missed
        return any(
            held & kit
            and self.allowed[held ^ kit]
            and all(missed[bundle & ~kit] == missed[bundle] for bundle in portion)
            for kit in kits
        )


def persons_of(problem: Problem, aims: Aims) -> list[Person]:
    """Of people who are alike, those beyond one more than the items are left out."""
    rules, weights = problem.constraints, subset_sums(problem.weights.tolist())
    count = len(problem.people)
    promised, banned, home = [0] * count, [0] * count, [0] * count
    had = rules.give[:0] if aims.home is None else np.column_stack(earlier_pairs(problem, aims))
    for masks, rows in ((promised, rules.give), (banned, rules.forbid), (home, had)):
        for person, item in rows.tolist():
            masks[person] |= 1 << item
    seats: list[list[int]] = [[] for _ in range(count)]
    for seat, person in enumerate(problem.person.tolist()):
        seats[person].append(seat)
    groups, exclusive = map(_as_bit_sets, (rules.groups, rules.exclusive))
    outlooks: dict[tuple[int, ...], Outlook] = {}

    def outlook(relation: Relation) -> Outlook:
        key = *relation.covers, *relation.below, *relation.scores.tolist()
        return outlooks.setdefault(key, Outlook(relation, weights))

    @cache
    def allowed(must: int, never: int, least: int, most: int) -> bytes:
        table = bytearray(len(weights))
        for held in subsets_of((len(weights) - 1) & ~never):
            table[held] = held & must == must and least <= held.bit_count() <= most
        for group in groups:
            table = bytearray(ok and held & group in (0, group) for held, ok in enumerate(table))
        for items in exclusive:
            table = bytearray(
                ok and (held & items).bit_count() < 2 for held, ok in enumerate(table)
            )
        return bytes(table)

    people, seen, all_promised = [], Counter[object](), sum(promised)
    limits = zip(rules.min_items.tolist(), rules.max_items.tolist(), strict=True)
    for person, sizes in enumerate(limits):
        relation = aims.own[person] if aims.own else None
        own = None if relation is None else outlook(relation)
        judged = own if aims.common is None else outlook(aims.common)
        assert judged is not None
        table = allowed(promised[person], banned[person] | all_promised ^ promised[person], *sizes)
        scale = aims.scales[person]
        terms = aims.dues[person], aims.advances[person], scale, scale if aims.is_unequal else 1
        one = Person(seats[person], judged, own, home[person], table, *terms)
        seen[one.kind] += 1
        if seen[one.kind] <= problem.size + 1:
            people.append(one)
    return people


def kits_of(problem: Problem) -> list[int]:
    """All but those with a debt, which nobody can give up."""
    kits = sorted(set(map(problem.constraints.kit_of, range(problem.size))))
    debts = {*problem.stock.debt_ids}
    return _as_bit_sets(list(filter(debts.isdisjoint, kits)))


def _as_bit_sets(sets: list[tuple[int, ...]]) -> list[int]:
    return [sum(1 << item for item in items) for items in sets]


def would_swap(person: Person, held: int, other: Person, theirs: int) -> bool:
    if person.own is None or other.own is None:
        return False
    mine, yours = person.own.relation.preferred_to, other.own.relation.preferred_to
    return any(
        yours[gives] >> gets & 1
        and person.allowed[held ^ 1 << gives ^ 1 << gets]
        and other.allowed[theirs ^ 1 << gives ^ 1 << gets]
        for gets in members(theirs)
        for gives in members(mine[gets] & held)
    )


def envies(person: Person, portion: Portion, theirs: Portion) -> bool:
    if person.own is None or not theirs[0]:
        return False
    scores = person.own.sorted_scores
    return any(any(map(gt, scores[other][1:], scores[own])) for own in portion for other in theirs)


def beats(outlook: Outlook, bundle: int, other: int) -> bool:
    """Whether the bundle has a different, better item for each of the other's: Hall's condition."""
    if not bundle or bundle == other or bundle.bit_count() < other.bit_count():
        return False
    covers = outlook.relation.below
    return all(
        sum(covers[item] & part != 0 for item in members(bundle)) >= part.bit_count()
        for part in subsets_of(other)
    )


class Tables:
    """The people of a small problem, and what each subset is worth."""

    def __init__(self, problem: Problem, aims: Aims) -> None:
        self.problem, self.aims, self.objective = problem, aims, problem.objective
        self.people = persons_of(problem, aims)
        self.worth = subset_sums([0] * problem.size if aims.worth is None else aims.worth.tolist())
        # The bits that the largest total per share takes.
        widest = max(self.worth) - min(self.worth) + sum(aims.advances)
        self.richest = (widest * max(aims.scales)).bit_length()

    def leximin(
        self, table: Callable[[Person], list[int] | None], reverse: bool
    ) -> tuple[Callable[[Person, Portion], int], int]:
        """Each figure costs more than all the seats would with the next better one."""
        tables = {id(figures): figures for figures in map(table, self.people) if figures}
        figures = sorted(set().union(*tables.values()), reverse=reverse)
        bits = sum(len(person.seats) for person in self.people).bit_length()
        shift = {figure: place * bits for place, figure in enumerate(figures)}

        def price(person: Person, portion: Portion) -> int:
            own = table(person)
            return sum(1 << shift[own[bundle]] for bundle in portion) if own else 0

        return price, bits * len(figures)
