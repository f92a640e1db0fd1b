"""Which format a source has: by its extension, then by its content."""

import re

from fairposet.reading.registry import FORMATS
from fairposet.reading.source import Source

_OPENING_LENGTH = 1 << 20


def detect_format(source: Source) -> str:
    if source.is_workbook:
        return "xlsx"
    for name, row in FORMATS.items():
        if source.extension in row.extensions:
            return name
    opening = source.text[:_OPENING_LENGTH]
    for name, row in FORMATS.items():
        is_known = row.since <= source.options.format_version
        if is_known and row.opening and re.match(row.opening, opening, re.DOTALL):
            return name
    from fairposet.reading.sniffing import unmarked_format

    return unmarked_format(source)
