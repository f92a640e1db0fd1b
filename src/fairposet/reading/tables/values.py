"""A column of cells as exact values that can be compared."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.errors import SPREADSHEET_ERRORS, CellError
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables import dates
from fairposet.reading.tables.quantities import read_numbers
from fairposet.reading.tables.table import StoredNumber, Table

NO_VALUE = frozenset(
    {"", "-", "--", "–", "—", ".", "?", "na", "n/a", "n.a.", "#n/a", "<na>"}
    | {"nan", "nat", "null", "none", "unknown", "tbd"}
    | {"#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"}
    | {"not appraised", "unappraised", "not valued", "no value", "no estimate", "tba", "tbc"}
    | {"sentimental", "sentimental value", "priceless", "pending", "??", "???", "$ -", "$-"}
)
_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "ja", "oui", "wahr", "✓", "✔"], Decimal(1)),
    **dict.fromkeys(["no", "n", "false", "nein", "non", "falsch", "✗", "✘"], Decimal(0)),
}

# The line of the cell at an index, and the words that name that cell in a message.
Locate = Callable[[int], tuple[int, str]]


def column_values(
    table: Table,
    cells: Sequence[str],
    locate: Locate,
    *,
    is_money: bool = False,
    numbers_only: bool = False,
    heading: str = "",
) -> list[Decimal | None]:
    """Each cell's value, or None where it is blank or says that there is none."""
    stored = dict.fromkeys(cell for cell in cells if isinstance(cell, StoredNumber))
    typed = dict.fromkeys(cell for cell in cells if not isinstance(cell, StoredNumber))
    texts = [text for text in dict.fromkeys(map(trim, typed)) if text.lower() not in NO_VALUE]

    def find(text: str) -> tuple[int, str]:
        return locate(next(index for index, cell in enumerate(cells) if trim(cell) == text))

    source = table.source
    try:
        values = (
            None if is_money or numbers_only or stored else _other_than_numbers(table, texts, find)
        )
        if values is None:
            values, doubtful = read_numbers(
                texts, stored, source.options.decimal, table.separator, is_money=is_money
            )
            if doubtful is not None:
                source.notice(
                    f"{find(doubtful)[1]}, {quoted(doubtful)}, is read as {values[doubtful]}; "
                    f"if that is wrong, name the decimal mark with {option('decimal')}"
                )
    except CellError as error:
        line, cell = find(error.text)
        problem = error.problem
        if heading and not is_money and not stored and not any(map(_has_digit, texts)):
            problem = f"{problem.partition(';')[0]}; {_advice_on_grades(heading, texts)}"
        elif heading and not is_money and not _has_digit(error.text):
            problem += f", or put the column's words in order with {option('grades')}"
        raise source.error(f"{cell}, {quoted(error.text)}, {problem}", line) from None
    if is_money or numbers_only:
        _require_no_error(source, cells, locate)
    return [
        Decimal(cell) if isinstance(cell, StoredNumber) else values.get(trim(cell))
        for cell in cells
    ]


def graded_values(
    source: Source, cells: Sequence[str], locate: Locate, grades: list[str]
) -> list[Decimal | None]:
    """Each cell's place among the grades, which go from the lowest to the highest."""
    places = {fold(word): Decimal(place) for place, word in enumerate(grades, 1)}
    values: dict[str, Decimal | None] = {}
    for cell in dict.fromkeys(cells):
        values[cell] = places.get(fold(cell))
        if values[cell] is None and fold(cell) not in NO_VALUE:
            line, what = locate(cells.index(cell))
            raise source.error(
                f"{what}, {quoted(trim(cell))}, is not among the grades {listing(grades)}; correct "
                f"it, or add it to {option('grades')}",
                line,
            )
    return [values[cell] for cell in cells]


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def _advice_on_grades(heading: str, texts: list[str]) -> str:
    """An example in a made-up order would be followed, so only a known scale is filled in."""
    from fairposet.reading.scales import known_order

    words = list(dict.fromkeys(map(fold, texts)))
    known = known_order(words) if len(words) > 1 else None
    example = f"{heading}={'<'.join(known or ['LOWEST', '…', 'HIGHEST'])}"[:300]
    which = "its words" if known else f"its words ({listing(words, 8)})"
    return f"put {which} in order, lowest first, with {option('grades', example)}"


def _require_no_error(source: Source, cells: Sequence[str], locate: Locate) -> None:
    for cell in dict.fromkeys(cells):
        if trim(cell).upper() in SPREADSHEET_ERRORS:
            line, what = locate(cells.index(cell))
            raise source.error(f"{what} is the error {trim(cell)}; correct it, or clear it", line)


def _other_than_numbers(
    table: Table, texts: list[str], find: Callable[[str], tuple[int, str]]
) -> dict[str, Decimal] | None:
    if not texts:
        return None
    if dates.is_date(texts[0]):
        order = table.source.options.date_order
        moments = dates.read_dates(texts, order)
        if short := dates.short_year(texts, order):
            table.source.notice(
                f"{find(short[0])[1]}, {quoted(short[0])}, is read as in {short[1]}, since "
                "two-digit "
                "years are taken as 1969 to 2068; write four digits for any other"
            )
        return moments
    if dates.is_duration(texts[0]):
        return dates.read_durations(texts)
    if texts[0].lower() not in _YES_OR_NO:
        return None
    for text in texts:
        if text.lower() not in _YES_OR_NO:
            raise CellError(text, "is not yes or no, as others in its column are; correct it")
    return {text: _YES_OR_NO[text.lower()] for text in texts}
