"""What a user would write instead: the textbook model, for CP-SAT and for HiGHS.

x[v, i] says that agent i holds item v, and y[v, i] that it covers v. Each item has one holder at
most, and y[v, i] <= x[v, i] + the sum of y[u, i] over v's parents. Minimise z, the most missed.
The rules are posted here from the arguments of `solve`, with no help from fairposet.
Each peer returns its best value or None, its bound, and whether it proved the optimum.
"""

import math
import time

import numpy as np

import fairposet
from fairposet.question.asking import ask
from fairposet.question.parts import parts_of
from fairposet.solver.bounds.set_aside import set_aside_bound
from fairposet.solver.reduction.kernel import kernel_items

WORKERS = 8


def parents_of(pairs, items):
    parents = {item: [] for item in items}
    for better, worse in pairs:
        parents.setdefault(better, [])
        parents.setdefault(worse, []).append(better)
    return parents


def cp_sat(graphs, agents, options, limit):
    deadline = time.perf_counter() + limit
    return _cp_sat([parents_of(*graph) for graph in graphs], agents, options, deadline, 0)


def informed_cp_sat(graphs, agents, options, limit):
    """The same on fairposet's kernel, and with its set-aside bound."""
    deadline = time.perf_counter() + limit
    problem = ask(parts_of(fairposet.PreferenceGraph(*graphs[0])), agents).question.problem
    kernel = kernel_items(problem.order, agents)
    tails, heads = problem.order.part(kernel).arcs()
    parents = parents_of(zip(tails.tolist(), heads.tolist(), strict=True), range(len(kernel)))
    return _cp_sat([parents], agents, options, deadline, set_aside_bound(problem)[0])


def _cp_sat(graphs, agents, options, deadline, known_bound):
    from ortools.sat.python import cp_model

    model, weights = cp_model.CpModel(), options.get("weights", {})
    items = dict.fromkeys(item for parents in graphs for item in parents)
    people = [str(person) for person in range(1, agents + 1)]
    shares = options.get("shares", {})
    seats = [person for person in people for _ in range(shares.get(person, 1))]
    holds = {item: [model.new_bool_var("") for _ in seats] for item in items}
    for row in holds.values():
        model.add_at_most_one(row)
    for person in people:
        own = [seat for seat, whose in enumerate(seats) if whose == person]
        has = {item: sum(row[seat] for seat in own) for item, row in holds.items()}
        _add_rules(model, person, has, options)
    missed = []
    for agent, person in enumerate(seats):
        parents = graphs[(int(person) - 1) % len(graphs)]
        covers = {item: model.new_bool_var("") for item in parents}
        for item, above in parents.items():
            model.add(covers[item] <= holds[item][agent] + sum(covers[p] for p in above))
        worth = [weights.get(item, 1) for item in parents]
        missed.append(sum(worth) - cp_model.LinearExpr.weighted_sum(list(covers.values()), worth))

    objective, most = options.get("objective", "max"), sum(weights.get(item, 1) for item in items)
    first = None
    for place in range(len(seats) if objective == "leximin" else 1):
        figure = model.new_int_var(known_bound, len(seats) * most, "")
        _limit_place(model, [sum(missed)] if objective == "sum" else missed, place, figure)
        model.minimize(figure)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = WORKERS
        # With the default, large weights can give a false optimum.
        if most >= 2**31:
            solver.parameters.presolve_inclusion_work_limit = 0
        solver.parameters.max_time_in_seconds = max(0.001, deadline - time.perf_counter())
        found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        value = round(solver.objective_value) if found else None
        bound = max(known_bound, math.ceil(solver.best_objective_bound - 1e-6))
        first = first or (value, bound)
        if value != bound:
            return *first, False
        model.add(figure == value)
    return *first, True


def _add_rules(model, person, has, options):
    """People are named 1, 2 and so on. `has[item]` is 1 if this one holds the item."""
    for rule, held in (("give", 1), ("forbid", 0)):
        for whom, item in options.get(rule, ()):
            if whom == person:
                model.add(has[item] == held)
    for items in options.get("together", ()):
        for item in items[1:]:
            model.add(has[item] == has[items[0]])
    for items in options.get("apart", ()):
        model.add(sum(has[item] for item in items) <= 1)
    least, most = (_limit(options.get(rule), person) for rule in ("min_items", "max_items"))
    if least is not None or most is not None:
        model.add_linear_constraint(
            sum(has.values()), least or 0, len(has) if most is None else most
        )


def _limit(limits, person):
    return limits.get(person, limits.get(None)) if isinstance(limits, dict) else limits


def _limit_place(model, missed, place, figure):
    """All but `place` of the agents miss at most `figure`."""
    if not place:
        for own in missed:
            model.add(own <= figure)
        return
    excused = [model.new_bool_var("") for _ in missed]
    model.add(sum(excused) <= place)
    for own, is_excused in zip(missed, excused, strict=True):
        model.add(own <= figure).only_enforce_if(~is_excused)


def highs(graphs, agents, options, limit):
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    deadline = time.perf_counter() + limit
    parents = parents_of(*graphs[0])
    number, size = {item: index for index, item in enumerate(parents)}, len(parents)
    arcs = np.array([(number[v], number[u]) for v in parents for u in parents[v]], int)
    above = sparse.coo_array((np.ones(len(arcs)), tuple(arcs.reshape(-1, 2).T)), (size, size))
    each_item, each_agent = sparse.eye_array(size), sparse.eye_array(agents)
    # The columns are x and y, agent by agent, and then z.
    matrix = sparse.block_array(
        [
            [sparse.hstack([each_item] * agents), None, None],
            [-sparse.eye_array(size * agents), sparse.kron(each_agent, each_item - above), None],
            [None, -sparse.kron(each_agent, np.ones((1, size))), -np.ones((agents, 1))],
        ]
    )
    most = np.concatenate([np.ones(size), np.zeros(size * agents), np.full(agents, -size)])
    binary = np.ones(2 * size * agents)
    solved = milp(
        np.append(0 * binary, 1),
        constraints=LinearConstraint(matrix, ub=most),
        integrality=np.append(binary, 1),
        bounds=Bounds(0, np.append(binary, size)),
        options={"time_limit": max(0.001, deadline - time.perf_counter()), "mip_rel_gap": 0},
    )
    if solved.x is None:
        return None, 0, False
    value, bound = round(solved.fun), math.ceil(max(0, solved.mip_dual_bound) - 1e-6)
    return value, bound, value == bound
