"""The set-aside bound as an argument that a reader can follow with a pencil.

Every figure is worked out again from the graph, so the words claim only what the sums show.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from fairposet.checking.certificates.cliques import Cliques
from fairposet.checking.certificates.fractional_cliques import FractionalCliques
from fairposet.checking.certificates.kind import item_ids
from fairposet.checking.certificates.set_aside import shortfalls
from fairposet.common.words import counted, item_list, item_name, joined
from fairposet.question.problem import Problem
from fairposet.report.proofs.words import CUT_TABLE, NAMED, WHOLE_TABLE, amount, figure, seats
from fairposet.report.prose import Block, Bullets, Table

_Sets = Cliques | FractionalCliques


class Count:
    """What the people who get nothing from `set_aside` must miss between them.

    `earlier` holds, in whole units, the figures of the places that leximin has already settled.
    `extra` is what another argument adds to the total.
    """

    def __init__(
        self,
        problem: Problem,
        set_aside: Sequence[Hashable],
        earlier: Sequence[int] = (),
        extra: int = 0,
    ) -> None:
        self._problem, self._names, self._earlier = problem, set_aside, earlier
        self._aside = item_ids(problem, set_aside)
        self._one = "share" if problem.has_shares else "person"
        self._group = problem.agent_count - len(set_aside)
        self._short = shortfalls(problem, self._aside)
        self._terms = self._short * problem.weights
        self._total = int(self._terms.sum()) + extra
        self._left = self._total - sum(earlier)
        self._sharers = 1 if problem.objective == "sum" else self._group - len(earlier)
        self.bound = -(-self._left // self._sharers) if self._sharers > 0 else 0

    def argument(self, is_known: bool = False) -> list[Block]:
        """It `is_known` to a reader who has seen the table of the same set."""
        if is_known:
            aside = item_list(self._names, NAMED) or "nothing"
            return [f"The count above, with {aside} set aside, still holds. {self._arithmetic()}"]
        return [self._opening(), self._table(), self._arithmetic()]

    def _opening(self) -> str:
        problem = self._problem
        if not len(self._aside):
            everyone = seats(problem, problem.agent_count)
            return f"Here is what {everyone} cannot avoid missing, however you divide."
        names, holders = item_list(self._names, WHOLE_TABLE), seats(problem, len(self._aside))
        taken = "It goes" if len(self._aside) == 1 else "They go"
        group = f"that {self._one}" if self._group == 1 else f"those {self._group:,}"
        return (
            f"Set aside {names}. {taken} to {holders} at most, which leaves at least "
            f"{self._group:,} of the {problem.agent_count:,} with nothing that was set aside. Here "
            f"is what {group} cannot avoid missing, however you divide the rest."
        )

    def _table(self) -> Table:
        scarce = np.flatnonzero(self._terms)
        listed = scarce if len(scarce) <= WHOLE_TABLE else scarce[:CUT_TABLE]
        headings = ["Item", "Needed to not miss it", "People left without"]
        if self._problem.rules.weights:
            headings += ["Weight", "People × weight"]

        def subtotal(label: str, units: int) -> list[str]:
            return [label, *[""] * (len(headings) - 2), figure(self._problem, units)]

        rows = [self._row(item)[: len(headings)] for item in listed.tolist()]
        if len(rest := scarce[len(listed) :]):
            rows.append(subtotal(counted(len(rest), "more item"), int(self._terms[rest].sum())))
        return Table(headings, rows, 2, subtotal("Total, at least", int(self._terms.sum())))

    def _row(self, item: int) -> list[str]:
        problem = self._problem
        assert problem.order is not None
        helps = problem.order.covering(np.array([item], np.int32))
        helps[self._aside] = False
        ids = np.flatnonzero(helps)[::-1].astype(np.int32)
        names = [item_name(name) for name in problem.names.of(ids[:NAMED])]
        return [
            item_name(problem.names[item]),
            joined(names, len(ids), "or") or "something that was set aside",
            f"{self._group:,} − {len(ids):,} = {self._short[item]:,}",
            figure(problem, problem.weights[item]),
            figure(problem, self._terms[item]),
        ]

    def _arithmetic(self) -> str:
        problem = self._problem
        total, bound = amount(problem, self._total), amount(problem, self.bound)
        left = figure(problem, self._left)
        if self._problem.objective == "sum":
            return f"So in every division the total dissatisfaction is at least {total}."
        if self._group == 1:
            return f"So that {self._one} has a dissatisfaction of at least {total}."
        group = seats(problem, self._group)
        text = f"So these {group} have a dissatisfaction of at least {total} in all. "
        if self._earlier:
            taken = figure(problem, sum(self._earlier))
            who = "worst-off" if len(self._earlier) == 1 else f"{len(self._earlier):,} worst-off"
            text += f"At most {taken} of that falls on the {who} of them, which leaves {left}"
            if self._sharers == 1:
                return f"{text} for the last one."
            text += f" for the other {self._sharers:,}. "
        even_split = f"Spread evenly, that is {left} ÷ {self._sharers:,}"
        if self._left % self._sharers == 0:
            return f"{text}{even_split} = {bound} each, so one of them has at least {bound}."
        step = figure(problem, 1)
        steps = "a whole number" if step == "1" else f"a multiple of {step}"
        return (
            f"{text}{even_split}, which is more than {figure(problem, self.bound - 1)} each. A "
            f"dissatisfaction is always {steps} here, so one of them has at least {bound}."
        )


def clique_argument(problem: Problem, limits: list[int], argument: Cliques) -> list[Block]:
    others = problem.agent_count - len(argument.set_aside)
    extras = [clique.extra(problem, others) for clique in argument.cliques]
    lines = [
        f"{item_list(clique.items, WHOLE_TABLE)} are {len(clique.items):,} items, and any two of "
        f"them stand in for {item_list(clique.witnesses, NAMED, 'or')}. That adds "
        f"{amount(problem, extra)}."
        for clique, extra in zip(argument.cliques[:CUT_TABLE], extras, strict=False)
    ]
    but = (
        f"in each set below, every item beyond {others:,} must share its holder with another or go "
        "to none of them, and then something more is missed."
    )
    return _raised_count(problem, limits, argument, extras, Bullets(but, lines))


def fractional_argument(
    problem: Problem, limits: list[int], argument: FractionalCliques
) -> list[Block]:
    others = problem.agent_count - len(argument.set_aside)
    extras = [clique.extra(others) for clique in argument.crowds]
    lines = [
        f"{item_list(list(clique.values), NAMED)} have {sum(clique.values.values()):,} tokens. "
        f"A bundle can take {clique.most:,} of them, and {clique.scale:,} more for each further "
        f"{amount(problem, 1)} of dissatisfaction that it causes. So {others:,} bundles take "
        f"{others * clique.most:,} for free, and the rest adds {amount(problem, extra)}."
        for clique, extra in zip(argument.crowds[:CUT_TABLE], extras, strict=False)
    ]
    but = (
        "the sets below cannot be spread out like that. To see it, the saved result puts tokens on "
        "their items, and `fairposet check` tries every bundle."
    )
    return _raised_count(problem, limits, argument, extras, Bullets(but, lines))


def _raised_count(
    problem: Problem, limits: list[int], argument: _Sets, extras: list[int], why: Bullets
) -> list[Block]:
    """`extras` is what each set adds to the count, and `why` has a line for each of the first."""
    others, lines = problem.agent_count - len(argument.set_aside), list(why.lines)
    count = Count(problem, argument.set_aside, limits[: len(argument.earlier)], sum(extras))
    *counting, conclusion = count.argument()
    if rest := extras[len(lines) :]:
        more = counted(len(rest), "more such set")
        lines.append(f"The saved result has {more}, which add {amount(problem, sum(rest))}.")
    lead = (
        f"That count is too hopeful. Where an item has at most {others:,} that stand in for it, "
        f"itself included, it takes for granted that each goes to a different one of the "
        f"{seats(problem, others)}. But {why.lead}"
    )
    return [*counting, Bullets(lead, lines), conclusion]
