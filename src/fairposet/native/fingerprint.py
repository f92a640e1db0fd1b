"""A digest of all that a function's machine code depends on, taken without importing numba.

It is taken from the objects in memory and not from files. So it describes the code that is running,
whatever has become of its source since, and neither paths, dates nor comments play a part.
"""

import enum
import functools
import hashlib
import os
import sys
import typing
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

DIGITS = 24
_PLAIN = (int, float, complex, str, bytes, enum.Enum, np.generic, np.dtype, range, slice)
# Their versions stand for their contents.
_LIBRARIES = sys.stdlib_module_names | {"numpy"}
_CPU_FIELDS = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU part", "isa", "cpu")
# These change where code is kept or how it is run, but not the code.
_NEUTRAL_SETTINGS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_DEBUG_CACHE")


def fingerprint(function: Callable[..., Any]) -> str:
    """Equal only for functions that compile to the same machine code here."""
    parts = _toolchain(), _signature(function), _body(function)
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:DIGITS]


def names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that the code names, also in comprehensions."""
    inner = (names_in(part) for part in code.co_consts if isinstance(part, CodeType))
    return tuple(dict.fromkeys(sum(inner, code.co_names)))


def _signature(annotated: Any) -> object:
    return _described(tuple(typing.get_type_hints(annotated, include_extras=True).items()))


def _body(function: Callable[..., Any]) -> object:
    names, scope = names_in(function.__code__), function.__globals__
    used = tuple((name, scope[name]) for name in names if name in scope)
    # Loading machine code imports the modules that it was compiled from.
    return function.__module__, _described((function.__code__, function.__defaults__, used), names)


def _described(value: Any, names: tuple[str, ...] = ()) -> object:
    """`names` are those of the function that uses the value, to look up in a module or class."""
    if isinstance(value, _PLAIN) or typing.get_origin(value) is not None:
        return repr(value)
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [_described(member, names) for member in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, value.strides, value.tobytes()
    if isinstance(value, CodeType):
        steps = value.co_code, value.co_exceptiontable, _described(value.co_consts)
        return steps, value.co_names, value.co_varnames, value.co_freevars, value.co_argcount
    if hasattr(value, "source_function"):
        # A helper is its own source, and is compiled in another way.
        return value.source_function is value, _body(value.source_function)
    name = getattr(value, "__name__", type(value).__name__)
    home = name if isinstance(value, ModuleType) else getattr(value, "__module__", None) or ""
    if home.partition(".")[0] in _LIBRARIES or not isinstance(value, ModuleType | type):
        return home, name
    if (defaults := getattr(value, "_field_defaults", None)) is not None:
        return home, name, _signature(value), _described(tuple(defaults.items()))
    return home, name, [_described(getattr(value, one, None), names) for one in names]


@functools.cache
def _toolchain() -> tuple[object, ...]:
    settings = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("NUMBA_") and name not in _NEUTRAL_SETTINGS
    )
    options = b""
    with suppress(OSError):
        options = Path(".numba_config.yaml").read_bytes()
    compiler = Path(__file__).with_name("compiler.py").read_bytes()
    versions = sys.version, np.__version__, _version_of("numba"), _version_of("llvmlite")
    return *versions, sys.platform, _processor(), settings, options, compiler


def _version_of(package: str) -> object:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        return None
    with suppress(OSError):
        return Path(spec.origin).with_name("_version.py").read_bytes()
    from importlib.metadata import version

    return version(package)


def _processor() -> object:
    """So that machines which share a home folder keep their code apart."""
    with suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
        first = iter(lambda: lines.readline().strip(), "")
        return [line for line in first if line.partition(":")[0].strip() in _CPU_FIELDS]
    import platform

    return platform.machine(), os.environ.get("PROCESSOR_IDENTIFIER")
