"""How a batch is going, on standard error: a bar, notices, and a closing line."""

import sys
from collections import Counter
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from fairposet.batch.rows import ERROR
from fairposet.batch.work import Outcome
from fairposet.common.notices import printable

_ALREADY_DONE = "already done"


class Tally:
    """The bar is drawn on a terminal only, so a log holds whole lines."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._counts: Counter[str] = Counter()
        self._said: set[str] = set()
        self.has_faults = False
        self._bar = Progress(
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}"),
            console=Console(stderr=True, soft_wrap=True, highlight=False),
            disable=not sys.stderr.isatty(),
            transient=True,
            # Rows on the same terminal go above the bar; rows for a pipe must stay in it.
            redirect_stdout=sys.stdout.isatty(),
        )
        self._task = self._bar.add_task("", total=total)

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._bar.disable:
            self._bar.stop()

    @property
    def has_errors(self) -> bool:
        return ERROR in self._counts

    def skip(self) -> None:
        self._advance(_ALREADY_DONE)

    def add(self, outcome: Outcome) -> None:
        row = outcome.row
        self.has_faults |= outcome.is_our_fault
        lines = [f"note: {sentence}" for sentence in outcome.notices]
        if row.error:
            lines.append(f"error: {'' if row.file in row.error else f'{row.file}: '}{row.error}")
        for line in lines:
            if line not in self._said:
                self._said.add(line)
                print(printable(line), file=sys.stderr)
        self._advance(row.status)

    def summary(self) -> str:
        kinds = self._kinds()
        return f"{self._counts.total():,} of {self._total:,} rows" + (kinds and f": {kinds}")

    def _advance(self, kind: str) -> None:
        self._counts[kind] += 1
        self._bar.update(self._task, advance=1, description=self._kinds())

    def _kinds(self) -> str:
        return ", ".join(
            f"{count:,} {'with an error' if kind == ERROR else kind}"
            for kind, count in self._counts.most_common()
        )
