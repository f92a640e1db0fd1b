"""CP-SAT on the rules, with no objective. Import it only in a child process: see `child`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints
from fairposet.rules.constraints import NOBODY
from fairposet.rules.rule import Rule


class _Holdings:
    def __init__(self, model: Any, person_count: int, item_count: int) -> None:
        self.people = range(person_count)
        self.rows = [[model.new_bool_var("") for _ in self.people] for _ in range(item_count)]
        for row in self.rows:
            model.add_at_most_one(row)

    def has(self, person: int, item: int) -> Any:
        return self.rows[item][person]

    def size(self, person: int) -> Any:
        return cp_model.LinearExpr.sum([row[person] for row in self.rows])


def satisfy(
    report: Callable[[Ints | None], None], rules: Sequence[Rule], person_count: int, item_count: int
) -> None:
    """Report a holder for each item that meets the rules, or None if there is none."""
    model = cp_model.CpModel()
    holdings = _Holdings(model, person_count, item_count)
    for rule in rules:
        rule.add_to_model(model, holdings)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        report(None)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        held = np.array([list(map(solver.boolean_value, row)) for row in holdings.rows])
        report(np.where(held.any(axis=1), held.argmax(axis=1), NOBODY).astype(np.int32))
    else:
        raise ValueError(solver.status_name(status))
