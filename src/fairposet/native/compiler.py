"""Compiling a function with numba, and turning its machine code into bytes and back.

This file is part of every fingerprint. All that `native` relies on in numba and that numba does not
promise, to try with each release:

- here: the options `_nrt`, `no_cpython_wrapper` and `no_cfunc_wrapper`; `BaseTuple.from_types`;
  `CompileResult._reduce` and `_rebuild`; `rtsys.initialize`; `magic_tuple`; and a dispatcher's
  `targetctx`, `overloads`, `add_overload` and `disable_compile`
- `fingerprint`: the files `_version.py` and `.numba_config.yaml`
- `libraries`: that numba does without `scipy.linalg` if its import fails
"""

import functools
import pickle
import typing
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Annotated, Any

import numba
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from fairposet.native.cache import Entry
from fairposet.native.fingerprint import fingerprint, names_in

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def load(function: Callable[..., Any], stored: bytes) -> Any:
    """The machine code that `build` stored, or None if it was made for another processor.

    numba's own cache would first import all that the compiler needs, which doubles the wait.
    """
    dispatcher = _dispatcher(function)
    context = dispatcher.targetctx
    machine, reduced = pickle.loads(stored)
    if machine != context.codegen().magic_tuple():
        return None
    with global_compiler_lock:
        rtsys.initialize(context)
        dispatcher.add_overload(CompileResult._rebuild(context, *reduced))
    dispatcher.disable_compile()
    return dispatcher


def build(function: Callable[..., Any], place: Path) -> tuple[Any, bytes]:
    """The machine code and its bytes. It is compiled, unless another process has just done so."""
    entry = Entry(function, place)
    with entry.locked():
        if (stored := entry.read()) and (loaded := load(function, stored)):
            return loaded, stored
        copy = _with_compiled_callees(function)
        # Its symbols must differ from those of all other code that a process may load.
        copy.__qualname__ = entry.name
        dispatcher, arguments = _dispatcher(copy), _types_of(function)
        dispatcher.compile(arguments)
        dispatcher.disable_compile()
        result = dispatcher.overloads[arguments]
        entry.write(stored := dumps((result.codegen.magic_tuple(), result._reduce())))
    return dispatcher, stored


def _dispatcher(function: Callable[..., Any]) -> Any:
    if numba.config.DISABLE_JIT:
        raise RuntimeError("numba is switched off by its setting DISABLE_JIT")
    return numba.njit(nogil=True, **_OPTIONS)(function)


def _types_of(annotated: Any) -> tuple[Any, ...]:
    hints = typing.get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")


def _numba_type(hint: Any) -> Any:
    notes: tuple[str, ...] = ()
    if typing.get_origin(hint) is Annotated:
        hint, notes = hint.__origin__, hint.__metadata__
    if hint in _SCALARS:
        return _SCALARS[hint]
    if isinstance(hint, type) and issubclass(hint, tuple):
        return numba.types.BaseTuple.from_types(_types_of(hint), hint)
    element = typing.get_args(hint)[-1]
    element = (typing.get_args(element) or (element,))[0]
    dimensions = 2 if "grid" in notes else 1
    return numba.types.Array(numba.from_dtype(element), dimensions, "C")


def _with_compiled_callees(function: Callable[..., Any]) -> FunctionType:
    namespace: dict[str, Any] = dict(function.__globals__)
    for name in names_in(function.__code__):
        if name in namespace and hasattr(marked := namespace[name], "source_function"):
            namespace[name] = _callee(marked, fingerprint(marked.source_function))
    return FunctionType(function.__code__, namespace, function.__name__, function.__defaults__)


@functools.cache
def _callee(marked: Any, _fingerprint: str) -> Any:
    """Compiled once for all its callers, unless one of its constants has been changed since."""
    # Counting references to each array of each tuple would cost a helper more than its work. So
    # would passing those tuples, were it not inlined.
    options = {"_nrt": False, "forceinline": True} if marked.source_function is marked else {}
    wrap = numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)
    return wrap(_with_compiled_callees(marked.source_function))
