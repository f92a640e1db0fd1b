"""A checker written from docs/certificates.md, on Python sets. It tries every bundle."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import chain, combinations

from tests import cases


class Stranger:
    def __init__(self, case):
        self.case, self.items = case, set(case.items)
        self.objective, self.seats = case.options["objective"], cases.seats(case)
        weights = {
            item: Fraction(case.options.get("weights", {}).get(item, 1)) for item in case.items
        }
        common = math.lcm(*(weight.denominator for weight in weights.values()))
        self.unit = Fraction(
            math.gcd(*(int(one * common) for one in weights.values())) or 1, common
        )
        self.weight = {item: int(weight / self.unit) for item, weight in weights.items()}
        self.rules = cases.rule_list(**case.options)

    def confirms(self, argument):
        places = len(self.seats) if self.objective == "leximin" else 1
        *earlier, bound = (
            Fraction(one) / self.unit for one in [*argument.get("earlier", []), argument["bound"]]
        )
        limits = earlier + [bound - 1] * (places - len(earlier))
        return getattr(self, argument["kind"].replace("-", "_"))(argument, limits)

    def of_kind(self, kind):
        return [argument for name, argument in self.rules if name == kind]

    def limit(self, kind, person, default):
        counts = [
            count for count, named, others in self.of_kind(kind) if (person in named) != others
        ]
        return counts[0] if counts else default

    def closed(self, items):
        items = set(items)
        for group in self.of_kind("together") * len(self.of_kind("together")):
            items |= group if group & items else set()
        return items

    def promised(self, person, holds):
        given = [item for who, item in self.of_kind("give") if who == person]
        return self.closed(given + [item for seat, item in holds if seat[0] == person])

    def room(self, person, holds):
        others = sum(self.limit("min_items", who, 0) for who in self.case.agents if who != person)
        most = min(self.limit("max_items", person, math.inf), len(self.items) - others)
        return most - len(self.promised(person, holds))

    def permitted(self, person, items, holds):
        whole = self.closed(self.promised(person, holds) | set(items))
        return not (
            any(whole & self.promised(who, holds) for who in self.case.agents if who != person)
            or any(who == person and item in whole for who, item in self.of_kind("forbid"))
            or any(len(whole & apart) > 1 for apart in self.of_kind("apart"))
        )

    def bundles(self, seat, holds, lacks):
        person, promised = seat[0], self.promised(seat[0], holds)
        others = [other for other in self.seats if other[0] == person and other != seat]
        spare = sum(
            self.permitted(person, [item], holds)
            and any((other, item) not in lacks for other in others)
            for item in self.items - promised
        )
        subsets = (combinations(self.items, size) for size in range(len(self.items) + 1))
        for bundle in map(set, chain.from_iterable(subsets)):
            if (
                self.permitted(person, bundle, holds)
                and all((item in bundle) == (holder == seat) for holder, item in holds)
                and not any((seat, item) in lacks for item in bundle)
                and len(bundle - promised) <= self.room(person, holds)
                and len(bundle | promised) + spare >= self.limit("min_items", person, 0)
                and (others or bundle == self.closed(bundle | promised))
            ):
                yield bundle

    def missed(self, person, bundle):
        below = self.case.below[person]
        covered = set().union(*(below.get(item, ()) for item in bundle))
        return sum(self.weight[item] for item in below if item not in covered)

    def prices(self, listed, limits, holds=(), lacks=()):
        rents, rate = listed.get("rents", {}), listed.get("rate", 0)
        fees = listed.get("fees", [0] * len(limits))
        for person, costs in listed["costs"].items():
            for share, cost in enumerate(costs):
                for bundle in self.bundles((person, share), holds, lacks):
                    missed, rented = (
                        self.missed(person, bundle),
                        bundle - self.promised(person, holds),
                    )
                    paid = sum(listed["prices"].get(item, 0) for item in bundle)
                    paid += rents.get(person, 0) * len(rented) + rate * missed
                    if any(
                        missed <= limit and paid + fee < cost
                        for limit, fee in zip(limits, fees, strict=True)
                    ):
                        return False
        budget = sum(listed["prices"].values()) + sum(fees) + rate * limits[0]
        budget += sum(rent * self.room(person, holds) for person, rent in rents.items())
        return sum(map(sum, listed["costs"].values())) > budget

    def assignment(self, argument, _):
        """It takes no prices on trust: no allocation may be below the levels."""
        figures = [one["figure"] for one in argument["levels"] for _ in range(one["seats"])]
        best = cases.best_outcome(
            replace(
                self.case,
                options=self.case.options
                | {"objective": "sum" if self.objective == "sum" else "leximin"},
            )
        )
        return argument["bound"] == figures[0] and figures <= best

    def branching(self, argument, limits):
        pending = [((), ())]
        for step in argument["steps"]:
            holds, lacks = pending.pop()
            if "item" in step:
                pairs = [
                    ((seat["agent"], seat["share"] - 1), step["item"]) for seat in step["seats"]
                ]
                pending += [(holds, (*lacks, *pairs)), ((*holds, pairs[0]), lacks)]
            elif not self.prices(step, limits, holds, lacks):
                return False
        return not pending

    def coverers(self, item, aside):
        below = self.case.below[self.case.agents[0]]
        return {other for other in self.items - set(aside) if item in below[other]}

    def set_aside(self, argument, limits, extra=0):
        aside = argument["items"]
        left = len(self.seats) - len(aside)
        total = sum(
            max(0, left - len(self.coverers(v, aside))) * self.weight[v] for v in self.items
        )
        return total + extra > (limits[0] * left if self.objective == "max" else sum(limits[:left]))

    def cliques(self, argument, limits):
        aside, extra = argument["set_aside"], 0
        left = len(self.seats) - len(aside)
        for clique in argument["cliques"]:
            rows = [self.coverers(witness, aside) for witness in clique["witnesses"]]
            pairs = combinations(clique["items"], 2)
            if max(map(len, rows)) > left or not all(
                any({*pair} <= row for row in rows) for pair in pairs
            ):
                return False
            extra += (len(clique["items"]) - left) * min(map(self.weight.get, clique["witnesses"]))
        return self.set_aside({"items": aside}, limits, extra)

    def crowds(self, argument, limits):
        aside, extra = argument["set_aside"], 0
        left = len(self.seats) - len(aside)
        for crowd in argument["crowds"]:
            values, scale = crowd["values"], crowd["scale"]
            rows = [(self.weight[one], self.coverers(one, aside)) for one in crowd["witnesses"]]
            for size in range(1, len(values) + 1):
                for bundle in combinations(values, size):
                    repeats = sum(weight * max(0, len(row & {*bundle}) - 1) for weight, row in rows)
                    if sum(map(values.get, bundle)) - scale * repeats > crowd["most"]:
                        return False
            stakes = {item: sum(weight for weight, row in rows if item in row) for item in values}
            if any(len(row) > left for _, row in rows) or any(
                values[u] > scale * stakes[u] for u in values
            ):
                return False
            extra += math.ceil(Fraction(sum(values.values()) - left * crowd["most"], scale))
        return self.set_aside({"items": aside}, limits, extra)

    def bids(self, argument, limits):
        total, scales, prices = 0, [], dict.fromkeys(self.items, 0)
        for bidder in argument["bidders"]:
            for person, _ in (seat for seat in self.seats if seat[0] in bidder["agents"]):
                scales.append(bidder["scale"])
                total += sum(bidder["bids"].values()) - bidder["rent"] * self.room(person, ())
                has_one_share = (person, 1) not in self.seats
                for item in self.items:
                    offer = sum(
                        bidder["bids"].get(v, 0) for v in self.case.below[person].get(item, ())
                    )
                    if item in self.promised(person, ()) and has_one_share:
                        total -= offer
                    elif self.permitted(person, [item], ()):
                        rent = 0 if item in self.promised(person, ()) else bidder["rent"]
                        prices[item] = max(prices[item], offer - rent)
        limits = limits * len(scales) if self.objective == "max" else limits
        allowed = sum(a * b for a, b in zip(sorted(scales, reverse=True), limits, strict=False))
        return total - sum(prices.values()) > allowed
