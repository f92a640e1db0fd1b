"""Running array code as plain Python, on memory views.

A view yields Python's own numbers. They are several times quicker than NumPy's scalars, and they
cannot wrap. So array code indexes single elements or plain slices, and calls no array's methods.
"""

from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np


def as_views(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(as_views, value))
    return value.item() if isinstance(value, np.generic) else value


def as_arrays(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(as_arrays, value))
    return np.asarray(value) if isinstance(value, memoryview) else value


def _on_views(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments: as_views(function(*as_arrays(arguments)))


# All that array code may use of NumPy.
_NUMPY = SimpleNamespace(
    **{name: _on_views(getattr(np, name)) for name in ("copy", "empty", "full", "ones", "zeros")},
    **{
        name: getattr(np, name)
        for name in ("bool_", "float64", "inf", "int32", "int64", "uint8", "uint32")
    },
)


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """What `function` returns for these arrays. Its compiled callees make their own choice."""
    namespace: dict[str, Any] = function.__globals__ | {"np": _NUMPY}
    for name in function.__code__.co_names:
        if hasattr(namespace.get(name), "usage"):
            namespace[name] = _on_views(namespace[name])
    return as_arrays(FunctionType(function.__code__, namespace)(*as_views(arguments)))
