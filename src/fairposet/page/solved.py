"""A finished solve, and the divisions that people make of it by hand or propose beside it."""

from collections.abc import Hashable, Mapping
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.words import shown
from fairposet.page.board import board, figures, has_board, owners_of
from fairposet.page.controls import describe_notices
from fairposet.page.form import Form, blaming
from fairposet.reading.tables.per_item import read_division
from fairposet.report.comparison import Comparison
from fairposet.report.guarantees import points_to_own
from fairposet.report.outputs import render
from fairposet.report.page import comparison_html, report_fragment
from fairposet.result import Result
from fairposet.solver.adjusting import scored

_PHASE_KEYS = ("name", "seconds", "work", "value", "bound")


def _phases(result: Result) -> list[list[str]]:
    """What `--verbose` prints. In a reopened file, the statistics may hold anything."""
    phases = result.statistics.get("phases")
    return [
        ["" if phase.get(key) is None else shown(phase[key]) for key in _PHASE_KEYS]
        for phase in (phases if isinstance(phases, list) else [])
        if isinstance(phase, Mapping)
    ]


class Solved:
    """It never changes: a move by hand makes a new one, with the same `original`."""

    def __init__(
        self,
        original: Result,
        allocation: Mapping[Hashable, list[Hashable]] | None = None,
    ) -> None:
        self.original = original
        self.result, self.broken = (
            (original, []) if allocation is None else scored(original, allocation)
        )
        self.shown = self._shown()
        if allocation is None and has_board(original):
            self.shown["board"] = board(original)

    def _shown(self) -> dict[str, Any]:
        original, result = self.original, self.result
        parts = {
            "title": result.title,
            "report": "" if self.broken else report_fragment(result),
            "notes": describe_notices(original._origin.notices),
            "phases": _phases(original),
            "has_division": result.value is not None,
            "offers_own": points_to_own(result),
        }
        if has_board(original):
            parts["figures"] = figures(original, result, self.broken)
        if result is not original:
            parts["comparison"] = comparison_html(Comparison(original, result, self.broken))
        return parts

    def output(self, kind: str) -> bytes:
        if self.broken:
            raise InputError(
                f"This division cannot be saved while it breaks a rule: {self.broken[0]}. Move the "
                "item back, or drop the rule and divide again."
            )
        return render(kind, self.result, self.result._effort)

    def holdings(self) -> list[tuple[str, list[str]]]:
        """The division as a later solve takes it, to stay close to."""
        bundles = self.result.allocation.items()
        return [(str(person), list(map(str, items))) for person, items in bundles]


def score_proposal(form: Form, solved: Solved) -> dict[str, Any]:
    """The comparison as HTML, and the proposal as the board would hold it."""
    result = solved.result
    with blaming("proposal"):
        upload = form.upload("proposal")
        if upload is None:
            raise InputError("Type an item and its person on each line, or upload such a table.")
        division = read_division(upload.file, result._asked.preferences)
        proposal, broken = scored(result, division)
    return {
        "comparison": comparison_html(Comparison(result, proposal, broken)),
        "notices": describe_notices(division.notices),
        "owners": owners_of(solved.original, proposal.allocation)
        if has_board(solved.original)
        else None,
    }
