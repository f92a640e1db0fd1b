"""What `check` reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class CheckReport:
    """False when the result is refuted. `reasons` says why, or what could not be confirmed.

    `premises` is the question that the result answers: a true answer to a rigged question is valid.
    """

    valid: bool
    optimality_confirmed: bool
    reasons: tuple[str, ...]
    premises: Mapping[str, Any] = field(default_factory=dict, compare=False)
    headline: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def __bool__(self) -> bool:
        return self.valid


def refuted(*reasons: str) -> CheckReport:
    return CheckReport(False, False, reasons, headline="Refuted:")
