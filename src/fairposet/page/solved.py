"""A finished solve, and the division on the page, which people may have changed by hand."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from fairposet.adjusting import scored
from fairposet.common.errors import InputError
from fairposet.common.words import shown
from fairposet.page.board import board, figures, has_board
from fairposet.page.controls import describe_notices
from fairposet.question.orders.graph import Preferences
from fairposet.report.comparison import compare
from fairposet.report.guarantees import points_to_own
from fairposet.report.outputs import render
from fairposet.report.page import comparison_html, report_fragment
from fairposet.result import Result
from fairposet.saved import question_bytes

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
        notices: Sequence[str] = (),
        allocation: Mapping[Hashable, list[Hashable]] | None = None,
    ) -> None:
        self.original, self.notices = original, notices
        self.preferences: Preferences = original._graph()
        self.result, self.broken = (
            (original, []) if allocation is None else scored(original, allocation)
        )
        self.shown = self._shown()
        if allocation is None and has_board(original):
            self.shown["board"] = board(original, self.preferences)

    def _shown(self) -> dict[str, Any]:
        original, result, preferences = self.original, self.result, self.preferences
        parts = {
            "title": result.title,
            "report": "" if self.broken else report_fragment(result, preferences),
            "notes": describe_notices(self.notices),
            "phases": _phases(original),
            "has_division": result.value is not None,
            "offers_own": points_to_own(result, preferences),
        }
        if has_board(original):
            parts["figures"] = figures(original, result, self.broken)
        if result is not original:
            parts["comparison"] = comparison_html(compare(original, preferences, result))
        return parts

    def output(self, kind: str) -> bytes:
        if self.broken:
            raise InputError(
                f"This division cannot be saved while it breaks a rule: {self.broken[0]}. Move the "
                "item back, or drop the rule and divide again."
            )
        if kind == "fairposet":
            return question_bytes(self.result)
        return render(kind, self.result, self.preferences)

    def holdings(self) -> list[tuple[str, list[str]]]:
        """The division as a later solve takes it, to stay close to."""
        bundles = self.result.allocation.items()
        return [(str(person), list(map(str, items))) for person, items in bundles]
