"""Reading preferences as people have them: typed lines, tables, rankings and graph files."""

from fairposet.formats.errors import ReadError
from fairposet.formats.options import options_from_input
from fairposet.formats.reader import read, read_bytes

__all__ = ["ReadError", "options_from_input", "read", "read_bytes"]
