"""A column of cells as exact values that can be compared."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from fairposet.errors import quoted
from fairposet.formats.errors import CellError
from fairposet.formats.spelling import trim
from fairposet.formats.tables import dates
from fairposet.formats.tables.quantities import read_numbers
from fairposet.formats.tables.table import StoredNumber, Table

_NO_VALUE = frozenset(
    {"", "-", "--", "–", "—", ".", "?", "na", "n/a", "n.a.", "#n/a", "<na>"}
    | {"nan", "nat", "null", "none", "unknown", "tbd"}
    | {"#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!"}
)
_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "ja", "oui", "wahr", "✓", "✔"], Decimal(1)),
    **dict.fromkeys(["no", "n", "false", "nein", "non", "falsch", "✗", "✘"], Decimal(0)),
}

# The line of the cell at an index, and the words that name that cell in a message.
Locate = Callable[[int], tuple[int, str]]


def column_values(
    table: Table, cells: Sequence[str], locate: Locate, *, numbers_only: bool = False
) -> list[Decimal | None]:
    """Each cell's value, or None where it is blank or says that there is none."""
    stored = dict.fromkeys(cell for cell in cells if isinstance(cell, StoredNumber))
    typed = dict.fromkeys(cell for cell in cells if not isinstance(cell, StoredNumber))
    texts = [text for text in dict.fromkeys(map(trim, typed)) if text.lower() not in _NO_VALUE]

    def find(text: str) -> tuple[int, str]:
        return locate(next(index for index, cell in enumerate(cells) if trim(cell) == text))

    source = table.source
    try:
        values = None if numbers_only or stored else _other_than_numbers(table, texts)
        if values is None:
            values, doubtful = read_numbers(texts, stored, source.options.decimal, table.separator)
            if doubtful is not None:
                source.notice(
                    f"{find(doubtful)[1]}, {quoted(doubtful)}, is read as {values[doubtful]}; "
                    "if that is wrong, name the decimal mark with --decimal"
                )
    except CellError as error:
        line, cell = find(error.text)
        raise source.error(f"{cell}, {quoted(error.text)}, {error.problem}", line) from None
    return [
        Decimal(cell) if isinstance(cell, StoredNumber) else values.get(trim(cell))
        for cell in cells
    ]


def _other_than_numbers(table: Table, texts: list[str]) -> dict[str, Decimal] | None:
    if not texts:
        return None
    if dates.is_date(texts[0]):
        return dates.read_dates(texts, table.source.options.date_order)
    if dates.is_duration(texts[0]):
        return dates.read_durations(texts)
    if texts[0].lower() not in _YES_OR_NO:
        return None
    for text in texts:
        if text.lower() not in _YES_OR_NO:
            raise CellError(text, "is not yes or no, as others in its column are; correct it")
    return {text: _YES_OR_NO[text.lower()] for text in texts}
