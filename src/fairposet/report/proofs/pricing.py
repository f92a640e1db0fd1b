"""Prices, branching and bids in words. The sums are worked out again, but no cheapest bundle."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from functools import partial

from fairposet.checking.certificates.assignment import Assignment
from fairposet.checking.certificates.bids import Bids, scaled_allowance, uncovered_bids
from fairposet.checking.certificates.branching import Branching, Split
from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import Meter, item_ids
from fairposet.checking.certificates.prices import PriceList
from fairposet.common import words
from fairposet.common.words import counted, item_list, item_name, joined, person_list, person_name
from fairposet.question.problem import Problem
from fairposet.report.proofs.words import CUT_TABLE, NAMED, WHOLE_TABLE, amount, seats
from fairposet.report.prose import Block, Bullets, Table

_CASES_SHOWN = 8
_DEVICE = "The prices are only a way to count: nobody pays them, and they say nothing of worth."
_named = partial(person_list, most=NAMED)


def _supposition(problem: Problem, limits: list[int]) -> str:
    limit, earlier = amount(problem, limits[-1]), [one for one in limits if one > limits[-1]]
    if problem.objective == "sum":
        return f"Suppose that the total dissatisfaction were at most {limit}."
    if not earlier:
        return f"Suppose that nobody had a dissatisfaction above {limit}."
    apart = f"Suppose that, apart from {seats(problem, len(earlier))}"
    if earlier[-1] < problem.weights.sum():
        figures = joined([amount(problem, one) for one in earlier[:NAMED]], len(earlier))
        apart += f" with at most {figures}"
    return f"{apart}, nobody had a dissatisfaction above {limit}."


def price_argument(problem: Problem, limits: list[int], listed: PriceList) -> list[Block]:
    duals, costs = listed.in_ids(problem, limits)
    budget, opening = duals.budget(Case(problem), limits), _supposition(problem, limits)
    if sum(costs) <= budget:
        return ["The prices in the saved result do not add up to a proof."]
    if plainly := _without_prices(problem, limits, listed, costs):
        return [f"{opening} {plainly}"]
    groups, priced = defaultdict(list), sum(listed.prices.values())
    for seat, cost in enumerate(costs):
        groups[cost].append(problem.agents[seat])
    rows = [
        [_named(list(dict.fromkeys(group))), f"{cost:,}", f"{cost * len(group):,}"]
        for cost, group in sorted(groups.items(), reverse=True)
        if cost
    ]
    charges = _charges(problem, limits, listed)
    each = "Each share" if problem.has_shares else "Each"
    others = f" and the other charges come to {rest:,} at most" if (rest := budget - priced) else ""
    good = "bundle within the rules" if problem.conditions else "bundle"
    if listed.rate or listed.fees:
        good += " for each person, charges included"
    else:
        good += f" that leaves a person missing at most {amount(problem, limits[0])}"
    return [
        opening,
        *_price_table(listed),
        *([Bullets("A bundle is also charged:", charges)] if charges else []),
        f"Now take the cheapest {good}, as if nobody else wanted its items. Try any you like: "
        "none costs less than this, and `fairposet check` tries all.",
        Table(["Who", f"{each} at least", "Together"], rows, 1, ["Total", "", f"{sum(costs):,}"]),
        f"So the bundles would cost at least {sum(costs):,} together. But no item is in two "
        f"bundles, and in all the items cost {priced:,}{others}. That is too little, so it cannot "
        "be done.",
    ]


def branching_argument(problem: Problem, limits: list[int], argument: Branching) -> list[Block]:
    pending: list[tuple[Case, list[str]]] = [(Case(problem), [])]
    lines: list[str] = []
    for step in argument.steps:
        if len(lines) == _CASES_SHOWN or not pending:
            break
        case, conditions = pending.pop()
        if isinstance(step, PriceList):
            lines.append(f"If {', and '.join(conditions)}: {_in_brief(case, limits, step)}")
            continue
        holds, lacks = case.split(step.seat_ids(problem), int(item_ids(problem, [step.item])[0]))
        held, lacked = _conditions(problem, step)
        pending += [(lacks, [*conditions, lacked]), (holds, [*conditions, held])]
    if rest := argument.case_count - len(lines):
        lines.append(f"The saved result has {counted(rest, 'more case')} of the same kind.")
    is_alike = any(isinstance(step, Split) and len(step.seats) > 1 for step in argument.steps)
    return [
        f"{_supposition(problem, limits)} Any such division falls into one of "
        f"{counted(argument.case_count, 'case')}."
        + (" Where people could simply trade places, one stands for all." if is_alike else ""),
        "In each case, put a price on some items, and take for everyone the cheapest bundle that "
        "would do. No item is in two bundles, so together they cannot cost more than there is. "
        + _DEVICE,
        Bullets("The cases:", lines),
        "No case is left, so it cannot be done. `fairposet check` goes through them all.",
    ]


def _without_prices(
    problem: Problem, limits: list[int], listed: PriceList, costs: list[int]
) -> str:
    """The words for prices that only count items, or nothing for other prices."""
    one_each = [int(limit > limits[-1]) for limit in limits]
    if not listed.only_counts or list(listed.fees) not in ([], one_each):
        return ""
    who, excused = list(listed.costs), sum(listed.fees)
    within = " within the rules" if problem.conditions else ""
    if not listed.prices:
        return (
            f"But for {_named(who, last='or')} no bundle{within} is that good, even with the "
            "first pick of all the items. So it cannot be done."
        )
    items = item_list(list(listed.prices), WHOLE_TABLE, "or")
    subject = "everyone" if sum(costs) == len(costs) else f"each of {_named(who)}"
    return (
        f"To do that well, {subject} needs {items}: any bundle{within} that has none of these "
        f"misses more. That leaves {seats(problem, sum(costs) - excused)} in need of "
        f"{counted(len(listed.prices), 'item')}, so it cannot be done."
    )


def _price_table(listed: PriceList) -> list[Block]:
    if not listed.prices:
        return [f"Let every item be free, and count only the charges below. {_DEVICE}"]
    prices = list(listed.prices.items())
    shown = prices if len(prices) <= WHOLE_TABLE else prices[:CUT_TABLE]
    rows = [[item_name(item), f"{price:,}"] for item, price in shown]
    if rest := prices[len(shown) :]:
        rows.append([counted(len(rest), "more item"), f"{sum(price for _, price in rest):,}"])
    return [
        f"Put these prices on the items, and let any others be free. {_DEVICE}",
        Table(["Item", "Price"], rows, 1, ["Total", f"{sum(listed.prices.values()):,}"]),
    ]


def _charges(problem: Problem, limits: list[int], listed: PriceList) -> list[str]:
    lines = []
    if listed.rate:
        step = amount(problem, 1) if problem.rules.weights else "item"
        lines.append(
            f"{listed.rate:,} for each {step} that it misses, which comes to at most "
            f"{listed.rate * limits[0]:,} for all the bundles"
        )
    for (limit, fee), count in Counter(zip(limits, listed.fees, strict=False)).items():
        if fee:
            places = "the 1 place" if count == 1 else f"one of the {count:,} places"
            lines.append(f"{fee:,} if it takes {places} with up to {amount(problem, limit)}")
    lines += [
        f"{rent:,} for each item, if it is for {person_name(person)}, whose number of items is "
        "limited; promised items are exempt"
        for person, rent in listed.rents.items()
    ]
    return lines


def _conditions(problem: Problem, split: Split) -> tuple[str, str]:
    def seat(person: Hashable, share: int) -> str:
        has_several = problem.agents.count(person) > 1 or share > 1
        return f"share {share} of {person_name(person)}" if has_several else person_name(person)

    item, who = item_name(split.item), [seat(*one) for one in split.seats]
    none = (
        "nobody" if len(who) == problem.agent_count else f"none of {joined(who[:NAMED], len(who))}"
    )
    lacks = f"{none} gets" if who[1:] else f"{who[0]} does not get"
    return f"{who[0]} gets {item}", f"{lacks} {item}"


def _in_brief(case: Case, limits: list[int], listed: PriceList) -> str:
    duals, costs = listed.in_ids(case.problem, limits)
    if not (listed.prices or listed.fees or listed.rents or listed.rate):
        return f"no bundle is good enough for {_named(list(listed.costs), last='or')}."
    priced = [f"{price:,} for {item_name(item)}" for item, price in listed.prices.items()]
    terms = [f"prices of {joined(priced[:NAMED], len(priced))}"] if priced else []
    terms += [f"a charge per bundle of {line}" for line in _charges(case.problem, limits, listed)]
    return (
        f"with {', and '.join(terms)}, the bundles cost at least {sum(costs):,}, and there is only "
        f"{duals.budget(case, limits):,}."
    )


def bid_argument(problem: Problem, limits: list[int], argument: Bids) -> list[Block]:
    biddings = argument.biddings(problem, Meter())
    placed = sum(one.seats * one.total for one in biddings)
    left, allowed = uncovered_bids(biddings), scaled_allowance(problem, limits, biddings)
    if left <= allowed:
        return ["The bids in the saved result do not add up to a proof."]
    rows = [
        [_named(one.agents), f"{one.scale:,}", f"{len(one.bids):,}", f"{sum(one.bids.values()):,}"]
        for one in argument.bidders[:CUT_TABLE]
    ]
    unit = "for each unit of its weight" if problem.rules.weights else "on one item"
    return [
        f"{_supposition(problem, limits)} As a way to count, let people put tokens on items, up to "
        f"a number of their own {unit}. They lose the tokens on whatever they miss, so they would "
        f"lose at most {allowed:,} in all.",
        Table(["Who", "At most", "Items", "Tokens each"], rows, 1),
        f"The saved result lists all {placed:,} tokens. Whoever gets an item saves at most their "
        "own tokens on it and on the items below it. Even if each item went to whoever saves most "
        f"by it, with an allowance for the rules, no more than {placed - left:,} would be saved.",
        f"So at least {left:,} are lost, which is more than {allowed:,}, and it cannot be done.",
    ]


def assignment_argument(problem: Problem, _: list[int], argument: Assignment) -> list[Block]:
    method = (
        "The saved result has a price for each item. Let everyone take what is cheapest for them, "
        "counting its price and what they would miss: that costs more than all the places do, by "
        f"just the figure shown. {_DEVICE} `fairposet check` does the sums again."
    )
    if problem.objective == "sum":
        return [f"In all, people must miss at least {words.number(argument.bound)}. {method}"]
    lines = [
        f"at least {seats(problem, level.seats)} must have a dissatisfaction of "
        f"{words.number(level.figure)}"
        for level in argument.levels[:WHOLE_TABLE]
    ]
    lead = "In any division that is no worse for those who are worse off:"
    return [Bullets(lead, words.with_rest(lines, len(argument.levels))), method]
