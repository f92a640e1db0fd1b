"""A digest of all that a function's machine code depends on, taken without importing numba.

It is taken from the objects in memory and not from files. So it describes the code that is running,
whatever has become of its source since, and neither paths, dates nor comments play a part.
"""

import enum
import functools
import os
import sys
import types
import typing
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

_PLAIN = (int, float, complex, str, bytes, type(None), np.generic, np.dtype, range, slice)
# Their versions stand for their contents.
_LIBRARIES = sys.stdlib_module_names | {"numpy", "numba"}
_CPU_FIELDS = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU part", "isa", "cpu")
# These change where code is kept or how it is run, but not the code.
_NEUTRAL_SETTINGS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_DEBUG_CACHE")


def fingerprint(function: Callable[..., Any]) -> str:
    """Equal only for functions that compile to the same machine code here."""
    import hashlib

    signature = typing.get_type_hints(function, include_extras=True)
    parts = [*_toolchain(), *_describe((function, *signature.items()), (), {})]
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def names_in(code: types.CodeType) -> tuple[str, ...]:
    """The globals and attributes that the code names, also in comprehensions."""
    inner = (names_in(part) for part in code.co_consts if isinstance(part, types.CodeType))
    return tuple(dict.fromkeys(sum(inner, code.co_names)))


def _describe(value: Any, names: tuple[str, ...], seen: dict[object, int]) -> Iterator[object]:
    """`names` are those of the function that uses the value, to look up in a module or class."""
    value = getattr(value, "source_function", value) if callable(value) else value
    yield type(value).__qualname__
    if isinstance(value, enum.Enum):
        yield value.name, repr(value.value)
    elif isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield str(value.dtype), value.shape, value.strides, value.tobytes()
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, tuple | list):
        yield len(value), getattr(value, "_fields", None)
        for member in value:
            yield from _describe(member, names, seen)
    elif isinstance(value, types.CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield value.co_freevars, value.co_exceptiontable
        yield from _describe(value.co_consts, names, seen)
    elif typing.get_origin(value) is not None:
        yield repr(value)
        yield from _describe(typing.get_args(value), (), seen)
    elif isinstance(value, types.FunctionType | types.ModuleType | type):
        yield from _describe_named(value, names, seen)
    else:
        yield getattr(value, "__name__", None)
        yield from _describe(value.py_func, (), seen) if hasattr(value, "py_func") else ()


def _describe_named(
    value: Any, names: tuple[str, ...], seen: dict[object, int]
) -> Iterator[object]:
    home = value.__name__ if isinstance(value, types.ModuleType) else value.__module__ or ""
    yield home, getattr(value, "__qualname__", None)
    if home.partition(".")[0] in _LIBRARIES:
        return
    is_function = isinstance(value, types.FunctionType)
    if is_function:
        names = names_in(value.__code__)
    if (value, names) in seen:
        yield seen[value, names]
        return
    seen[value, names] = len(seen)
    if is_function:
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        # Only a helper is compiled without reference counts.
        yield getattr(value, "source_function", None) is value
        yield from _describe((value.__code__, value.__defaults__, cells), names, seen)
    elif isinstance(value, type) and issubclass(value, tuple):
        fields = typing.get_type_hints(value, include_extras=True).items()
        defaults = getattr(value, "_field_defaults", {}).items()
        yield getattr(value, "_fields", None)
        yield from _describe((*fields, *defaults), (), seen)
    scope = value.__globals__ if is_function else getattr(value, "__members__", vars(value))
    for name in names:
        if name in scope:
            yield name
            yield from _describe(scope[name], names, seen)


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
    translator = Path(__file__).with_name("translation.py").read_bytes()
    versions = sys.version, np.__version__, _version_of("numba"), _version_of("llvmlite")
    return *versions, sys.platform, _processor(), settings, options, translator


def _version_of(package: str) -> object:
    from importlib.util import find_spec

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
