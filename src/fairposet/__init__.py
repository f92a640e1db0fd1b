"""Divide indivisible items fairly under a common preference graph, with a proof.

The names listed here are the public interface. Every submodule is internal.
"""

import importlib
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairposet.adjusting import evaluate as evaluate
    from fairposet.api import Interrupted as Interrupted
    from fairposet.api import solve as solve
    from fairposet.checking import check as check
    from fairposet.errors import CycleError as CycleError
    from fairposet.errors import InputError as InputError
    from fairposet.formats import from_networkx as from_networkx
    from fairposet.formats import from_rankings as from_rankings
    from fairposet.formats import from_table as from_table
    from fairposet.formats import read as read
    from fairposet.instances.colouring import ColouringInstance as ColouringInstance
    from fairposet.instances.graphs import generate as generate
    from fairposet.model.scoring import Evaluation as Evaluation
    from fairposet.orders.graph import PreferenceGraph as PreferenceGraph
    from fairposet.pipeline.progress import Progress as Progress
    from fairposet.proofs.checker import CheckReport as CheckReport
    from fairposet.result import Result as Result
    from fairposet.special.partition import modular_partition as modular_partition

# Each is imported on first use, so that the command line and child processes start quickly.
_HOMES = {
    "CheckReport": "proofs.checker",
    "ColouringInstance": "instances.colouring",
    "CycleError": "errors",
    "Evaluation": "model.scoring",
    "InputError": "errors",
    "Interrupted": "api",
    "PreferenceGraph": "orders.graph",
    "Progress": "pipeline.progress",
    "Result": "result",
    "check": "checking",
    "evaluate": "adjusting",
    "from_networkx": "formats",
    "from_rankings": "formats",
    "from_table": "formats",
    "generate": "instances.graphs",
    "modular_partition": "special.partition",
    "read": "formats",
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
