"""Divide indivisible items fairly under a common preference graph, with a proof.

The names listed here are the public interface. Every submodule is internal.
"""

from fairposet.api import Interrupted, evaluate, solve
from fairposet.checking import check
from fairposet.errors import CycleError, InputError
from fairposet.formats import from_networkx, from_rankings, from_table, read
from fairposet.instances.colouring import ColouringInstance
from fairposet.model.graph import PreferenceGraph
from fairposet.model.scoring import Evaluation
from fairposet.pipeline.standing import Progress
from fairposet.proofs.checker import CheckReport
from fairposet.result import Result
from fairposet.special.partition import modular_partition

__all__ = [
    "CheckReport",
    "ColouringInstance",
    "CycleError",
    "Evaluation",
    "InputError",
    "Interrupted",
    "PreferenceGraph",
    "Progress",
    "Result",
    "check",
    "evaluate",
    "from_networkx",
    "from_rankings",
    "from_table",
    "modular_partition",
    "read",
    "solve",
]
