"""Turning a kernel into machine code with numba."""

import hashlib
import threading
import types
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import numba

from fairposet.native import cache

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_lock = threading.Lock()
_callees: dict[Callable[..., Any], Any] = {}


def machine_code(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function compiled for its annotated types, from the cache where possible."""
    hints = typing.get_type_hints(function, include_extras=True)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    with _lock:
        copy = _with_compiled_callees(function)
        # numba watches only the caller's file, so the name carries a digest of the callees' too.
        copy.__qualname__ = f"{function.__name__}_{_digest(function, signature)}"
        folder = cache.folder()
        users_folder = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder or "")
        try:
            dispatcher = numba.njit(cache=folder is not None, nogil=True, error_model="numpy")(copy)
        finally:
            numba.config.CACHE_DIR = users_folder
        dispatcher.compile(signature)
        dispatcher.disable_compile()
    return typing.cast(Callable[..., Any], dispatcher)


def _numba_type(hint: Any) -> Any:
    notes: tuple[str, ...] = ()
    if typing.get_origin(hint) is Annotated:
        hint, notes = hint.__origin__, hint.__metadata__
    if hint in _SCALARS:
        return _SCALARS[hint]
    if isinstance(hint, type) and issubclass(hint, tuple):
        fields = typing.get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)
    element = typing.get_args(hint)[-1]
    element = (typing.get_args(element) or (element,))[0]
    dimensions = 2 if "grid" in notes else 1
    return numba.types.Array(numba.from_dtype(element), dimensions, "C", "read-only" in notes)


def _globals_used(function: Callable[..., Any]) -> dict[str, Any]:
    known = function.__globals__
    return {name: known[name] for name in function.__code__.co_names if name in known}


def _with_compiled_callees(function: Callable[..., Any]) -> types.FunctionType:
    namespace = dict(function.__globals__)
    for name, value in _globals_used(function).items():
        callee = getattr(value, "source_function", None)
        if callee is None:
            continue
        if callee not in _callees:
            options = {"_nrt": False} if callee is value else {}
            _callees[callee] = numba.njit(
                error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options
            )(_with_compiled_callees(callee))
        namespace[name] = _callees[callee]
    return types.FunctionType(function.__code__, namespace, function.__name__)


def _digest(function: Callable[..., Any], signature: tuple[Any, ...]) -> str:
    parts = {str(signature).encode(), *(str(getattr(t, "fields", "")).encode() for t in signature)}
    pending, seen = [function], set()
    while pending:
        current = pending.pop()
        if current in seen:
            continue
        seen.add(current)
        parts.add(Path(current.__code__.co_filename).read_bytes())
        for name, value in _globals_used(current).items():
            if hasattr(value, "source_function"):
                pending.append(value.source_function)
            elif isinstance(value, int | float):
                parts.add(f"{name}={value}".encode())
    return hashlib.sha256(b"\0".join(sorted(parts))).hexdigest()[:12]
