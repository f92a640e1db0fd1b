"""The fewest moves, as a CP-SAT model. Import it only in a child process: see `exact.child`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints, Longs
from fairposet.question.aims import GONE
from fairposet.question.orders.dag import Dag
from fairposet.question.record import Objective
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Rule
from fairposet.solver.exact.holdings import Holdings, new_solver

# CP-SAT's bound is believed only while the weights add up to less.
_MOST_TRUSTED_WEIGHT = 2**31


def solve(
    report: Callable[[tuple[Ints | None, int]], None],
    graphs: list[tuple[Dag, Ints]],
    weights: Longs,
    person: Ints,
    rules: tuple[Rule, ...],
    objective: Objective,
    reached: list[int],
    home: Ints,
    best: Ints,
    effort: float,
) -> None:
    """Report a division with fewer moves than `best`, if one is found, and a bound on them."""
    model, held = cp_model.CpModel(), int(np.count_nonzero(best != NOBODY))
    holdings = Holdings(model, person, len(home), everything_goes=held == len(home))
    missed = [_missed(model, holdings, seat, *graph, weights) for seat, graph in enumerate(graphs)]
    _keep_outcome(model, objective, missed, reached)
    for item in range(len(home)):
        holdings.seats(item)
    for rule in rules:
        rule.add_to_model(model, holdings)
    if held < len(home):
        model.add(cp_model.LinearExpr.sum(list(map(holdings.size, holdings.people))) >= held)
    stays = [holdings.has(holder, item) for item, holder in enumerate(home.tolist()) if holder >= 0]
    known = int(np.count_nonzero((home != NOBODY) & (home != np.append(person, NOBODY)[best])))
    moves = model.new_int_var(0, known - 1, "")
    model.add(moves + cp_model.LinearExpr.sum(stays) == len(stays) + int((home == GONE).sum()))
    model.minimize(moves)
    solver = new_solver()
    solver.parameters.max_deterministic_time = effort
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound = solver.response_proto.inner_objective_lower_bound if is_found else 0
    bound = known if status == cp_model.INFEASIBLE else bound
    is_trusted = weights.sum() * len(person) < _MOST_TRUSTED_WEIGHT
    report((holdings.owners(solver) if is_found else None, bound if is_trusted else 0))


def _missed(
    model: Any, holdings: Holdings, seat: int, dag: Dag, items: Ints, weights: Longs
) -> Any:
    starts, parents = dag.parent_start.tolist(), dag.parents.tolist()
    covered: list[Any] = []
    for node, item in enumerate(items.tolist()):
        reasons = [covered[parent] for parent in parents[starts[node] : starts[node + 1]]]
        reasons += [] if item == NOBODY else [holdings.seats(item)[seat]]
        covered.append(reasons[0] if len(reasons) == 1 else model.new_bool_var(""))
        if len(reasons) > 1:
            model.add_bool_or([~covered[-1], *reasons])
    amounts = np.where(items == NOBODY, 0, weights[items]).tolist()
    return sum(amounts) - cp_model.LinearExpr.weighted_sum(covered, amounts)


def _keep_outcome(model: Any, objective: Objective, missed: list[Any], reached: list[int]) -> None:
    """Under leximin, each figure may be exceeded only by the seats in the places before it."""
    if objective == "sum":
        model.add(cp_model.LinearExpr.sum(missed) <= reached[0])
        return
    for limit in sorted(set(reached)):
        excused = [model.new_bool_var("") for _ in missed]
        model.add(cp_model.LinearExpr.sum(excused) <= reached.index(limit))
        for own, is_excused in zip(missed, excused, strict=True):
            model.add(own <= limit).only_enforce_if(~is_excused)
