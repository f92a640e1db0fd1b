"""The fewest moves, as a CP-SAT model. Import it only in a child process: see `child`."""

from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints, Longs
from fairposet.question.aims import GONE
from fairposet.question.orders.dag import Dag
from fairposet.question.orders.network import HUB
from fairposet.question.problem import Objective
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Rule
from fairposet.solver.exact.holdings import Holdings, limit_outcome, new_solver, weight_missed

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
    missed = [
        weight_missed(
            holdings.covered(seat, dag, items, exactly=False), weights[items[items != HUB]]
        )
        for seat, (dag, items) in enumerate(graphs)
    ]
    limit_outcome(model, objective, missed, reached)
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
