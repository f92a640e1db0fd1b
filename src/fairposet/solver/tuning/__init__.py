"""The constants that trades time for quality. None of them affects what is proved.

Each module here holds one mutable `settings` object, which the solver reads as it runs.
"""

import importlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager


@contextmanager
def varied(changes: Mapping[str, object]) -> Iterator[None]:
    """Run a block with other constants, each named as in `search.opening_work`."""
    with ExitStack() as restore:
        for name, value in changes.items():
            area, _, constant = name.partition(".")
            settings = importlib.import_module(f"{__name__}.{area}").settings
            restore.callback(setattr, settings, constant, getattr(settings, constant))
            setattr(settings, constant, value)
        yield
