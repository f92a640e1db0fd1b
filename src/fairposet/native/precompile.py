"""Filling the whole cache ahead of need: `python -m fairposet.native.precompile`."""

import importlib
import logging
import sys
from pathlib import Path

from fairposet.native.compiled import CompiledFunction

_PACKAGE = Path(__file__).parent.parent


def compiled_functions() -> list[CompiledFunction]:
    found = []
    for path in sorted(_PACKAGE.rglob("*.py")):
        if b"\n@compiled" in path.read_bytes():
            name = ".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts)
            found += [
                value
                for value in vars(importlib.import_module(name)).values()
                if isinstance(value, CompiledFunction) and value.source_function.__module__ == name
            ]
    return found


def compile_everything() -> bool:
    """Wait until every function is in the cache, and say whether all could be compiled."""
    supplies = [function.supply for function in compiled_functions()]
    for supply in supplies:
        supply.order()
    for supply in supplies:
        supply.wait()
    return all(supply.entry and supply.entry.read() for supply in supplies)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    sys.exit(not compile_everything())
