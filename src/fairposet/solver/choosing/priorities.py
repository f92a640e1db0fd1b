"""The order of the aims. Each only chooses among divisions that tie in those before it."""

from enum import Enum, auto

from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.question.rules.rule import Shortcut
from fairposet.solver.tuning.choosing import settings


class Aim(Enum):
    """Less is better in each. docs/choosing.md has the definitions."""

    OBJECTIVE = auto()
    UNHELD = auto()
    MOVES = auto()
    TOTAL_GAP = auto()
    SWAP = auto()
    ENVY = auto()
    OWN_SCORES = auto()
    MISSES = auto()
    SIZE_GAP = auto()
    BEATEN = auto()
    SCORE_GAP = auto()
    # Sums of squares, which even out what lies between the largest and the smallest.
    TOTAL_SPREAD = auto()
    SIZE_SPREAD = auto()
    SCORE_SPREAD = auto()
    # Only a guide for the search: a smooth blend of SWAP and OWN_SCORES.
    WISHES = auto()


def priorities(problem: Problem, aims: Aims, minimal: bool) -> list[Aim]:
    order = [Aim.OBJECTIVE]
    if not minimal:
        order.append(Aim.UNHELD)
    if aims.home is not None:
        order.append(Aim.MOVES)
    if minimal:
        # Or totals could be evened out by holding back items that count.
        order.append(Aim.MISSES)
    if aims.worth is not None:
        order.append(Aim.TOTAL_GAP)
    if aims.knows_everyone:
        order += [Aim.SWAP, *_own_aims(problem, aims), Aim.MISSES]
    else:
        order += [Aim.MISSES, Aim.SIZE_GAP, Aim.BEATEN, Aim.SCORE_GAP]
        # Any earlier, those who ranked would gain at the cost of those who did not.
        order += [Aim.SWAP, Aim.OWN_SCORES] if aims.own else []
    if aims.worth is not None:
        order.append(Aim.TOTAL_SPREAD)
    order.append(Aim.SIZE_SPREAD)
    if not aims.knows_everyone:
        order.append(Aim.SCORE_SPREAD)
    return list(dict.fromkeys(order))


def _own_aims(problem: Problem, aims: Aims) -> list[Aim]:
    """No envy beyond one item outranks the scores wherever taking turns would give it."""
    own = [relation for relation in aims.own if relation is not None]
    if not all(relation.is_ranking for relation in own):
        return [Aim.OWN_SCORES]
    is_promised = (
        aims.common is None
        and aims.home is None
        and Shortcut.FREE_HAND in problem.shortcuts
        and all(len(relation.items) == problem.size for relation in own)
    )
    if aims.worth is None and (is_promised or problem.size > settings.exact_items):
        return [Aim.ENVY, Aim.OWN_SCORES]
    return [Aim.OWN_SCORES, Aim.ENVY]
