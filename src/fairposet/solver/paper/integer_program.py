"""The integer program of Theorem 11. It imports CP-SAT, so it runs only in a child process."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache, partial

from ortools.sat.python import cp_model

from fairposet.solver.exact.holdings import is_feasible, new_solver
from fairposet.solver.paper.independent_modules import AssignableSet

# How many agents share a set, and how many items they take from each of its modules.
Team = tuple[int, dict[int, int]]


def teams(
    report: Callable[[list[Team]], None], sizes: list[int], sets: list[AssignableSet], agents: int
) -> None:
    """Report the teams for the least threshold that has any, by bisection."""
    within = cache(partial(_teams_within, sizes, sets, agents))
    least = bisect_left(range(sum(sizes)), True, key=lambda threshold: bool(within(threshold)))
    report(within(least))


def _teams_within(
    sizes: list[int], sets: list[AssignableSet], agent_count: int, threshold: int
) -> list[Team]:
    """No teams if the threshold cannot be met. A set may have no agents, so none is guessed."""
    model = cp_model.CpModel()
    variables = []
    demands: list[list[cp_model.IntVar]] = [[] for _ in sizes]
    for required, optional, exposed in sets:
        team_size = model.new_int_var(0, agent_count, "")
        taken = {module: model.new_int_var(0, sizes[module], "") for module in required + optional}
        for module, count in taken.items():
            demands[module].append(count)
            # No solution needs to break this, and it makes refutations much shorter.
            model.add(count <= sizes[module] * team_size)
        for module in required:
            model.add(taken[module] >= team_size)
        model.add(sum(taken.values()) >= (exposed - threshold) * team_size)
        variables.append((team_size, taken))
    model.add(sum(team_size for team_size, _ in variables) == agent_count)
    for size, counts in zip(sizes, demands, strict=True):
        model.add(sum(counts) <= size)

    # The counting arguments need the full linear relaxation.
    solver = new_solver(use_relaxation=True)
    solver.parameters.add_lp_constraints_lazily = False
    if not is_feasible(solver, model):
        return []
    return [
        (solver.value(team_size), {module: solver.value(count) for module, count in taken.items()})
        for team_size, taken in variables
        if solver.value(team_size)
    ]
