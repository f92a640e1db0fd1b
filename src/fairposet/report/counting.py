"""The set-aside bound as an argument that a reader can follow with a pencil.

Every figure is worked out again from the graph, so the words claim only what the sums show.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from fairposet.proofs.set_aside import shortfalls
from fairposet.report.subject import Subject
from fairposet.text.prose import Block, Table
from fairposet.text.words import counted, item_name, joined, people

_ROWS_OF_A_WHOLE_TABLE = 40
_ROWS_OF_A_CUT_TABLE = 10
_NAMED = 8

PRINCIPLE = (
    "A person misses an item unless they get that item or a better one, and each item goes to one "
    "person only. So when there are fewer such items than people, somebody has to miss it."
)


class Count:
    """What the people who get nothing from `set_aside` must miss between them.

    `earlier` holds, in whole units, the figures of the places that leximin has already settled.
    """

    def __init__(
        self, subject: Subject, set_aside: Sequence[Hashable], earlier: Sequence[int] = ()
    ) -> None:
        problem = subject.problem
        self._subject = subject
        self._earlier = earlier
        ids = [problem.names.require(item, "the certificate") for item in set_aside]
        self._aside = np.array(ids, np.int32)
        self._group = problem.agent_count - len(ids)
        self._short = shortfalls(problem, self._aside)
        self._terms = self._short * problem.weights
        self._total = int(self._terms.sum())
        self._left = self._total - sum(earlier)
        self._sharers = 1 if problem.objective == "sum" else self._group - len(earlier)
        self.bound = -(-self._left // self._sharers) if self._sharers > 0 else 0

    def argument(self) -> list[Block]:
        return [self._opening(), self._table(), self._arithmetic()]

    def reminder(self) -> list[Block]:
        """The argument, for a reader who has seen the table of the same set."""
        aside = self._subject.listed(self._aside, _NAMED) or "nothing"
        return [f"The count above, with {aside} set aside, still holds. {self._arithmetic()}"]

    def _opening(self) -> str:
        everyone = self._subject.problem.agent_count
        if not len(self._aside):
            return f"Here is what {people(everyone)} cannot avoid missing, however you divide."
        names = self._subject.listed(self._aside, _ROWS_OF_A_WHOLE_TABLE)
        taken = "It goes" if len(self._aside) == 1 else "They go"
        group = "that person" if self._group == 1 else f"those {self._group:,}"
        return (
            f"Set aside {names}. {taken} to {people(len(self._aside))} at most, which leaves at "
            f"least {self._group:,} of the {everyone:,} with nothing that was set aside. Here is "
            f"what {group} cannot avoid missing, however you divide the rest."
        )

    def _table(self) -> Table:
        scarce = np.flatnonzero(self._terms)
        listed = scarce if len(scarce) <= _ROWS_OF_A_WHOLE_TABLE else scarce[:_ROWS_OF_A_CUT_TABLE]
        headings = ["Item", "Needed to not miss it", "People left without"]
        if self._subject.problem.rules.weights:
            headings += ["Weight", "People × weight"]

        def subtotal(label: str, units: int) -> list[str]:
            return [label, *[""] * (len(headings) - 2), self._subject.figure(units)]

        rows = [self._row(item)[: len(headings)] for item in listed.tolist()]
        if len(rest := scarce[len(listed) :]):
            rows.append(subtotal(counted(len(rest), "more item"), int(self._terms[rest].sum())))
        return Table(headings, rows, 2, subtotal("Total, at least", self._total))

    def _row(self, item: int) -> list[str]:
        subject, problem = self._subject, self._subject.problem
        assert problem.order is not None
        helps = problem.order.covering(np.array([item], np.int32))
        helps[self._aside] = False
        ids = np.flatnonzero(helps)[::-1].astype(np.int32)
        names = [item_name(name) for name in problem.names.of(ids[:_NAMED])]
        return [
            item_name(problem.names[item]),
            joined(names, len(ids), "or") or "something that was set aside",
            f"{self._group:,} − {len(ids):,} = {self._short[item]:,}",
            subject.figure(problem.weights[item]),
            subject.figure(self._terms[item]),
        ]

    def _arithmetic(self) -> str:
        figure = self._subject.figure
        total, left, bound = figure(self._total), figure(self._left), figure(self.bound)
        if self._subject.problem.objective == "sum":
            return f"So in every division the total dissatisfaction is at least {total}."
        if self._group == 1:
            return f"So that person has a dissatisfaction of at least {total}."
        text = f"So these {people(self._group)} have a dissatisfaction of at least {total} in all. "
        if self._earlier:
            taken = figure(sum(self._earlier))
            who = "worst-off" if len(self._earlier) == 1 else f"{len(self._earlier):,} worst-off"
            text += f"At most {taken} of that falls on the {who} of them, which leaves {left}"
            if self._sharers == 1:
                return f"{text} for the last one."
            text += f" for the other {self._sharers:,}. "
        even_split = f"Spread evenly, that is {left} ÷ {self._sharers:,}"
        if self._left % self._sharers == 0:
            return f"{text}{even_split} = {bound} each, so one of them has at least {bound}."
        steps = "a whole number" if figure(1) == "1" else f"a multiple of {figure(1)}"
        return (
            f"{text}{even_split}, which is more than {figure(self.bound - 1)} each. A "
            f"dissatisfaction is always {steps} here, so one of them has at least {bound}."
        )
