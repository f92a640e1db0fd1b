"""From bytes to text, for every format: a byte-order mark, then UTF-8, then cp1252."""

import codecs
import re

from fairposet.common.notices import option, quoted
from fairposet.reading.errors import ReadError

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# As XML and DOT state their encoding.
_DECLARATION = rb"""(?:<\?xml[^<>]*encoding|\bcharset)\s*=\s*["']?([\w.-]+)"""
_SAMPLE = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_STRAY_BYTES = r"[\udc80-\udcff]+"
# Western words never have this many different accented letters in a row; other scripts do.
_FOREIGN_RUN = 4
_OTHER_ENCODINGS = f"save it as UTF-8, or name its encoding, as in {option('encoding', 'cp1251')}"


def decode(content: bytes, encoding: str | None) -> tuple[str, str, str]:
    """The text with line feeds, its encoding, and any doubt of that. Errors name no file."""
    marked = (name for name, marks in _MARKS.items() if content.startswith(marks))
    stated, doubt = next(marked, None) or encoding or _unmarked_utf16(content), ""
    try:
        text = content.decode(encoding := stated or "utf-8")
        if stated:
            # A few codecs let half characters through, which nothing could write out again.
            text.encode()
    except UnicodeError as error:
        if stated:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise ReadError(f"this is not {stated} text; {_OTHER_ENCODINGS}", line) from None
        # A declaration outlives many a change of encoding, so valid UTF-8 outranks it.
        declaration = re.search(_DECLARATION, content[:_SAMPLE])
        declared = declaration[1].decode().lower() if declaration else ""
        if is_encoding(declared) and not declared.startswith("utf"):
            return decode(content, declared)
        encoding, (text, doubt) = "cp1252", _decode_western(content)
    # Files that were joined keep a mark at each seam, and DOS tools end a file with Ctrl-Z.
    text = _with_line_feeds(text).lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a")
    _require_text(text)
    # A code fence comes along when text is copied from a chat or a README.
    if fence := re.match(r"\s*(```\w* *)\n", text):
        text = (text[: fence.start(1)] + text[fence.end(1) :]).rstrip().removesuffix("```")
    return text, encoding, doubt


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _unmarked_utf16(content: bytes) -> str | None:
    """Separators and line ends are ASCII, so UTF-16 has zeros on one side of its byte pairs."""
    sample = content[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if len(content) % 2 or max(even, odd) < max(3, len(sample) // 16, 4 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _decode_western(content: bytes) -> tuple[str, str]:
    """The text as cp1252, keeping any UTF-8 in a file that was edited with both, and a notice."""
    mixed = _with_line_feeds(content.decode("utf-8", "surrogateescape"))
    _require_text(mixed)

    def western(run: re.Match[str]) -> str:
        letters = run[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        if "\ufffd" in letters or len(set(letters)) >= _FOREIGN_RUN:
            message = f"the text is neither UTF-8 nor Western (cp1252); {_OTHER_ENCODINGS}"
            raise ReadError(message, mixed.count("\n", 0, run.start()) + 1)
        return letters

    text = re.sub(_STRAY_BYTES, western, mixed)
    start, end = next(re.finditer(_STRAY_BYTES, mixed)).span()
    example = text[max(text.rfind("\n", 0, start) + 1, start - 20) : end + 20].partition("\n")[0]
    return text, (
        f"the text is not UTF-8, so it was read as cp1252, as in {quoted(example)} on line "
        f"{text.count(chr(10), 0, start) + 1}; if that looks wrong, give {option('encoding')}"
    )


def _require_text(text: str) -> None:
    sample = text[:_SAMPLE]
    if len(_CONTROL.findall(sample)) > max(2, len(sample) // 20):
        raise ReadError("this is a binary file, not text; save it as CSV, xlsx or plain text")
    if (position := text.find("\0")) >= 0:
        message = "a NUL byte shows that this is binary or damaged text; save it as UTF-8"
        raise ReadError(message, text.count("\n", 0, position) + 1)
