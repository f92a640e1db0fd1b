"""Small random problems with objectives and rules, and their outcomes by the definition."""

from dataclasses import dataclass
from decimal import Decimal

import fairposet
from tests import brute

OPTIONS = [
    "sum", "leximin", "give", "forbid", "max_items", "min_items", "weights", "personal",
    "together", "apart", "own_limits", "shares",
]  # fmt: skip
# From nothing to the most that can be added up exactly, in cents and in a spreadsheet's thirds.
AMOUNTS = [
    [0, 1, 2, 7],
    [2, 4, 30],
    [Decimal("0.1"), Decimal("0.25"), 3],
    [Decimal("31000000.01"), 35000000, 66000000, 89000000, 50000000],
    [Decimal("0.333333333333333"), 1, Decimal("2.66666666666667")],
    [2**55 - 1, 2**55 - 3, 2**54 + 1, 1],
]


@dataclass
class Case:
    items: list
    agents: list
    graph: object
    below: dict
    options: dict


def random_case(rng, features):
    agents = ["Ann", "Bo", "Cy", "Di"][: rng.randint(1, 3 if "shares" in features else 4)]
    crowded = len(agents) == 4 or "shares" in features
    items, pairs = brute.random_order(rng, rng.randint(1, 5 if crowded else 6))
    graph = fairposet.PreferenceGraph(pairs, items)
    below = dict.fromkeys(agents, brute.down_sets(items, pairs))
    if "personal" in features:
        graph = {}
        for agent in agents:
            size = len(items) if agent == "Ann" else rng.randint(0, len(items))
            own, pairs = brute.random_order(rng, size)
            graph[agent] = fairposet.PreferenceGraph(pairs, own)
            below[agent] = brute.down_sets(own, pairs)

    def some_pairs(most):
        return [(rng.choice(agents), rng.choice(items)) for _ in range(rng.randint(1, most))]

    def some_sets():
        sizes = [rng.randint(2, 3) for _ in range(rng.randint(1, 2))]
        return [rng.sample(items, size) for size in sizes if size <= len(items)]

    amounts = rng.choice(AMOUNTS)
    drawn = {
        "give": some_pairs(3),
        "forbid": some_pairs(8),
        "max_items": rng.randint(0, 3),
        "min_items": rng.choice([1, 1, 2]),
        "weights": {item: rng.choice(amounts) for item in items if rng.random() < 0.8},
        "together": some_sets(),
        "apart": some_sets(),
        "shares": {rng.choice(agents): rng.randint(2, 3) if len(agents) < 3 else 2},
    }
    options = {name: value for name, value in drawn.items() if name in features}
    if "own_limits" in features:
        for name in rng.sample(["max_items", "min_items"], rng.randint(1, 2)):
            options[name] = {None: options.get(name), rng.choice(agents): rng.randint(0, 3)}
    options["objective"] = next((name for name in ("leximin", "sum") if name in features), "max")
    return Case(items, agents, graph, below, options)


def rule_list(give=(), forbid=(), max_items=None, min_items=None, together=(), apart=(), **_):
    """Each condition once, as (kind, argument). A limit is (count, who, whether all but them)."""
    rules = [
        *(("give", pair) for pair in give),
        *(("forbid", pair) for pair in forbid),
        *(("together", frozenset(items)) for items in together),
        *(("apart", frozenset(items)) for items in apart),
    ]
    for kind, limits in (("max_items", max_items), ("min_items", min_items)):
        limits = limits if isinstance(limits, dict) else {None: limits}
        for who, count in limits.items():
            if count is not None:
                named = frozenset(limits) - {None} if who is None else frozenset([who])
                rules.append((kind, (count, named, who is None)))
    return list(dict.fromkeys(rules))


def obeys(allocation, rules):
    bundles = [set(bundle) for bundle in allocation.values()]

    def sizes(named, others):
        return [len(allocation[who]) for who in allocation if (who in named) != others]

    tests = {
        "give": lambda pair: pair[1] in allocation[pair[0]],
        "forbid": lambda pair: pair[1] not in allocation[pair[0]],
        "max_items": lambda limit: all(size <= limit[0] for size in sizes(*limit[1:])),
        "min_items": lambda limit: all(size >= limit[0] for size in sizes(*limit[1:])),
        "together": lambda items: all(items <= held or not items & held for held in bundles),
        "apart": lambda items: all(len(items & held) < 2 for held in bundles),
    }
    return all(tests[kind](argument) for kind, argument in rules)


def seats(case):
    """(person, number) for each share."""
    shares = case.options.get("shares", {})
    return [(agent, share) for agent in case.agents for share in range(shares.get(agent, 1))]


def seated(result):
    """A result's bundles by seat."""
    return {
        (agent, share): bundle
        for agent, items in result.allocation.items()
        for share, bundle in enumerate(result.bundles.get(agent, [items]))
    }


def by_person(case, bundles):
    allocation = {agent: [] for agent in case.agents}
    for (agent, _), bundle in bundles.items():
        allocation[agent] += bundle
    return allocation


def seat_figures(case, bundles):
    weights = case.options.get("weights")
    return {seat: brute.missed(case.below[seat[0]], bundles[seat], weights) for seat in bundles}


def figures(case, bundles):
    """Each person's dissatisfaction, from bundles by seat."""
    missed = seat_figures(case, bundles)
    return {
        agent: max(missed[seat] for seat in missed if seat[0] == agent) for agent in case.agents
    }


def outcome(case, bundles):
    missed = sorted(seat_figures(case, bundles).values(), reverse=True)
    return {"max": missed[:1], "sum": [sum(missed)], "leximin": missed}[case.options["objective"]]


def within_rules(case):
    """Every way to fill the seats that the rules allow."""
    rules = rule_list(**case.options)
    everything = brute.allocations(case.items, seats(case))
    return (bundles for bundles in everything if obeys(by_person(case, bundles), rules))


def best_outcome(case):
    """None if the rules cannot be met."""
    return min((outcome(case, bundles) for bundles in within_rules(case)), default=None)
