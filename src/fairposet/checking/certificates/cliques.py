"""Cliques: the set-aside count, raised by items that need more different holders than there are.

With r agents left, an item is *tight* if at most r items outside T cover it. The count assumes that
those all go to different ones of the r. More than r items of which every two cover a tight item
together cannot, and each item beyond r costs one more miss. docs/problem.md has the proof.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from fairposet.checking.certificates.kind import Kind, Meter, allowance, item_ids
from fairposet.checking.certificates.set_aside import set_aside_ids, total_shortfall
from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.native.arrays import Flags, Ints
from fairposet.question.problem import Problem


@dataclass(frozen=True, kw_only=True)
class RaisedCount(Kind):
    """Each subclass adds a field with the name of its kind, whose entries add to the count."""

    set_aside: tuple[Hashable, ...]

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        aside, cliques = set_aside_ids(problem, self.set_aside), getattr(self, self.kind)
        witnesses = item_ids(problem, (one for clique in cliques for one in clique.witnesses))
        meter.charge(10 * problem.size + len(witnesses) * (5_000 + 2 * problem.size))
        extra = sum(clique.recounted(problem, aside, meter) for clique in cliques)
        allowed = allowance(problem, limits, problem.agent_count - len(aside))
        if total_shortfall(problem, aside) + extra <= allowed:
            raise InputError(f"the certificate's cliques do not reach the bound {self.bound}")


@dataclass(frozen=True)
class Clique:
    """Every two of `items` cover one of the `witnesses`, which are tight."""

    items: tuple[Hashable, ...]
    witnesses: tuple[Hashable, ...]

    def extra(self, problem: Problem, others: int) -> int:
        """What it adds to the count."""
        lightest = int(problem.weights[item_ids(problem, self.witnesses)].min())
        return (len(self.items) - others) * lightest

    def recounted(self, problem: Problem, aside: Ints, meter: Meter) -> int:
        """`extra`, or `InputError` with the flaw."""
        items, others = item_ids(problem, self.items), problem.agent_count - len(aside)
        if len(items) <= others:
            raise InputError("the certificate has a clique that is too small to matter")
        meter.charge(20 * len(items) ** 2 + len(self.witnesses) * others**2)
        joined = np.eye(len(items), dtype=np.bool_)
        for witness in item_ids(problem, self.witnesses).tolist():
            members = np.flatnonzero(coverers_of_tight(problem, witness, aside)[items])
            joined[np.ix_(members, members)] = True
        if not joined.all():
            first, second = map(quoted, problem.names.of(items[np.argwhere(~joined)[0]]))
            raise InputError(f"the certificate has no witness for the items {first} and {second}")
        return self.extra(problem, others)


@dataclass(frozen=True, kw_only=True)
class Cliques(RaisedCount):
    kind = "cliques"

    cliques: tuple[Clique, ...]


def coverers_of_tight(problem: Problem, witness: int, aside: Ints) -> Flags:
    """The items outside T that cover the witness, which must be tight."""
    assert problem.order is not None
    covering = problem.order.covering(np.array([witness], np.int32))
    covering[aside] = False
    if np.count_nonzero(covering) > problem.agent_count - len(aside):
        name = quoted(problem.names[witness])
        raise InputError(f"the certificate's witness {name} is covered by too many items")
    return covering
