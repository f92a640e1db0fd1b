"""What every CP-SAT model shares. Import it only in a child process: see `child`."""

from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints
from fairposet.question.rules.constraints import NOBODY


class Holdings:
    """A literal for each seat and item, made when the objective or a rule first asks for it.

    So a model of the core has the deep items that rules name, and still is a relaxation.
    """

    def __init__(
        self, model: Any, person: Ints, item_count: int, everything_goes: bool = False
    ) -> None:
        self._model, self._item_count = model, item_count
        self._one_holder = model.add_exactly_one if everything_goes else model.add_at_most_one
        self._seat_count = len(person)
        self.people = range(int(person.max()) + 1)
        self._seats_of: list[list[int]] = [[] for _ in self.people]
        for seat, whose in enumerate(person.tolist()):
            self._seats_of[whose].append(seat)
        self._literals: dict[int, list[Any]] = {}

    def seats(self, item: int) -> list[Any]:
        if item not in self._literals:
            self._literals[item] = [self._model.new_bool_var("") for _ in range(self._seat_count)]
            self._one_holder(self._literals[item])
        return self._literals[item]

    def has(self, person: int, item: int) -> Any:
        own = [self.seats(item)[seat] for seat in self._seats_of[person]]
        return own[0] if len(own) == 1 else cp_model.LinearExpr.sum(own)

    def size(self, person: int) -> Any:
        return cp_model.LinearExpr.sum([self.has(person, item) for item in range(self._item_count)])

    def owners(self, solution: Any) -> Ints:
        """The seat of each item. One that the model never asked about is with nobody."""
        owner = np.full(self._item_count, NOBODY, np.int32)
        if self._literals:
            values = np.array(list(solution.response_proto.solution))
            first = np.array([row[0].index for row in self._literals.values()])
            held = values[first[:, None] + np.arange(self._seat_count)]
            owner[list(self._literals)] = np.where(held.any(axis=1), held.argmax(axis=1), NOBODY)
        return owner


def new_solver() -> Any:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    # The default gap is a float, which could end the search early on large weights.
    solver.parameters.absolute_gap_limit = 0
    # This part of presolve discards optimal solutions when coefficients total over 2**31:
    # https://github.com/google/or-tools/issues/5293
    solver.parameters.presolve_inclusion_work_limit = 0
    return solver
