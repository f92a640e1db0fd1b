"""Reading preferences as people have them: typed lines, tables, rankings and graph files."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fairposet.formats.errors import ReadError
    from fairposet.formats.matching import NameMatcher
    from fairposet.formats.objects import from_networkx, from_rankings, from_table
    from fairposet.formats.reader import read, read_bytes, read_files
    from fairposet.formats.recorded import as_recorded, options_from_input
    from fairposet.formats.tables.outline import table_columns, table_outline
    from fairposet.formats.tables.per_item import read_division, read_values, read_weights
    from fairposet.formats.typed.quoting import typed_names

__all__ = [
    "NameMatcher",
    "ReadError",
    "as_recorded",
    "from_networkx",
    "from_rankings",
    "from_table",
    "options_from_input",
    "read",
    "read_bytes",
    "read_division",
    "read_files",
    "read_values",
    "read_weights",
    "table_columns",
    "table_outline",
    "typed_names",
]

# A run imports only the readers that it uses.
_ON_DEMAND = {
    "ReadError": "errors",
    "NameMatcher": "matching",
    **dict.fromkeys(["from_networkx", "from_rankings", "from_table"], "objects"),
    **dict.fromkeys(["read", "read_bytes", "read_files"], "reader"),
    **dict.fromkeys(["as_recorded", "options_from_input"], "recorded"),
    **dict.fromkeys(["read_division", "read_values", "read_weights"], "tables.per_item"),
    **dict.fromkeys(["table_columns", "table_outline"], "tables.outline"),
    "typed_names": "typed.quoting",
}


def __getattr__(name: str) -> Any:
    if name in _ON_DEMAND:
        return getattr(importlib.import_module(f"{__name__}.{_ON_DEMAND[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
