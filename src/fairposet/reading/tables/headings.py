"""What a column holds, going by its heading and its first cells."""

import re
from collections.abc import Collection

from fairposet.reading.money import AMOUNT, CODES, SIGNS
from fairposet.reading.tables.table import REMARK_HEADINGS, Header, column_key
from fairposet.reading.tables.values import NO_VALUE


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


WORTH = _words(
    "value values appraisal appraisals appraised valuation worth estimate estimated est fmv wert "
    "schätzwert schätzung zeitwert verkehrswert valeur estimation valor tasación valore "
    "stima waarde"
)
PRICE = _words("price prices cost preis prix precio preço prezzo prijs betrag montant importe")
RANK = _words("rank ranks ranking ranked place placing position tier rang platz rango puesto")
SCORE = _words("score scores points pts rating ratings rate stars votes punkte")
ITEM = _words(
    "item items object objects thing things asset assets article lot room office description "
    "option alternative candidate product title gegenstand objet objeto artikel"
)
_QUANTITY = re.compile(
    r"(?:qty|quantity|count|copies|pcs|pieces|units|how many|(?:no|number|#) of (?:items"
    r"|pieces|copies)"
    r"|anzahl|menge|stück|quantité|qté|cantidad|quantità|aantal)\W*"
)
_IDENTIFIES = _words("id no nr number # ref lot code sku serial year date room box page")
_NO_MONEY = RANK | SCORE | _words("year date p sentimental emotional personal time hours days age")
_NAME_HEADINGS = ("name", "item", "item name", "title", "label")
_ID_HEADINGS = ("id", "item id")
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d[\d\W]*+(?:[^\W\d]{1,3}\W?)?$|\d{4}-\d\d-\d\d")
_NUMBER = re.compile(r"[-+(]?\d[\d.,' ’\u00a0\u202f]*+(?:e[-+]?\d+|-{1,2})?\)?", re.IGNORECASE)
_AMOUNT = re.compile(rf"[-(]?(?:{AMOUNT})\)?", re.IGNORECASE)
_CURRENCY_IN_HEADING = re.compile(rf"[{SIGNS}]|\b(?:{CODES}|euros?|dollars)\b", re.IGNORECASE)


def words_of(heading: str) -> set[str]:
    return set(re.findall(r"[^\W_]+|#", column_key(heading)))


def first_cells(header: Header, column: int) -> list[str]:
    """The column's filled cells among the first rows."""
    rows = (cells for line, cells in header.table.sample if line > header.line)
    cells = (cells[column] for cells in rows if column < len(cells) and cells != header.names)
    return [cell for cell in cells if cell.lower() not in NO_VALUE]


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _AMOUNT.fullmatch(cell))


def holds_numbers(header: Header, column: int) -> bool:
    cells = first_cells(header, column)
    return 2 * sum(map(is_number, cells)) > len(cells)


def holds_measures(header: Header, column: int) -> bool:
    """Whether it has numbers that could be a criterion, unlike a lot's number or a quantity."""
    cells = first_cells(header, column)
    heading = header.names[column]
    if words_of(heading) & _IDENTIFIES or _QUANTITY.fullmatch(column_key(heading)):
        return False
    return 2 * sum(bool(_STARTS_AS_NUMBER.match(cell)) for cell in cells) > len(cells)


def stated_currency(header: Header, column: int) -> str:
    """The currency that the heading or a workbook's number format gives, as `${}` or `{} EUR`."""
    found = _CURRENCY_IN_HEADING.search(header.names[column])
    if found is None:
        return header.table.currency(column)
    return f"{found[0]}{{}}" if found[0] in SIGNS else f"{{}} {found[0]}"


def has_currency(header: Header, column: int) -> bool:
    in_cells = any(map(_AMOUNT.fullmatch, first_cells(header, column)))
    return in_cells or bool(stated_currency(header, column))


def money_columns(header: Header) -> list[int]:
    found = []
    for column, heading in enumerate(header.names):
        words = words_of(heading)
        is_called_so = words & (WORTH | PRICE) and not words & _NO_MONEY
        cells = first_cells(header, column)
        # Under such a heading, a column with cells such as `$200-300` is money with faults.
        is_rough = is_called_so and 2 * sum(bool(_AMOUNT.search(c[:40])) for c in cells) > len(
            cells
        )
        if is_rough or (
            holds_numbers(header, column) and (is_called_so or has_currency(header, column))
        ):
            found.append(column)
    return found


def quantity_column(header: Header) -> int | None:
    """A column of counts, of which some are not 1."""
    for column, heading in enumerate(header.names):
        if _QUANTITY.fullmatch(column_key(heading)):
            cells = first_cells(header, column)
            if holds_numbers(header, column) and set(cells) != {"1"}:
                return column
    return None


def name_column(header: Header, taken: Collection[int]) -> int | None:
    """By its heading, or else the first column of text that tells most rows apart."""
    if header.table.source.options.name is not None:
        return header.require(header.table.source.options.name)
    keys = {
        column: key
        for column, name in enumerate(header.names)
        if column not in taken and (key := column_key(name)) not in REMARK_HEADINGS
    }
    rows = [cells for line, cells in header.table.sample if line > header.line]
    texts = {
        column: {
            cells[column]
            for cells in rows
            if any(cells[column : column + 1]) and not _STARTS_AS_NUMBER.match(cells[column])
        }
        for column in keys
    }
    candidates = [
        *(column for heading in _NAME_HEADINGS for column in keys if keys[column] == heading),
        *(column for column in keys if 2 * len(texts[column]) > len(rows)),
        *(column for column in keys if keys[column].endswith("name")),
        *(column for column in keys if keys[column] in _ID_HEADINGS),
        *(column for column in keys if column == 0 and texts[column]),
    ]
    return next(iter(candidates), None)


def telling_column(header: Header, taken: Collection[int]) -> int | None:
    """A column of numbers or codes, such as `Room`, in which no two rows are alike."""
    count = sum(line > header.line for line, _ in header.table.sample)
    found = []
    for column, heading in enumerate(header.names):
        cells, words = first_cells(header, column), words_of(heading)
        is_called_so = words & ((_IDENTIFIES - {"year", "date"}) | ITEM)
        is_free = heading and column not in taken and not words & (WORTH | PRICE | RANK | SCORE)
        is_distinct = len(set(cells)) == len(cells) > max(1, count - 3, count // 2)
        is_row_number = cells == [str(number) for number in range(1, len(cells) + 1)]
        if is_free and is_distinct and not is_row_number and (is_called_so or column == 0):
            found.append((not is_called_so, column))
    return min(found)[1] if found else None


def looks_like_ranks(cells: Collection[str]) -> bool:
    """Whether the numbers are whole, start at 1, and go no higher than there are cells."""
    if not cells or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = list(map(int, cells))
    return min(numbers) == 1 and max(numbers) <= len(numbers)
