"""Seeded jobs under every rule, with figures past 32 bits, for comparing one Python with another.

`jobs.py FILE NUMBER...` writes their results. It needs nothing but fairposet and NumPy.
"""

import json
import random
import sys
from decimal import Decimal
from pathlib import Path

import fairposet
from fairposet.native.processes import is_installed

# Each of these fits in 32 bits as cents, so that only their sums do not; and one that does not.
FORTUNES = [Decimal("21000000.01"), Decimal("19999999.99"), 15_000_000, 7_000_000]
AMOUNTS = [[1, 2, 5, 30], FORTUNES, [*FORTUNES, Decimal("90000000000.07")]]
FEATURES = [
    "plain", "sum", "leximin", "give", "forbid", "max_items", "min_items", "together", "apart",
    "shares", "weights", "personal", "rankings", "keep", "lists", "places", "entitlement",
    "advance", "debt", "ties",
]  # fmt: skip


def order(rng, items):
    pairs = [(rng.choice(items[:at]), items[at]) for at in range(3, len(items)) for _ in "ab"]
    return fairposet.PreferenceGraph(pairs, items)


def job(number):
    """The arguments of `solve`. Each feature takes its turn, beside one that is drawn."""
    rng = random.Random(number)
    features = {FEATURES[number % len(FEATURES)], rng.choice(FEATURES)}
    items = [f"thing {at}" for at in range(rng.choice([7, 12, 20]))]
    people, amounts = ["Ann", "Bo", "Cy", "Di"][: rng.randint(3, 4)], rng.choice(AMOUNTS)
    graph = order(rng, items)
    if "personal" in features:
        graph = {person: order(rng, rng.sample(items, len(items))) for person in people}
    elif "rankings" in features:
        graph = fairposet.from_rankings({who: rng.sample(items, len(items)) for who in people})
    elif features & {"lists", "places"}:
        lists = {who: rng.sample(items, rng.randint(2, 6)) for who in people}
        graph = fairposet.from_rankings(lists, items=items)
    elif "ties" in features:
        tiers = {
            who: [order[at : at + 2] for at in range(0, 6, 2)]
            for who in people
            for order in [rng.sample(items, 6)]
        }
        graph = fairposet.from_rankings(tiers, items=items, ties="either")
    if "entitlement" in features:
        features.discard("shares")
    values = {item: rng.choice(amounts) for item in items}
    values[items[-1]] *= -1 if "debt" in features else 1
    drawn = {
        "places": {item: rng.randint(2, 3) for item in rng.sample(items, 3)},
        "entitlement": {who: rng.choice([10, 25, 60]) for who in people},
        "advance": {"Cy": rng.choice(amounts)},
        "give": [(rng.choice(people), item) for item in rng.sample(items, 2)],
        "forbid": [(who, item) for item in items for who in rng.sample(people, rng.randint(0, 2))],
        "max_items": rng.randint(1, 4),
        "min_items": len(items) // len(people),
        "together": [rng.sample(items, 2)],
        "apart": [rng.sample(items, 3)],
        "shares": {"Bo": 2},
        "weights": {item: rng.choice(amounts) for item in items},
        "keep": {who: items[at :: len(people)] for at, who in enumerate(people)},
    }
    return {name: drawn[name] for name in drawn if name in features} | {
        "graph": graph,
        "agents": people,
        "objective": next((name for name in ("sum", "leximin") if name in features), "max"),
        "values": values,
        "seed": number,
    }


def answer(number):
    result = fairposet.solve(**job(number), threads=2)
    report = fairposet.check(job(number)["graph"], result)
    found = json.loads(result.to_json(), parse_float=str)
    del found["statistics"]
    if result.kept is not None:
        # Only CP-SAT can prove that no fewer items had to move.
        del found["guarantees"]
    elif is_installed("rich"):
        found["explained"] = str(result) + result.explain()
    return found | {"checked": report.valid}


if __name__ == "__main__":
    answers = [answer(int(number)) for number in sys.argv[2:]]
    Path(sys.argv[1]).write_text(json.dumps(answers), "utf-8")
