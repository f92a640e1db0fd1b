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
from fairposet.solver.choosing.aims.misses import MISSES, OBJECTIVE, UNHELD
from fairposet.solver.choosing.aims.moves import MOVES
from fairposet.solver.choosing.aims.totals import TOTAL_GAP, TOTAL_SPREAD
from fairposet.solver.choosing.aims.wishes import ENVY, OWN_SCORES, SWAP
from fairposet.solver.choosing.brief import Brief
from fairposet.solver.parameters import ChoosingSettings


def priorities(brief: Brief) -> list[Aim]:
    problem, aims, minimal = brief.problem, brief.aims, brief.minimal
    order: list[Aim] = [OBJECTIVE]
    if not minimal:
        order.append(UNHELD)
    if aims.home is not None:
        order.append(MOVES)
    if minimal:
        # Or totals could be evened out by holding back items that count.
        order.append(MISSES)
    if aims.worth is not None:
        order.append(TOTAL_GAP)
    if aims.knows_everyone:
        order += [SWAP, *_own_aims(problem, aims, brief.settings), MISSES]
    else:
        order += [MISSES, SIZE_GAP, BEATEN, SCORE_GAP]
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
    if not all(relation.is_ranking for relation in own):
        return [OWN_SCORES]
    is_promised = (
        aims.common is None
        and aims.home is None
        and Shortcut.FREE_HAND in problem.shortcuts
        and all(len(relation.items) == problem.size for relation in own)
    )
    if aims.worth is None and (is_promised or problem.size > settings.exact_items):
        return [ENVY, OWN_SCORES]
    return [OWN_SCORES, ENVY]
