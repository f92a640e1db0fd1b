"""Errors, formulas, hidden rows and currencies in an xlsx archive, and the size of its sheets."""

import posixpath
import re
from html import unescape
from typing import IO
from zipfile import ZipFile

from fairposet.reading.money import SIGNS
from fairposet.reading.workbooks.details import UNCALCULATED, Details, column_number

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d{1,20})["'][^<>/]*+>""")
_CELL = re.compile(
    rb"""[<:]c\s(?=[^<>]*?\br=["']([A-Za-z]+)(\d{1,9})["'])([^<>/]*+)>\s*+"""
    rb"(<(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?)?\s*+"
    rb"(?:<(?:\w+:)?(?:v\b[^<>]*+>([^<]*+)|(is)\b))?"
)
_FAULT_HINT = re.compile(rb"""t=["']e["']|[<:]f[ />]""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_STYLE = re.compile(rb"""\bs=["'](\d{1,9})""")
_HIDDEN_ROW = re.compile(
    rb"""[<:]row\s(?=[^<>]*?\bhidden=["'](?:1|true))[^<>]*?\br=["'](\d{1,9})["']"""
)
_ATTRIBUTE = re.compile(r"""(?<![\w:])(?:\w++:)?(\w++)=(?:"([^"]*)"|'([^']*)')""")
# These built-in formats show the currency of the computer that opens the file.
_LOCAL_CURRENCY = dict.fromkeys(["5", "6", "7", "8", "42", "44"], "$0")
_CHUNK = 1 << 20
_FIRST_CELLS = 200_000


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
    found = Details()
    if b"hidden=" in cells:
        found.hidden_rows = [range(int(row) - 1, int(row)) for row in _HIDDEN_ROW.findall(cells)]
    if _FAULT_HINT.search(cells):
        _find_faults(cells, b"fullCalcOnLoad" in book, found)
    _find_currencies(cells[:_FIRST_CELLS], read("xl/styles.xml"), found)
    return found


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<(?:\w+:)?{name}\s[^<]*", xml.decode(errors="replace"))
    return [{key: unescape(a or b) for key, a, b in _ATTRIBUTE.findall(tag)} for tag in tags]


def _find_faults(cells: bytes, awaits_calculation: bool, found: Details) -> None:
    zeros, has_result = [], False
    for match in _CELL.finditer(cells):
        letters, row, attributes, formula, value, inline = match.groups()
        if not formula and b"e" not in attributes:
            continue
        cell = int(row) - 1, column_number(letters) - 1
        kind = (_TYPE.findall(attributes) or [b"n"])[0]
        if kind == b"e":
            found.faults[cell] = (value or b"#N/A").decode(errors="replace")
        elif formula and not (value or inline) and (kind != b"str" or value is None):
            found.faults[cell] = UNCALCULATED
        elif formula and value == b"0":
            zeros.append(cell)
        elif formula:
            has_result = True
    # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it.
    if awaits_calculation and not has_result:
        found.faults.update(dict.fromkeys(zeros, UNCALCULATED))


def _find_currencies(cells: bytes, styles: bytes, found: Details) -> None:
    codes = {tag.get("numFmtId", ""): tag.get("formatCode", "") for tag in _tags(styles, "numFmt")}
    used = _tags(styles.partition(b"cellXfs")[2].partition(b"cellXfs")[0], "xf")
    known = {**_LOCAL_CURRENCY, **codes}
    forms = [currency_in(known.get(tag.get("numFmtId", ""), "")) for tag in used]
    for match in _CELL.finditer(cells) if any(forms) else ():
        style = int((_STYLE.findall(match[3]) or [0])[0])
        is_number = match[5] and _TYPE.findall(match[3]) in ([], [b"n"])
        if is_number and any(forms[style : style + 1]):
            found.currencies.setdefault(column_number(match[1]) - 1, forms[style])


def currency_in(code: str) -> str:
    """`${}` for the number format `"$"#,##0`, and `{} €` for `#,##0 [$€-407]`."""
    code = re.sub(r"\[\$-[^\]]*+\]|_.", "", code[:200].partition(";")[0])
    sign = re.search(rf"\[\$([^-\]{{}}]{{1,4}})[-\]]|([{SIGNS}])", code)
    if sign is None:
        return ""
    shown = (sign[1] or sign[2]).strip()
    is_after = re.search("[0#]", code[: sign.start()])
    return f"{{}} {shown}" if is_after else shown + " " * shown.isalpha() + "{}"
