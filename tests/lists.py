"""Small random questions with lists, places, ties, debts and dues, judged by the definitions."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, permutations, product

import fairposet
from fairposet.question.parts import as_graphs, parts_of
from tests import cases

NEW = ["places", "either", "entitlement", "advance", "debts", "leave", "keep", "values"]
OLD = ["sum", "leximin", "give", "forbid", "max_items", "min_items", "weights", "together", "apart"]


def own_lists(lists, items, ties="both"):
    graphs = fairposet.from_rankings(lists, items=items, own=True)
    return with_ties(graphs, ties)


def with_ties(graphs, ties):
    return as_graphs(replace(parts_of(graphs), ties=ties))


@dataclass
class Job:
    items: list
    # Each person's tiers, best first. With a common order, everyone's are the same and whole.
    lists: dict
    is_own: bool = True
    ties: str = "both"
    terms: dict = field(default_factory=dict)

    @property
    def graph(self):
        if self.is_own:
            return own_lists(self.lists, self.items, self.ties)
        return with_ties(fairposet.from_rankings([self.lists["Ann"]]), self.ties)

    def solve(self, **more):
        return fairposet.solve(self.graph, list(self.lists), **self.terms | more)

    def tier(self, who, item):
        tiers = self.lists[who]
        return next((at for at, tier in enumerate(tiers) if item in tier), len(tiers))

    def is_debt(self, item):
        return self.terms.get("values", {}).get(item, 0) < 0

    def wants(self, who, item):
        return self.tier(who, item) < len(self.lists[who]) and not self.is_debt(item)

    def missed(self, who, held):
        best = min((self.tier(who, item) for item in held), default=len(self.items) + 1)
        return sum(
            self.terms.get("weights", {}).get(item, 1)
            for item in self.items
            if item not in held
            and self.tier(who, item) <= best - (self.ties == "either")
            and not self.is_debt(item)
        )

    def score(self, who, item):
        below = sum(self.tier(who, other) > self.tier(who, item) for other in self.items)
        return (1 + below) * (self.wants(who, item) or not self.is_own)

    def obeys(self, allocation):
        return cases.obeys(allocation, cases.rule_list(**self.terms))

    def stays_out(self, item):
        kit = {item}.union(*(one for one in self.terms.get("together", ()) if item in one))
        return self.terms.get("unwanted") == "leave" and not any(
            self.is_debt(one) or self.wants(who, one) or (who, one) in self.terms.get("give", ())
            for one in kit
            for who in self.lists
        )

    def allocations(self):
        people = list(self.lists)

        def holders(item):
            places = 0 if self.stays_out(item) else self.terms.get("places", {}).get(item, 1)
            return [one for size in range(places + 1) for one in combinations(people, size)]

        for chosen in product(*map(holders, self.items)):
            pairs = list(zip(self.items, chosen, strict=True))
            allocation = {who: [item for item, them in pairs if who in them] for who in people}
            if self.obeys(allocation):
                yield allocation

    def profile(self, allocation):
        return sorted((self.missed(who, held) for who, held in allocation.items()), reverse=True)

    def outcome(self, allocation):
        profile = self.profile(allocation)
        return {"max": profile[:1], "sum": [sum(profile)], "leximin": profile}[
            self.terms["objective"]
        ]

    def due(self, who):
        return self.terms.get("entitlement", {}).get(who, 1)

    def total(self, who, held):
        values = self.terms["values"]
        return sum(values.get(item, 0) for item in held) + self.terms.get("advance", {}).get(who, 0)

    def has_swap(self, allocation):
        def gains(who, gives, gets):
            is_new = gets not in allocation[who] and self.wants(who, gets)
            return is_new and (self.tier(who, gets) < self.tier(who, gives) or self.is_debt(gives))

        def after(who, gives, gets):
            return {who: [gets if item == gives else item for item in allocation[who]]}

        return any(
            gains(a, x, y)
            and gains(b, y, x)
            and self.obeys(allocation | after(a, x, y) | after(b, y, x))
            for a, b in permutations(allocation, 2)
            for x in allocation[a]
            for y in allocation[b]
        )

    def verdict(self, allocation):
        """A figure for each aim, down to the rank scores. Less is better."""
        terms, values = self.terms, self.terms.get("values", {})
        held = [(who, item) for who in allocation for item in allocation[who]]
        figures = [
            self.outcome(allocation),
            -sum(self.is_debt(item) for _, item in held),
            -len(held),
        ]
        figures.append(
            sum(
                item not in allocation.get(who, ())
                for who, had in terms.get("keep", {}).items()
                for item in had
            )
        )
        if self.is_own:
            figures.append(self.profile(allocation))
        if values:
            totals = [
                Fraction(self.total(who, allocation[who]), self.due(who)) for who in allocation
            ]
            figures.append(max(totals) - min(totals))
        scores = [
            Fraction(sum(self.score(who, item) for item in allocation[who]), self.due(who))
            for who in allocation
        ]
        if not self.is_own:
            is_unequal = len(set(map(self.due, allocation))) > 1
            return [*figures, self.profile(allocation), is_unequal and max(scores) - min(scores)]
        gifts = [
            item
            for who, item in held
            if not self.wants(who, item) and any(self.wants(one, item) for one in allocation)
        ]
        unpriced = sum(not values.get(item) for item in gifts) if values else 0
        return [
            *figures,
            unpriced,
            self.has_swap(allocation),
            len(gifts),
            sorted(-one for one in scores)[::-1],
        ]


def random_tiers(rng, items):
    tiers = []
    for item in items:
        if tiers and rng.random() < 0.3:
            tiers[-1].append(item)
        else:
            tiers.append([item])
    return tiers


def random_job(rng, features, is_own=True):
    people, items = ["Ann", "Bo", "Cy"][: rng.randint(2, 3)], list("abcde")[: rng.randint(2, 5)]
    items = items[:4] if "places" in features else items
    lists = dict.fromkeys(people, random_tiers(rng, rng.sample(items, len(items))))
    if is_own:
        lists = {
            who: random_tiers(rng, rng.sample(items, rng.randint(1, len(items)))) for who in people
        }
    places = (
        {item: rng.choice([0, 2, 2, 3]) for item in rng.sample(items, 2)}
        if "places" in features
        else {}
    )
    drawn = {
        "places": places,
        "entitlement": {who: rng.randint(1, 4) for who in people[1:]},
        "advance": {rng.choice(people): rng.randint(1, 30)},
        "give": [(rng.choice(people), rng.choice(items)) for _ in range(rng.randint(1, 2))],
        "forbid": [(rng.choice(people), rng.choice(items)) for _ in range(rng.randint(1, 3))],
        "max_items": rng.randint(1, 2),
        "min_items": 1,
        "weights": {item: rng.choice([0, 1, 2, 7]) for item in items},
        "together": [rng.sample(items, 2)],
        "apart": [rng.sample(items, 2)],
        "keep": {who: [] for who in (*people, "Gone")},
    }
    for item in items:
        for who in rng.sample(list(drawn["keep"]), rng.randint(0, 2 if item in places else 1)):
            drawn["keep"][who].append(item)
    terms = {name: value for name, value in drawn.items() if name in features}
    if {"values", "debts", "advance"} & set(features):
        terms |= {"values": {item: rng.choice([0, 3, 10, 25]) for item in items}, "within": 0}
    if "debts" in features:
        terms["values"][rng.choice(items)] = -rng.randint(1, 40)
    if "leave" in features and is_own:
        terms["unwanted"] = "leave"
    terms["objective"] = next((name for name in ("leximin", "sum") if name in features), "max")
    return Job(items, lists, is_own, "either" if "either" in features else "both", terms)
