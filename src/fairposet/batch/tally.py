"""How a batch is going, on standard error: a bar, notices, and a closing line."""

import logging
import sys
from collections import Counter

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from fairposet.batch.rows import ERROR
from fairposet.batch.work import Outcome

_log = logging.getLogger("fairposet")


class Tally:
    """The bar is drawn on a terminal only, so a log holds whole lines."""

    def __init__(self, total: int) -> None:
        self._total, self.counts, self.has_faults = total, Counter[str](), False
        self.bar = Progress(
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
        self._task = self.bar.add_task("", total=total)

    def add(self, outcome: Outcome) -> None:
        row = outcome.row
        self.has_faults |= outcome.is_our_fault
        for sentence in outcome.notices:
            _log.info("note: %s", sentence)
        if row.error:
            _log.info("error: %s%s", "" if row.file in row.error else f"{row.file}: ", row.error)
        self.advance(row.status)

    def summary(self) -> str:
        kinds = self._kinds()
        return f"{self.counts.total():,} of {self._total:,} rows" + (kinds and f": {kinds}")

    def advance(self, kind: str) -> None:
        self.counts[kind] += 1
        self.bar.update(self._task, advance=1, description=self._kinds())

    def _kinds(self) -> str:
        return ", ".join(
            f"{count:,} {'with an error' if kind == ERROR else kind}"
            for kind, count in self.counts.most_common()
        )
