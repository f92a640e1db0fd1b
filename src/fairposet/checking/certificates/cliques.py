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


@dataclass(frozen=True)
class Clique:
    """Every two of `items` cover one of the `witnesses`, which are tight."""

    items: tuple[Hashable, ...]
    witnesses: tuple[Hashable, ...]

    def extra(self, problem: Problem, others: int) -> int:
        """What it adds to the count."""
        lightest = int(problem.weights[item_ids(problem, self.witnesses)].min())
        return (len(self.items) - others) * lightest


@dataclass(frozen=True, kw_only=True)
class Cliques(Kind):
    kind = "cliques"

    set_aside: tuple[Hashable, ...]
    cliques: tuple[Clique, ...]

    def recount(self, problem: Problem, limits: list[int], meter: Meter) -> None:
        aside = set_aside_ids(problem, self.set_aside)
        others = problem.agent_count - len(aside)
        witnesses = item_ids(problem, (one for clique in self.cliques for one in clique.witnesses))
        meter.charge(recount_work(problem, len(witnesses)))
        total = total_shortfall(problem, aside)
        for clique in self.cliques:
            _require_clique(problem, clique, aside, meter)
            total += clique.extra(problem, others)
        if total <= allowance(problem, limits, others):
            raise InputError(f"the certificate's cliques do not reach the bound {self.bound}")


def recount_work(problem: Problem, witnesses: int) -> int:
    return 10 * problem.size + witnesses * (5_000 + 2 * problem.size)


def coverers_of_tight(problem: Problem, witness: int, aside: Ints) -> Flags:
    """The items outside T that cover the witness, which must be tight."""
    assert problem.order is not None
    covering = problem.order.covering(np.array([witness], np.int32))
    covering[aside] = False
    if np.count_nonzero(covering) > problem.agent_count - len(aside):
        name = quoted(problem.names[witness])
        raise InputError(f"the certificate's witness {name} is covered by too many items")
    return covering


def _require_clique(problem: Problem, clique: Clique, aside: Ints, meter: Meter) -> None:
    items, others = item_ids(problem, clique.items), problem.agent_count - len(aside)
    if len(items) <= others:
        raise InputError("the certificate has a clique that is too small to matter")
    meter.charge(20 * len(items) ** 2 + len(clique.witnesses) * others**2)
    joined = np.eye(len(items), dtype=np.bool_)
    for witness in item_ids(problem, clique.witnesses).tolist():
        members = np.flatnonzero(coverers_of_tight(problem, witness, aside)[items])
        joined[np.ix_(members, members)] = True
    if not joined.all():
        first, second = problem.names.of(items[np.argwhere(~joined)[0]])
        raise InputError(
            f"the certificate has no witness for the items {quoted(first)} and {quoted(second)}"
        )
