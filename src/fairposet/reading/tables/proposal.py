"""A layout that a table may have, and how much speaks for it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

# The first is only offered. The next two are taken if the options say that the table holds lists,
# and the fourth is what a table is when nothing else fits.
REMOTE, POSSIBLE, LIKELY, FALLBACK, BY_MONEY, BY_CONTENT, BY_HEADINGS = range(7)


class Proposal(NamedTuple):
    evidence: int
    # The arguments of `read` that state it.
    options: dict[str, Any]
    notices: tuple[str, ...] = ()
    # What is open, if the user has to choose.
    doubt: str = ""

    def adding(self, options: Mapping[str, Any], *notices: str) -> "Proposal":
        return self._replace(options={**self.options, **options}, notices=self.notices + notices)
