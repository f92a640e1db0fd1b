"""What every CP-SAT model shares, and the model of the rules alone. Only a `child` imports it."""

import math
from collections.abc import Callable, Sequence
from itertools import compress
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from fairposet.native.arrays import Ints
from fairposet.question.orders.dag import Dag
from fairposet.question.orders.network import HUB
from fairposet.question.problem import Objective
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.rules.rule import Rule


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

    def covered(self, seat: int, dag: Dag, items: Ints, exactly: bool) -> list[Any]:
        """For each node that is an item, a literal that is true only if the seat covers it.

        If `exactly`, it is also true whenever the seat does. `items` is HUB at the other nodes.
        """
        starts, parents = dag.parent_start.tolist(), dag.parents.tolist()
        covered: list[Any] = []
        for node, item in enumerate(items.tolist()):
            reasons = [covered[parent] for parent in parents[starts[node] : starts[node + 1]]]
            reasons += [] if item == HUB else [self.seats(item)[seat]]
            covered.append(reasons[0] if len(reasons) == 1 else self._model.new_bool_var(""))
            if len(reasons) > 1:
                self._model.add_bool_or([~covered[-1], *reasons])
                for reason in reasons if exactly else ():
                    self._model.add_implication(reason, covered[-1])
        return list(compress(covered, items != HUB))

    def owners(self, solution: Any) -> Ints:
        """The seat of each item. One that the model never asked about is with nobody."""
        owner = np.full(self._item_count, NOBODY, np.int32)
        if self._literals:
            values = np.array(list(solution.response_proto.solution))
            first = np.array([row[0].index for row in self._literals.values()])
            held = values[first[:, None] + np.arange(self._seat_count)]
            owner[list(self._literals)] = np.where(held.any(axis=1), held.argmax(axis=1), NOBODY)
        return owner


def limit_outcome(model: Any, objective: Objective, missed: list[Any], limits: list[Any]) -> None:
    """Each limit, a number or a variable, may be exceeded only by the seats in earlier places."""
    if objective == "sum":
        model.add(cp_model.LinearExpr.sum(missed) <= limits[-1])
        return
    for place, limit in enumerate(limits):
        if place and isinstance(limit, int) and limit == limits[place - 1]:
            continue
        excused = [model.new_bool_var("") for _ in missed]
        model.add(cp_model.LinearExpr.sum(excused) <= place)
        for own, is_excused in zip(missed, excused, strict=True):
            model.add(own <= limit).only_enforce_if(~is_excused)


def new_solver(use_relaxation: bool, effort: float = math.inf) -> Any:
    """One worker, and `effort` in deterministic time, so that a run repeats exactly."""
    solver = cp_model.CpSolver()
    solver.parameters.max_deterministic_time = effort
    solver.parameters.linearization_level = 2 if use_relaxation else 0
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    # The default gap is a float, which could end the search early on large weights.
    solver.parameters.absolute_gap_limit = 0
    # This part of presolve discards optimal solutions when coefficients total over 2**31:
    # https://github.com/google/or-tools/issues/5293
    solver.parameters.presolve_inclusion_work_limit = 0
    return solver


def is_feasible(solver: Any, model: Any) -> bool:
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.INFEASIBLE):
        raise ValueError(f"CP-SAT stopped with the status {solver.status_name(status)}")
    return bool(status != cp_model.INFEASIBLE)


def satisfy(
    report: Callable[[Ints | None], None], rules: Sequence[Rule], person_count: int, item_count: int
) -> None:
    """Report a holder for each item that meets the rules, or None if there is none."""
    model = cp_model.CpModel()
    holdings = Holdings(model, np.arange(person_count, dtype=np.int32), item_count)
    for rule in rules:
        rule.add_to_model(model, holdings)
    solver = new_solver(use_relaxation=True)
    report(holdings.owners(solver) if is_feasible(solver, model) else None)
