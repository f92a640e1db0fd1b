"""The CP-SAT models of the objective and of the fewest moves. Only a `child` imports them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints, Longs
from fairposet.question.aims import GONE
from fairposet.question.orders.dag import Dag
from fairposet.question.orders.network import HUB
from fairposet.question.problem import Objective
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Rule
from fairposet.solver.exact.holdings import Holdings, limit_outcome, new_solver
from fairposet.solver.exact.query import Cut, Query, Reply

# A row that could lack this many coverers within the slack gets no constraint of its own.
_FEW_LACKS = 4
# CP-SAT's bound is believed only while the weights add up to less.
_MOST_TRUSTED_WEIGHT = 2**31


def solve(report: Callable[[Reply], None], query: Query) -> None:
    """Report each better allocation, and each bound."""
    while query.effort > 0:
        place, figures = len(query.settled), [query.highest + 1, *query.later]
        cuts = [cut for cut in query.cuts if cut.first_place <= place]
        bound = max([query.lowest, *(_cut_bound(query, cut) for cut in cuts)])
        if bound <= query.highest:
            asked = query._replace(cuts=cuts, lowest=bound)
            bound, found, spent = _solve_place(report, asked)
            figures = found[place:] if found else figures
            query = query._replace(effort=query.effort - spent)
        bound = min(bound, figures[0])
        report(Reply(None, [*query.settled, bound]))
        if bound < figures[0] or len(figures) == 1 or query.any_will_do:
            return
        query = query._replace(
            settled=[*query.settled, bound], lowest=0, highest=figures[1] - 1, later=figures[2:]
        )


def _solve_place(report: Callable[[Reply], None], query: Query) -> tuple[int, list[int], float]:
    """A bound, the best solution's figures in order if the objective is leximin, and the effort."""
    model = cp_model.CpModel()
    holdings = Holdings(model, query.person, query.item_count, query.everything_goes)
    holds = [holdings.seats(item) for item in query.items.tolist()]
    for rule in query.rules:
        rule.add_to_model(model, holdings)
    for row, seat in zip(holds, query.hint.tolist(), strict=True):
        if seat != NOBODY:
            model.add_hint(row[seat], True)
    for last, item in enumerate(query.ordered_items.tolist()):
        model.add_bool_and([~literal for literal in holds[item][last + 1 :]])
    covers, missed = [], []
    for agent in range(len(query.person)):
        dag, items = query.graphs[agent % len(query.graphs)]
        in_problem = np.where(items == HUB, HUB, query.items[items])
        covers.append(holdings.covered(agent, dag, in_problem, exactly=True))
        missed.append(_missed(covers[-1], items, query.weights, agent))
    figure = model.new_int_var(query.lowest, query.highest, "")
    limit_outcome(model, query.objective, missed, [*query.settled, figure])
    for cut in query.cuts:
        _add_slack_cut(model, query, cut, holds, covers, figure)
    if not query.any_will_do:
        model.minimize(figure)

    found: list[int] = []

    class Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            report(Reply(holdings.owners(self), []))
            if query.objective == "leximin":
                found[:] = sorted((int(self.value(own)) for own in missed), reverse=True)

    solver = new_solver(query.use_relaxation, query.effort)
    solver.parameters.random_seed = query.seed % 2**31
    status = solver.solve(model, Reporter())
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    bound = query.lowest
    if status == cp_model.INFEASIBLE:
        bound = query.highest + 1
    elif not query.any_will_do:
        # OPTIMAL has been reported after a stopped search, so only the bound is believed.
        bound = max(bound, solver.response_proto.inner_objective_lower_bound)
    return bound, found, solver.response_proto.deterministic_time


def _missed(covered: list[Any], items: Ints, weights: Longs, seat: int) -> Any:
    """What a seat misses of the nodes that are items. `weights` is a row for all, or for each."""
    own = (weights[seat] if weights.ndim > 1 else weights)[items[items != HUB]]
    return int(own.sum()) - cp_model.LinearExpr.weighted_sum(covered, own.tolist())


def _allowance(query: Query, cut: Cut) -> tuple[int, int]:
    """What the settled places leave for avoidable misses, and how many places add the figure."""
    poor = len(query.person) - cut.first_poor
    unavoidable = int(query.weights @ (poor - cut.supply.astype(np.int64)))
    open_places = 1 if query.objective == "sum" else max(0, poor - len(query.settled))
    return sum(query.settled[:poor]) - unavoidable, open_places


def _cut_bound(query: Query, cut: Cut) -> int:
    allowance, open_places = _allowance(query, cut)
    return -(allowance // open_places) if open_places else 0


def _add_slack_cut(
    model: Any, query: Query, cut: Cut, holds: list[list[Any]], covers: list[list[Any]], figure: Any
) -> None:
    """Tell the solver how few coverers the items can go without, all together."""
    poor = range(cut.first_poor, len(query.person))
    weights, supply = query.weights.tolist(), cut.supply.tolist()
    allowance, open_places = _allowance(query, cut)
    slack = max(0, allowance + open_places * query.highest)
    lacks = []
    for item, (weight, most) in enumerate(zip(weights, supply, strict=True)):
        lacks.append(model.new_int_var(0, min(most, slack // weight) if weight else most, ""))
        model.add(cp_model.LinearExpr.sum([covers[a][item] for a in poor]) + lacks[-1] == most)
        # The count implies this, but only by a pigeonhole argument, which clauses do badly.
        if item in cut.scarce and slack < weight * _FEW_LACKS:
            is_full = model.new_bool_var("")
            model.add(lacks[-1] == 0).only_enforce_if(is_full)
            model.add(lacks[-1] > 0).only_enforce_if(~is_full)
            for agent in poor:
                held = [holds[member][agent] for member in cut.scarce[item]]
                model.add(cp_model.LinearExpr.sum(held) <= 1).only_enforce_if(is_full)
            for member in cut.scarce[item]:
                model.add_bool_or([~is_full, *holds[member][cut.first_poor :]])
    model.add(cp_model.LinearExpr.weighted_sum(lacks, weights) <= allowance + open_places * figure)


def fewest_moves(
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
        _missed(holdings.covered(seat, dag, items, exactly=False), items, weights, seat)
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
    solver = new_solver(use_relaxation=True, effort=effort)
    status = solver.solve(model)
    is_found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    bound = solver.response_proto.inner_objective_lower_bound if is_found else 0
    bound = known if status == cp_model.INFEASIBLE else bound
    is_trusted = weights.sum() * len(person) < _MOST_TRUSTED_WEIGHT
    report((holdings.owners(solver) if is_found else None, bound if is_trusted else 0))
