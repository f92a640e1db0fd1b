"""Branch and price: where fractions of bundles would do, decide who holds an item, and retry."""

from collections import defaultdict
from collections.abc import Callable, Generator

from fairposet.checking.certificates.branching import Split, named_split
from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import WORK_LIMIT, PastLimitError
from fairposet.checking.certificates.prices import PriceList, named_list
from fairposet.native.arrays import Ints
from fairposet.solver.bounds.column_generation import Pricing

_NODE_WORK = 100_000


def branch_and_price(
    root: Case, price: Callable[[Case], Pricing], most_cases: int, offer: Callable[[Ints], None]
) -> Generator[int, None, tuple[tuple[Split | PriceList, ...], int]]:
    """The steps of a branching argument, and the work of checking them. It yields its work.

    An allocation that may meet the limits goes to `offer`; if it does, the caller should stop.
    Raises `PastLimitError` if the argument would be too long, or no choice is left.
    """
    problem, pending, checking = root.problem, [root], 0
    steps: list[Split | PriceList] = []
    while pending:
        case = pending.pop()
        pricing = price(case)
        checking += _NODE_WORK * (1 + len(pricing.master.menus) // 2) + case.work
        yield _NODE_WORK * len(pricing.master.menus) // 2
        if refutation := (yield from pricing.refute()):
            steps.append(PriceList(**named_list(problem, refutation.duals, refutation.costs)))
            checking += refutation.work
        else:
            owner, served = pricing.master.rounded()
            if served == problem.agent_count:
                offer(owner)
                yield _NODE_WORK
            seats, item = _choice(pricing)
            steps.append(named_split(problem, seats, item))
            pending += reversed(case.split(seats, item))
        if len(steps) > 2 * most_cases or checking > WORK_LIMIT // 2:
            raise PastLimitError
    return tuple(steps), checking


def _choice(pricing: Pricing) -> tuple[list[int], int]:
    """The dearest item among those whose holder is in doubt, and its likeliest holder."""
    master = pricing.master
    use: defaultdict[tuple[int, int], float] = defaultdict(float)
    for index, amount in master.lp.solution().items():
        menu, bundle, _ = master.columns[index]
        for item in sorted(bundle.items - master.menus[menu].terms.held):
            use[menu, item] += amount

    def merit(pair: tuple[int, int]) -> tuple[bool, float]:
        menu = master.menus[pair[0]]
        is_doubtful = len(menu.seats) > 1 or use[pair] < 0.999
        return is_doubtful, min(use[pair], 1) * (1 + int(pricing.demand[pair[1]]))

    if use:
        menu_index, item = max(use, key=merit)
        return master.menus[menu_index].seats, item
    # The bundles that were found need nothing more, but a rule about a whole person does.
    for one in master.menus:
        if one.allowed.any():
            return one.seats, int(one.allowed.argmax())
    raise PastLimitError
