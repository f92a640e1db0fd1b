"""The CP-SAT model. Import it only in a child process: see `child`."""

from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model

from fairposet.exact.holdings import Holdings, new_solver
from fairposet.exact.request import Reply, Request
from fairposet.model.network import HUB
from fairposet.model.problem import NOBODY


def solve(report: Callable[[Reply], None], request: Request) -> None:
    model = cp_model.CpModel()
    holdings = Holdings(model, request.person, request.item_count, request.everything_goes)
    holds = _add_holdings(model, request, holdings)
    covers = [_add_coverage(model, request, holds, agent) for agent in range(request.agent_count)]
    missed = []
    for agent, covered in enumerate(covers):
        items = request.graphs[agent % len(request.graphs)][1]
        weights = request.weights[items[items != HUB]].tolist()
        missed.append(sum(weights) - cp_model.LinearExpr.weighted_sum(covered, weights))
    figure = model.new_int_var(request.lowest, request.highest, "")
    _add_objective(model, request, missed, figure)
    if len(request.supply):
        _add_slack_cut(model, request, covers, figure)
    if not request.any_will_do:
        model.minimize(figure)

    class Reporter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            report(Reply(holdings.owners(self), request.lowest))

    solver = new_solver()
    solver.parameters.random_seed = request.seed % 2**31
    solver.parameters.max_deterministic_time = request.effort
    solver.parameters.linearization_level = 2 if request.use_relaxation else 0
    status = solver.solve(model, Reporter())
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    if status == cp_model.INFEASIBLE:
        report(Reply(None, request.highest + 1))
    elif not request.any_will_do:
        # OPTIMAL has been reported after a stopped search, so only the bound is believed.
        report(Reply(None, max(request.lowest, solver.response_proto.inner_objective_lower_bound)))


def _add_holdings(model: Any, request: Request, holdings: Holdings) -> list[list[Any]]:
    holds = [holdings.seats(item) for item in request.items.tolist()]
    for rule in request.rules:
        rule.add_to_model(model, holdings)
    for row, seat in zip(holds, request.hint.tolist(), strict=True):
        if seat != NOBODY:
            model.add_hint(row[seat], True)
    for last, item in enumerate(request.ordered_items.tolist()):
        model.add_bool_and([~literal for literal in holds[item][last + 1 :]])
    return holds


def _add_coverage(model: Any, request: Request, holds: list[list[Any]], agent: int) -> list[Any]:
    dag, items = request.graphs[agent % len(request.graphs)]
    starts, parents = dag.parent_start.tolist(), dag.parents.tolist()
    covered: list[Any] = []
    for node, item in enumerate(items.tolist()):
        reasons = [covered[parent] for parent in parents[starts[node] : starts[node + 1]]]
        if item != HUB:
            reasons.append(holds[item][agent])
        covered.append(reasons[0] if len(reasons) == 1 else model.new_bool_var(""))
        if len(reasons) > 1:
            model.add_bool_or([~covered[-1], *reasons])
            for reason in reasons:
                model.add_implication(reason, covered[-1])
    return [literal for literal, item in zip(covered, items.tolist(), strict=True) if item != HUB]


def _add_objective(model: Any, request: Request, missed: list[Any], figure: Any) -> None:
    if request.objective == "sum":
        model.add(cp_model.LinearExpr.sum(missed) <= figure)
        return
    # Each settled figure may be exceeded only by the agents in the places before it.
    limits = [*request.settled, figure]
    for place, limit in enumerate(limits):
        if 0 < place < len(request.settled) and limit == limits[place - 1]:
            continue
        excused = [model.new_bool_var("") for _ in missed]
        model.add(cp_model.LinearExpr.sum(excused) <= place)
        for own, is_excused in zip(missed, excused, strict=True):
            model.add(own <= limit).only_enforce_if(~is_excused)


def _add_slack_cut(model: Any, request: Request, covers: list[list[Any]], figure: Any) -> None:
    """Tell the solver how few coverers the items can go without, all together."""
    poor = covers[request.first_poor :]
    weights, supply = request.weights.tolist(), request.supply.tolist()
    unavoidable = sum(w * (len(poor) - most) for w, most in zip(weights, supply, strict=True))
    open_places = 1 if request.objective == "sum" else len(poor) - len(request.settled)
    allowance = sum(request.settled) - unavoidable
    slack = max(0, allowance + open_places * request.highest)
    lacks = []
    for item, (weight, most) in enumerate(zip(weights, supply, strict=True)):
        lacks.append(model.new_int_var(0, min(most, slack // weight) if weight else most, ""))
        model.add(cp_model.LinearExpr.sum([covered[item] for covered in poor]) + lacks[-1] == most)
    model.add(cp_model.LinearExpr.weighted_sum(lacks, weights) <= allowance + open_places * figure)
