"""Bids in words. They are for large problems, so the words give the method and the totals."""

from fairposet.model.problem import Problem
from fairposet.proofs.bids import Bids, scaled_allowance, uncovered_bids
from fairposet.proofs.kind import Meter
from fairposet.proofs.wording.words import CUT_TABLE, named, supposition
from fairposet.text.prose import Block, Table


def bid_argument(problem: Problem, limits: list[int], argument: Bids) -> list[Block]:
    biddings = argument.biddings(problem, Meter())
    placed = sum(one.seats * one.total for one in biddings)
    left, allowed = uncovered_bids(biddings), scaled_allowance(problem, limits, biddings)
    if left <= allowed:
        return ["The bids in the saved result do not add up to a proof."]
    rows = [
        [named(one.agents), f"{one.scale:,}", f"{len(one.bids):,}", f"{sum(one.bids.values()):,}"]
        for one in argument.bidders[:CUT_TABLE]
    ]
    unit = "for each unit of its weight" if problem.rules.weights else "on one item"
    return [
        f"{supposition(problem, limits)} As a way to count, let people put tokens on items, up to "
        f"a number of their own {unit}. They lose the tokens on whatever they miss, so they would "
        f"lose at most {allowed:,} in all.",
        Table(["Who", "At most", "Items", "Tokens each"], rows, 1),
        f"The saved result lists all {placed:,} tokens. Whoever gets an item saves at most their "
        "own tokens on it and on the items below it. Even if each item went to whoever saves most "
        f"by it, with an allowance for the rules, no more than {placed - left:,} would be saved.",
        f"So at least {left:,} are lost, which is more than {allowed:,}, and it cannot be done.",
    ]
