"""CP-SAT on the rules, with no objective. Import it only in a child process: see `child`."""

from collections.abc import Callable, Sequence

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints
from fairposet.question.rules.rule import Rule
from fairposet.solver.exact.holdings import Holdings, new_solver


def satisfy(
    report: Callable[[Ints | None], None], rules: Sequence[Rule], person_count: int, item_count: int
) -> None:
    """Report a holder for each item that meets the rules, or None if there is none."""
    model = cp_model.CpModel()
    holdings = Holdings(model, np.arange(person_count, dtype=np.int32), item_count)
    for rule in rules:
        rule.add_to_model(model, holdings)
    solver = new_solver()
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        report(None)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        report(holdings.owners(solver))
    else:
        raise ValueError(solver.status_name(status))
