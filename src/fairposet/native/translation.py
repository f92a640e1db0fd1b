"""Describing a function to numba. This file is part of every fingerprint."""

import functools
import types
import typing
from collections.abc import Callable
from typing import Annotated, Any

import numba

from fairposet.native.fingerprint import fingerprint, names_in

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}


def signature_of(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = typing.get_type_hints(function, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def dispatcher_of(
    function: Callable[..., Any], cached_as: tuple[str, str] | None = None, only_loads: bool = False
) -> Any:
    """numba's wrapper, not yet compiled.

    numba files cached code under the source file and name of its function. `cached_as` gives it
    others, which do not depend on where the package lies.
    """
    if numba.config.DISABLE_JIT:
        raise RuntimeError("numba is switched off by its setting DISABLE_JIT")
    copy = _copy(function, function.__globals__) if only_loads else _with_compiled_callees(function)
    if cached_as is not None:
        file, copy.__qualname__ = cached_as
        copy.__code__ = copy.__code__.replace(co_filename=file, co_firstlineno=1)
    return numba.njit(cache=cached_as is not None, nogil=True, error_model="numpy")(copy)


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


def _with_compiled_callees(function: Callable[..., Any]) -> types.FunctionType:
    namespace: dict[str, Any] = dict(function.__globals__)
    for name in names_in(function.__code__):
        if name in namespace and hasattr(marked := namespace[name], "source_function"):
            namespace[name] = _callee(marked, fingerprint(marked.source_function))
    return _copy(function, namespace)


def _copy(function: Callable[..., Any], namespace: dict[str, Any]) -> types.FunctionType:
    return types.FunctionType(
        function.__code__, namespace, function.__name__, function.__defaults__, function.__closure__
    )


@functools.cache
def _callee(marked: Any, _fingerprint: str) -> Any:
    """Compiled once for all its callers, unless one of its constants has been changed since."""
    # The one private option that we use: counting references to each array of each tuple would
    # cost a helper more than its work. So would passing those tuples, were it not inlined.
    options = {"_nrt": False, "forceinline": True} if marked.source_function is marked else {}
    return numba.njit(
        error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, **options
    )(_with_compiled_callees(marked.source_function))
