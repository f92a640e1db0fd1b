"""Compiling a cache entry and loading it, in this process.

All that `native` relies on in numba and that numba does not promise, to try with each release:

- here: the data of the event "numba:compile", and a dispatcher's `compile`, `disable_compile` and
  `stats.cache_path`
- `translation`: the options `_nrt`, `no_cpython_wrapper` and `no_cfunc_wrapper`,
  `BaseTuple.from_types`, and that code is cached under its `co_filename` and `__qualname__`
- `cache`: the names of the `.nbi` and `.nbc` files, and that only the source's date and size count
- `fingerprint`: the files `_version.py` and `.numba_config.yaml`, and a dispatcher's `py_func`
- `libraries`: that numba does without `scipy.linalg` if its import fails
"""

from collections.abc import Callable
from typing import Any, cast

from numba.core import errors, event

from fairposet.native.cache import Entry, prune
from fairposet.native.translation import dispatcher_of, signature_of


class _Refusal(event.Listener):  # type: ignore[misc]
    """Keeps numba from compiling, in silence, what it was expected to find in its cache."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def on_start(self, happening: Any) -> None:
        if happening.data["dispatcher"] is self._dispatcher:
            raise LookupError("the cache entry does not suit this machine")

    def on_end(self, happening: Any) -> None:
        pass


def load(entry: Entry) -> Callable[..., Any] | None:
    """The machine code of a whole entry. If numba will not have it, the entry is discarded."""
    dispatcher = _dispatcher(entry, only_loads=True)
    try:
        with event.install_listener("numba:compile", _Refusal(dispatcher)):
            dispatcher.compile(signature_of(entry.function))
    except (MemoryError, ImportError):
        raise
    except Exception:
        entry.discard()
        return None
    dispatcher.disable_compile()
    entry.note_use()
    return cast(Callable[..., Any], dispatcher)


def build(entry: Entry) -> Callable[..., Any]:
    """Compile the entry, unless another process has just done so, and return its machine code."""
    # A constant may have been changed since the entry was named.
    entry = Entry(entry.function, entry.place)
    with entry.locked():
        if entry.is_whole() and (loaded := load(entry)) is not None:
            return loaded
        dispatcher, signature = _dispatcher(entry), signature_of(entry.function)
        entry.discard(dispatcher.stats.cache_path)
        try:
            dispatcher.compile(signature)
            entry.seal(dispatcher.stats.cache_path)
        except OSError:
            # On a full disk the code cannot be kept, but it serves this run.
            if not dispatcher.signatures:
                raise
        except errors.NumbaError:
            # Again, for a message that points into the true source file.
            dispatcher_of(entry.function).compile(signature)
            raise
    prune(entry.place, dispatcher.stats.cache_path)
    dispatcher.disable_compile()
    return cast(Callable[..., Any], dispatcher)


def _dispatcher(entry: Entry, only_loads: bool = False) -> Any:
    return dispatcher_of(entry.function, (entry.stand_in_source(), entry.name), only_loads)
