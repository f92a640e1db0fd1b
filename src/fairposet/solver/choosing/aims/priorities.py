"""The order of the aims. Each only chooses among divisions that tie in those before it."""

from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.question.rules.rule import Shortcut
from fairposet.solver.choosing.aims.aim import Aim
from fairposet.solver.choosing.aims.bundles import (
    BEATEN,
    SCORE_GAP,
    SCORE_SPREAD,
    SIZE_GAP,
    SIZE_SPREAD,
)
from fairposet.solver.choosing.aims.misses import DEBTS, MISSES, OBJECTIVE, UNHELD
from fairposet.solver.choosing.aims.moves import MOVES
from fairposet.solver.choosing.aims.totals import TOTAL_GAP, TOTAL_SPREAD
from fairposet.solver.choosing.aims.unlisted import (
    GIFTS,
    LEFTOVERS,
    UNPRICED_GIFTS,
    UNPRICED_LEFTOVERS,
)
from fairposet.solver.choosing.aims.wishes import ENVY, OWN_SCORES, SWAP
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.parameters import ChoosingSettings


def priorities(brief: Brief) -> list[Aim]:
    problem, aims, minimal = brief.problem, brief.aims, brief.minimal
    order: list[Aim] = [OBJECTIVE, DEBTS] if problem.stock.debts else [OBJECTIVE]
    if not minimal:
        order.append(UNHELD)
    if aims.home is not None:
        order.append(MOVES)
    if minimal or aims.knows_everyone:
        # Or totals could be evened out by holding back items that count, or with first choices.
        order.append(MISSES)
    if aims.worth is not None:
        order.append(TOTAL_GAP)
    if aims.knows_everyone:
        order += _own_aims(problem, aims, brief.settings)
    else:
        order += [MISSES, SCORE_GAP] if aims.is_unequal else [MISSES, SIZE_GAP, BEATEN, SCORE_GAP]
        # Any earlier, those who ranked would gain at the cost of those who did not.
        order += [SWAP, OWN_SCORES] if aims.own else []
    if aims.worth is not None:
        order.append(TOTAL_SPREAD)
    order.append(SIZE_SPREAD)
    if not aims.knows_everyone:
        order.append(SCORE_SPREAD)
    return list(dict.fromkeys(order))


def _own_aims(problem: Problem, aims: Aims, settings: ChoosingSettings) -> list[Aim]:
    """No envy beyond one item outranks the scores wherever taking turns would give it."""
    own = [relation for relation in aims.own if relation is not None]
    is_promised = (
        aims.common is None
        and aims.home is None
        and Shortcut.FREE_HAND in problem.shortcuts
        and all(len(relation.items) == problem.size for relation in own)
    )
    scores: list[Aim] = [OWN_SCORES, ENVY]
    if aims.is_unequal or not all(relation.is_ranking for relation in own):
        scores = [OWN_SCORES]
    elif aims.worth is None and (is_promised or problem.size > settings.exact_items):
        scores.reverse()
    if all(relation.wanted_things.all() for relation in own):
        return [SWAP, *scores]
    if aims.worth is None:
        return [SWAP, GIFTS, *scores, LEFTOVERS]
    # No total is an excuse for what has no value.
    return [UNPRICED_GIFTS, SWAP, GIFTS, *scores, UNPRICED_LEFTOVERS, LEFTOVERS]
