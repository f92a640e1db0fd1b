"""Importing the large libraries: quickly, within a cap on memory, and if need be off the clock.

Short of memory, OpenBLAS spins for ever while it loads and LLVM aborts, and Python can catch
neither. So the room is checked first, by a hook that sees these imports wherever they stand.
"""

import gc
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

from fairposet.native import memory
from fairposet.native.processes import available_cores
from fairposet.native.waiting import clocks_paused, is_steady

# Address space that each takes, with a margin. numpy and SciPy each bring an OpenBLAS of their own.
_NUMBA_MEGABYTES = 230
_BLAS_MEGABYTES, _BLAS_THREAD_MEGABYTES = 60, 42
_SCIPY_WITH_BLAS = ("scipy.linalg", "scipy.special")
_OFF_THE_CLOCK = ("fairposet", "numpy", "scipy")
# Imports make many objects and little garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000

_numba_lock = threading.RLock()


class _UntimedLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        with clocks_paused():
            super().exec_module(module)


class _Hook(threading.local):
    is_in_numba = False

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name == "scipy.linalg" and self.is_in_numba:
            # numba only looks whether there is a BLAS, which would double the cost of loading it.
            raise ModuleNotFoundError(name=name)
        if name == "numpy" or (
            name in _SCIPY_WITH_BLAS and not sys.modules.keys() & _SCIPY_WITH_BLAS
        ):
            _require_room(_BLAS_MEGABYTES + _BLAS_THREAD_MEGABYTES * _blas_threads())
        if is_steady() and name.partition(".")[0] in _OFF_THE_CLOCK:
            spec = PathFinder.find_spec(name, path, target)
            if spec is not None and type(spec.loader) is SourceFileLoader:
                spec.loader = _UntimedLoader(name, spec.loader.path)
                return spec
        return None


_hook = _Hook()


def watch_imports() -> None:
    if _hook not in sys.meta_path:
        sys.meta_path.insert(0, _hook)


def adopt_process() -> None:
    """Settings for a process that runs nothing but fairposet. Call it before importing numpy."""
    # We multiply no large matrices, and each idle thread costs time and memory at the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if memory.is_capped():
        memory.share_one_heap()
    watch_imports()


@contextmanager
def using_numba() -> Iterator[ModuleType]:
    """The module `compiler`. Every use of it may be the one that imports parts of numba."""
    with _numba_lock:
        if memory.is_capped():
            watch_imports()
        was_collecting, _hook.is_in_numba = gc.isenabled(), True
        try:
            if "numba" not in sys.modules:
                _require_room(_NUMBA_MEGABYTES)
                gc.disable()
            from fairposet.native import compiler

            yield compiler
        finally:
            _hook.is_in_numba = False
            if was_collecting:
                gc.enable()


def _require_room(megabytes: int) -> None:
    if not memory.has_room(megabytes):
        raise MemoryError


def _blas_threads() -> int:
    asked = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS") or ""
    return min(int(asked) if asked.isdecimal() and int(asked) else 1 << 10, available_cores())
