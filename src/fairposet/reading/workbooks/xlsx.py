"""Errors, formulas, hidden rows and currencies in an xlsx archive, and the size of its sheets."""

import posixpath
import re
from html import unescape
from typing import IO
from zipfile import ZipFile

from fairposet.reading.tables.table import UNCALCULATED, Details, column_number
from fairposet.reading.vocabulary import CODES, CURRENCY, SIGNS

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d{1,20})["'][^<>/]*+>""")
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?(?:(row)|c)\b([^<>]*+)>\s*+(<(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?)?\s*+"
    rb"(?:<(?:\w+:)?(?:v\b[^<>]*+>([^<]*+)|(is)\b))?"
)
_WORTH_SCANNING = re.compile(rb"""t=["']e["']|[<:]f[ />]|hidden=["'][1t]""")
_SETTING = re.compile(rb"""\s(r|s|t|hidden)=["']([A-Za-z]{0,9})(\d{0,9})""")
_ATTRIBUTE = re.compile(r"""(?<![\w:])(?:\w++:)?(\w++)=(?:"([^"]*)"|'([^']*)')""")
# These built-in formats show the currency of the computer that opens the file.
_LOCAL_CURRENCY = dict.fromkeys(["5", "6", "7", "8", "42", "44"], "$0")
_SIGN = re.compile(
    rf'\[\$([^-\]{{}}]{{1,4}})[-\]]|" ?({CURRENCY}) ?"|([A-Z]{{0,2}}[{SIGNS}]|\b(?:{CODES})\b)',
    re.IGNORECASE,
)
_CHUNK = 1 << 20


def archive_parts(archive: ZipFile) -> dict[str, str]:
    """Each member under the name that calamine finds it by."""
    return {name.replace("\\", "/").lower(): name for name in archive.namelist()}


def extent(part: IO[bytes]) -> int:
    """Rows times columns, from the first cell to the furthest that holds something."""
    letters: set[bytes] = set()
    height, unfinished = 0, b""
    while chunk := part.read(_CHUNK):
        chunk = unfinished + chunk
        if cells := _FILLED_CELL.findall(chunk):
            columns, rows = zip(*cells, strict=True)
            letters.update(columns)
            height = max(height, *map(int, rows))
        unfinished = chunk[chunk.rfind(b"<") :][:_CHUNK]
    return height * max(map(column_number, letters), default=0)


def details(archive: ZipFile, sheet: str) -> Details:
    parts = archive_parts(archive)

    def read(name: str) -> bytes:
        return archive.read(parts[name.lower()]) if name.lower() in parts else b""

    book = read("xl/workbook.xml")
    ids = {tag.get("name"): tag.get("id") for tag in _tags(book, "sheet")}
    links = _tags(read("xl/_rels/workbook.xml.rels"), "Relationship")
    target = {tag.get("Id"): tag.get("Target", "") for tag in links}.get(ids.get(sheet), "")
    target = target.replace("\\", "/").lstrip("/").removeprefix("xl/")
    cells = read(posixpath.normpath(f"xl/{target}"))
    styles = read("xl/styles.xml")
    codes = {tag.get("numFmtId", ""): tag.get("formatCode", "") for tag in _tags(styles, "numFmt")}
    used = _tags(styles.partition(b"cellXfs")[2].partition(b"cellXfs")[0], "xf")
    forms = [form_of((_LOCAL_CURRENCY | codes).get(tag.get("numFmtId", ""), "")) for tag in used]
    is_plain = not (any(forms) or _WORTH_SCANNING.search(cells))
    return Details() if is_plain else _scanned(cells, forms, b"fullCalcOnLoad" in book)


def _scanned(cells: bytes, forms: list[str], awaits_calculation: bool) -> Details:
    """A row or a cell that states no address follows the one before it."""
    found, zeros, has_result, row, column = Details(), [], False, 0, 0
    for match in _ROW_OR_CELL.finditer(cells):
        is_row, attributes, formula, value, inline = match.groups()
        settings = {name: (word, number) for name, word, number in _SETTING.findall(attributes)}
        letters, number = settings.get(b"r", (b"", b""))
        row = int(number) if number else row + bool(is_row)
        column = 0 if is_row else column_number(letters) or column + 1
        cell, kind = (row - 1, column - 1), settings.get(b"t", [b"n"])[0]
        style = int(settings.get(b"s", (b"", b""))[1] or 0)
        if b"".join(settings.get(b"hidden", ())) in (b"1", b"true"):
            found.hidden_rows.append(range(row - 1, row))
        elif kind == b"e":
            found.faults[cell] = (value or b"#N/A").decode(errors="replace")
        elif formula and not (value or inline) and (kind != b"str" or value is None):
            found.faults[cell] = UNCALCULATED
        elif formula and value == b"0":
            zeros.append(cell)
        elif formula:
            has_result = True
        if value and kind == b"n" and any(forms[style : style + 1]):
            found.forms[cell] = forms[style]
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it.
    if awaits_calculation and not has_result:
        found.faults.update(dict.fromkeys(zeros, UNCALCULATED))
    return found


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<(?:\w+:)?{name}\s[^<]*", xml.decode(errors="replace"))
    return [{key: unescape(a or b) for key, a, b in _ATTRIBUTE.findall(tag)} for tag in tags]


def form_of(code: str) -> str:
    """`${}` for the number format `"$"#,##0`, `{} €` for `#,##0 [$€-407]`, and `000` for itself."""
    code = re.sub(r"\[\$-[^\]]*+\]|[_*].|\\", "", code[:200].partition(";")[0])
    if re.fullmatch("0{2,20}", code):
        return code
    sign = _SIGN.search(code)
    if sign is None:
        return ""
    shown = (sign[1] or sign[2] or sign[3]).strip()
    is_after = re.search("[0#]", code[: sign.start()])
    return f"{{}} {shown}" if is_after else shown + " " * (shown[-1:] not in SIGNS) + "{}"
