"""Reading preferences as people have them: typed lines, tables, rankings and graph files."""

import importlib
from typing import TYPE_CHECKING, Any

from fairposet.formats.errors import ReadError
from fairposet.formats.matching import NameMatcher
from fairposet.formats.objects import from_networkx, from_rankings, from_table
from fairposet.formats.options import options_from_input
from fairposet.formats.reader import read, read_bytes, table_columns

if TYPE_CHECKING:
    from fairposet.formats.tables.per_item import read_division, read_weights

__all__ = [
    "NameMatcher",
    "ReadError",
    "from_networkx",
    "from_rankings",
    "from_table",
    "options_from_input",
    "read",
    "read_bytes",
    "read_division",
    "read_weights",
    "table_columns",
]


def __getattr__(name: str) -> Any:
    """These two bring in the patterns for numbers and dates, which most runs never need."""
    if name in ("read_division", "read_weights"):
        return getattr(importlib.import_module("fairposet.formats.tables.per_item"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
