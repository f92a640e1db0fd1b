"""What the chooser is given, and what it answers."""

from typing import NamedTuple

from fairposet.native.arrays import Ints
from fairposet.question.aims import Aims
from fairposet.question.problem import Problem
from fairposet.solver.parameters import ChoosingSettings, Tuning


class Brief(NamedTuple):
    problem: Problem
    aims: Aims
    # The incumbent, in which spare items are with nobody, and its outcome.
    thrifty: Ints
    reached: list[int]
    # Whether the incumbent is known to be the best under leximin too.
    are_misses_least: bool
    minimal: bool
    seed: int
    may_use_cp_sat: bool
    tuning: Tuning

    @property
    def settings(self) -> ChoosingSettings:
        return self.tuning.choosing


class Choice(NamedTuple):
    """The flags are true only if a search proved them."""

    owner: Ints
    has_fewest_moves: bool = False
    has_least_gap: bool = False
