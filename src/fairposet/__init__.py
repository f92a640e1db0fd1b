"""Divide indivisible items fairly under a common preference graph, with a proof.

The names listed here are the public interface. Every submodule is internal.
"""

from fairposet.errors import CycleError, InputError
from fairposet.model.graph import PreferenceGraph

__all__ = ["CycleError", "InputError", "PreferenceGraph"]
