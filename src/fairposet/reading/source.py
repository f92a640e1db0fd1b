"""One input while it is being read: its bytes, its options, and what there is to say about it."""

import os
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from io import BytesIO
from pathlib import Path, PurePath
from typing import IO, Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import Notice, printable, quoted
from fairposet.native.arrays import Longs
from fairposet.question.parts import SourceFile
from fairposet.reading.decoding import decode
from fairposet.reading.errors import MAX_BYTES, MAX_UNPACKED_BYTES, ReadError
from fairposet.reading.options import NO_OPTIONS, Options

Readable = str | os.PathLike[str] | IO[bytes] | IO[str] | SourceFile

_CHUNK = 1 << 26
_GZIP_SIGNATURE = b"\x1f\x8b\x08"
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_FAULTS_SHOWN = 20
# A graph remembers where a larger file is, and not its bytes.
_MOST_KEPT_BYTES = 8_000_000


@dataclass
class Findings:
    """What a reader found beside the order."""

    # What the file was read as, in the summary's words.
    description: str = ""
    # None if there are too many to count in passing.
    comparisons: int | None = 0
    values: Amounts | None = None
    rankings: Mapping[Hashable, Any] = field(default_factory=dict)
    cycle_advice: str = ""
    # Whether a program wrote a name as `exact"..."`, so that every character of any name counts.
    is_verbatim: bool = False
    places: dict[Hashable, int] = field(default_factory=dict)
    forbidden: dict[Hashable, list[Hashable]] = field(default_factory=dict)
    # The options that read the table with no guess, and whether each of its rows was an item.
    stated: dict[str, Any] = field(default_factory=dict)
    has_item_rows: bool = False
    # The rest is for `misreadings`. Where no rows are linked by name, odd names do no harm.
    links_by_name: bool = True
    header_names: list[str] = field(default_factory=list)
    # Whether it is typed text that compares nothing.
    is_bare_list: bool = False
    ranking_count: int = 0
    # For each item, how many of several rankings hold it.
    times_ranked: Longs | None = None


@dataclass
class Source:
    label: str
    options: Options
    content: bytes = b""
    extension: str = ""
    # What messages call a numbered place.
    unit: str = "line"
    notices: list[Notice] = field(default_factory=list)
    # What the reader worked out by itself, for the record.
    detected: dict[str, Any] = field(default_factory=dict)
    found: Findings = field(default_factory=Findings)
    file: SourceFile | None = None
    # Whether it only lists the things, which other files compare.
    is_list_of_things: bool = False

    def __post_init__(self) -> None:
        # A table's reader adds its layout to `options`.
        self.given = self.options

    @cached_property
    def text(self) -> str:
        try:
            text, self.detected["encoding"], doubt = decode(self.content, self.options.encoding)
        except ReadError as error:
            raise self.error(error.notice.message, error.line) from None
        if doubt:
            self.notice(doubt)
        return text

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(_WORKBOOK_SIGNATURES)

    def place(self, line: int | None = None) -> str:
        return f"{self.label}, {self.unit} {line}" if line else self.label

    def line_of(self, number: int | None) -> int | None:
        """The number of a place if an editor can show it, as it cannot the third pair in JSON."""
        return number if number and self.unit in ("line", "row") else None

    def error(self, message: str, line: int | None = None) -> ReadError:
        return ReadError(f"{self.place(line)}: {message}", self.line_of(line))

    def notice(self, message: str, kind: str = "", names: Iterable[Hashable] = ()) -> None:
        if (sentence := Notice(f"{self.label}: {message}", kind, names)) not in self.notices[-100:]:
            self.notices.append(sentence)

    def faults(self, faults: Sequence[tuple[int, str]], advice: str = "") -> ReadError:
        """One error for all the faults, each of which is a line and what is wrong on it."""
        (line, first), *others = faults
        shown = [f"; on {self.unit} {at}, {fault}" for at, fault in others[:_MOST_FAULTS_SHOWN]]
        more = f"; and {len(others) - len(shown):,} more" * (len(others) > len(shown))
        return self.error(first + "".join(shown) + more + f"; {advice}" * bool(advice), line)

    def no_items(self) -> ReadError:
        return self.error("there are no items; add some, or check that this is the right file")

    def require_within(self, count: int, limit: int, what: str) -> None:
        if count > limit:
            raise self.error(f"there are more than {limit:,} {what}, which is the limit; use fewer")


def source_from_bytes(content: bytes, filename: str, options: Options) -> Source:
    extension = PurePath(filename.lower().removesuffix(".gz")).suffix
    source = Source(printable(filename) or "input", options, content, extension)
    source.file = SourceFile(os.path.basename(filename), content)
    source.require_within(len(content), MAX_BYTES, "bytes")
    if content.startswith(_GZIP_SIGNATURE):
        import gzip
        import zlib

        try:
            source.content = gzip.GzipFile(fileobj=BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise source.error("the compressed file is damaged; make or fetch it again") from None
        source.require_within(len(source.content), MAX_UNPACKED_BYTES, "unpacked bytes")
    return source


def open_source(origin: Readable, options: Options = NO_OPTIONS) -> Source:
    """Take in a path, "-" for standard input, an open stream, or a file in memory."""
    if isinstance(origin, SourceFile):
        if not isinstance(origin.content, Path):
            return source_from_bytes(origin.content, origin.name, options)
        origin = origin.content
    if isinstance(origin, str) and origin == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed; name a file")
        return _from_stream(getattr(sys.stdin, "buffer", sys.stdin), "standard input", options)
    if isinstance(origin, str | os.PathLike):
        return _from_path(os.fsdecode(origin), options)
    if not hasattr(origin, "read"):
        raise InputError(f"cannot read {quoted(origin)}; give a path or an open file")
    name = getattr(origin, "name", None)
    return _from_stream(origin, str(name) if isinstance(name, str | Path) else "input", options)


def _from_path(path: str, options: Options) -> Source:
    try:
        stream = open(path, "rb")  # noqa: SIM115 - only a failure to open is the path's fault
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(path) else getattr(error, "strerror", error)
        raise ReadError(f"cannot read {quoted(path, 300)}: {cause}; check the path") from None
    with stream:
        if (size := os.fstat(stream.fileno()).st_size) > MAX_BYTES:
            raise ReadError(f"{printable(path)}: the limit is {MAX_BYTES:,} bytes; use less data")
        source = _from_stream(stream, path, options)
    if size > _MOST_KEPT_BYTES:
        source.file = SourceFile(os.path.basename(path), Path(path).resolve())
    return source


def _from_stream(stream: IO[Any], filename: str, options: Options) -> Source:
    chunks, size = [], 0
    try:
        while size <= MAX_BYTES and (chunk := stream.read(_CHUNK)):
            if isinstance(chunk, str):
                chunk = chunk.encode("utf-8", "surrogateescape")
                options = replace(options, encoding=None)
            chunks.append(chunk)
            size += len(chunk)
    except (OSError, ValueError) as error:
        advice = "; open it in binary mode" * isinstance(error, UnicodeError)
        raise ReadError(f"cannot read {printable(filename)}: {error}{advice}") from None
    return source_from_bytes(b"".join(chunks), filename, options)
