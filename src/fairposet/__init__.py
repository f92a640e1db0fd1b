"""Divide indivisible items fairly under a common preference graph, with a proof.

The names listed here are the public interface. Every submodule is internal.
"""

import importlib
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairposet.api import Interrupted as Interrupted
    from fairposet.api import check as check
    from fairposet.api import evaluate as evaluate
    from fairposet.api import solve as solve
    from fairposet.checking.verdict import CheckReport as CheckReport
    from fairposet.common.errors import CycleError as CycleError
    from fairposet.common.errors import InputError as InputError
    from fairposet.question.orders.graph import PreferenceGraph as PreferenceGraph
    from fairposet.question.scoring import Evaluation as Evaluation
    from fairposet.reading.generated.colouring import ColouringInstance as ColouringInstance
    from fairposet.reading.generated.graphs import generate as generate
    from fairposet.reading.objects import from_networkx as from_networkx
    from fairposet.reading.objects import from_rankings as from_rankings
    from fairposet.reading.objects import from_table as from_table
    from fairposet.reading.reader import read as read
    from fairposet.result import Result as Result
    from fairposet.solver.paper.partition import modular_partition as modular_partition
    from fairposet.solver.state import Progress as Progress

# Each is imported on first use, so that the command line and child processes start quickly.
_HOMES = {
    "CheckReport": "checking.verdict",
    "ColouringInstance": "reading.generated.colouring",
    "CycleError": "common.errors",
    "Evaluation": "question.scoring",
    "InputError": "common.errors",
    "Interrupted": "api",
    "PreferenceGraph": "question.orders.graph",
    "Progress": "solver.state",
    "Result": "result",
    "check": "api",
    "evaluate": "api",
    "from_networkx": "reading.objects",
    "from_rankings": "reading.objects",
    "from_table": "reading.objects",
    "generate": "reading.generated.graphs",
    "modular_partition": "solver.paper.partition",
    "read": "reading.reader",
    "solve": "api",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]
    if name.isidentifier() and not name.startswith("_") and find_spec(f"{__name__}.{name}"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
