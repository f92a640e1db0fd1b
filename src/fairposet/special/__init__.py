"""The paper's algorithms, one file per theorem, and the recognition of their classes."""

from fairposet.special.registry import (
    METHODS,
    applicable_methods,
    solve_if_affordable,
    solve_if_quick,
    solve_with,
)

__all__ = ["METHODS", "applicable_methods", "solve_if_affordable", "solve_if_quick", "solve_with"]
