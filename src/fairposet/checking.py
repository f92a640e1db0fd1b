"""`check`: what a result claims, held against the preferences."""

import os
from collections.abc import Mapping
from typing import Any

from fairposet.model.graph import Preferences
from fairposet.proofs.checker import CheckReport, refuted, verify
from fairposet.result import Result
from fairposet.stored.result_file import RepeatedAgentError


def check(
    graph: Preferences, result: Result | Mapping[str, Any] | str | os.PathLike[str]
) -> CheckReport:
    """Re-score a result, its JSON object or its file, and check its certificate."""
    try:
        if isinstance(result, str | os.PathLike):
            result = Result.load(result)
        elif not isinstance(result, Result):
            result = Result.from_dict(result)
    except RepeatedAgentError as error:
        return refuted(str(error))
    return verify(graph, result)
