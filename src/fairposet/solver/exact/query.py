"""What the parent asks of CP-SAT, and what it hears back."""

from typing import NamedTuple

from fairposet.native.arrays import Ints, Longs
from fairposet.question.orders.dag import Dag
from fairposet.question.problem import Objective
from fairposet.question.rules.rule import Rule


class Cut(NamedTuple):
    """The agents from `first_poor` on hold no set-aside item. At most `supply[v]` cover item v."""

    first_poor: int
    # The first place of the outcome for which it is worth posting.
    first_place: int
    supply: Ints
    # For each item with no coverer to spare, what would cover it, unless that is set aside.
    scarce: dict[int, list[int]]


class Query(NamedTuple):
    """Minimise the figure in place `len(settled)` of the outcome, from `lowest` to `highest`.

    Once that is proved, the later places follow while the effort lasts.
    """

    objective: Objective
    # One graph for all, or one for each agent, with the item that each node stands for, or HUB.
    graphs: tuple[tuple[Dag, Ints], ...]
    weights: Longs
    # The problem's id of each of those items, and how many the problem has.
    items: Ints
    item_count: int
    # Whose each seat is.
    person: Ints
    rules: tuple[Rule, ...]
    # Whether an item left over could always be given to someone.
    everything_goes: bool
    # The i-th of these items may be assumed to go to one of the first i agents, if to any.
    ordered_items: Ints
    cuts: list[Cut]
    settled: list[int]
    lowest: int
    highest: int
    # The incumbent's figures in the places after that one.
    later: list[int]
    # Whether any allocation in range will do.
    any_will_do: bool
    hint: Ints
    # CP-SAT's deterministic time, in which a run repeats exactly.
    effort: float
    use_relaxation: bool
    seed: int


class Reply(NamedTuple):
    """A better allocation of the whole problem, or a proof that no outcome is below `floor`."""

    owner: Ints | None
    floor: list[int]
