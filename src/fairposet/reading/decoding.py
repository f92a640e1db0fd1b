"""From bytes to text, for every format: a byte-order mark, then UTF-8, then cp1252."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from fairposet.common.notices import option, quoted
from fairposet.reading.errors import ReadError

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# As XML and DOT state their encoding.
_DECLARATION = re.compile(rb"""(?:<\?xml[^<>]*encoding|\bcharset)\s*=\s*["']?([\w.-]+)""")
_SAMPLE = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_STRAY_BYTES = re.compile(r"[\udc80-\udcff]+")
# Western words never have this many different accented letters in a row; other scripts do.
_FOREIGN_RUN = 4
_OTHER_ENCODINGS = f"save it as UTF-8, or name its encoding, as in {option('encoding', 'cp1251')}"


class Decoded(NamedTuple):
    text: str
    encoding: str
    notice: str | None = None


def decode(content: bytes, encoding: str | None) -> Decoded:
    """The text, with every line ending as a line feed. Errors do not name the file."""
    stated = _marked_encoding(content) or encoding or _unmarked_utf16(content)
    decoded = _decode_as(content, stated) if stated else _decode_unmarked(content)
    # Files that were joined keep a mark at each seam, and DOS tools end a file with Ctrl-Z.
    text = _with_line_feeds(decoded.text).lstrip("\ufeff").replace("\n\ufeff", "\n")
    text = text.rstrip("\x1a")
    _require_text(text)
    return decoded._replace(text=_without_fence(text))


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked_encoding(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS if content.startswith(mark)), None)


def _unmarked_utf16(content: bytes) -> str | None:
    """Separators and line ends are ASCII, so UTF-16 has zeros on one side of its byte pairs."""
    sample = content[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if len(content) % 2 or max(even, odd) < max(3, len(sample) // 16, 4 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(content: bytes, encoding: str) -> Decoded:
    try:
        text = content.decode(encoding)
        # A few codecs let half characters through, which nothing could write out again.
        text.encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ReadError(f"this is not {encoding} text; {_OTHER_ENCODINGS}", line) from None
    return Decoded(text, encoding)


def _decode_unmarked(content: bytes) -> Decoded:
    """A declaration outlives many a change of encoding, so valid UTF-8 outranks it."""
    with suppress(UnicodeDecodeError):
        return Decoded(content.decode(), "utf-8")
    declaration = _DECLARATION.search(content[:_SAMPLE])
    declared = declaration[1].decode().lower() if declaration else ""
    if is_encoding(declared) and not declared.startswith("utf"):
        return _decode_as(content, declared)
    return _decode_western(content)


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _decode_western(content: bytes) -> Decoded:
    """Read as cp1252, keeping any UTF-8 in a file that was edited with both."""
    mixed = _with_line_feeds(content.decode("utf-8", "surrogateescape"))
    _require_text(mixed)

    def line_of(run: re.Match[str]) -> int:
        return mixed.count("\n", 0, run.start()) + 1

    def western(run: re.Match[str]) -> str:
        letters = run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        if "\ufffd" in letters or len(set(letters)) >= _FOREIGN_RUN:
            raise ReadError(
                f"the text is neither UTF-8 nor Western (cp1252); {_OTHER_ENCODINGS}", line_of(run)
            )
        return letters

    text = _STRAY_BYTES.sub(western, mixed)
    first = next(_STRAY_BYTES.finditer(mixed))
    start = text.rfind("\n", 0, first.start()) + 1
    example = text[max(start, first.start() - 20) : first.end() + 20].partition("\n")[0]
    return Decoded(
        text,
        "cp1252",
        f"the text is not UTF-8, so it was read as cp1252, as in {quoted(example)} on line "
        f"{line_of(first)}; if that looks wrong, give {option('encoding')}",
    )


def _require_text(text: str) -> None:
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > max(2, len(sample) // 20):
        raise ReadError("this is a binary file, not text; save it as CSV, xlsx or plain text")
    if (position := text.find("\0")) >= 0:
        raise ReadError(
            "a NUL byte shows that this is binary or damaged text; save it as UTF-8",
            text.count("\n", 0, position) + 1,
        )


def _without_fence(text: str) -> str:
    """Blank the code fence that comes along when text is copied from a chat or a README."""
    opening = re.match(r"\s*(```\w* *)\n", text)
    if opening is None:
        return text
    return (text[: opening.start(1)] + text[opening.end(1) :]).rstrip().removesuffix("```")
