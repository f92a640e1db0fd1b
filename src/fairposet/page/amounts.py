"""The boxes that give items a number: values and weights."""

import csv
import io
from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from decimal import Decimal

from fairposet.common.figures import Amounts, Figure
from fairposet.page.form import TYPED, Form, blaming
from fairposet.page.reading import added_rows
from fairposet.question.parts import Parts, SourceFile
from fairposet.reading.tables.per_item import read_amounts


def item_weights(form: Form, parts: Parts) -> Amounts | None:
    upload = form.upload("weights")
    with blaming("weights"):
        return upload and read_amounts(upload.file, parts, "weight", decimal=_decimal(form))


def item_values(form: Form, parts: Parts) -> Amounts:
    """Those of the box or else of the preferences, and those of the added items."""
    values = parts.values
    if not form.text("items") and (upload := form.upload("values")):
        with blaming("values"):
            values = read_amounts(upload.file, parts, "value", decimal=_decimal(form))
    rows = [(name, value) for name, _, value in added_rows(form) if value]
    if not rows:
        return values
    merged = copy(values)
    for row in rows:
        with blaming("add"):
            table = SourceFile(TYPED, _table("value", [row]).encode())
            added = read_amounts(table, parts, "value", decimal=_decimal(form))
        merged.update(added)
        merged.currency = merged.currency or added.currency
        merged.notices += added.notices
    return merged


def _decimal(form: Form) -> str | None:
    return form.text("decimal") or None


def typed_amount(amount: Figure, currency: str, decimal: str | None) -> str:
    """As a box takes it back. Three decimals could be taken for thousands, so they get a fourth."""
    whole, point, decimals = f"{Decimal(amount):f}".partition(".")
    mark = "," if point and decimal == "comma" else point
    return (currency or "{}").replace("{}", whole + mark + decimals + "0" * (len(decimals) == 3))


def typed_table(
    heading: str, amounts: Mapping[Hashable, Figure | None], currency: str, decimal: str | None
) -> str:
    rows = [
        (item, "" if amount is None else typed_amount(amount, currency, decimal))
        for item, amount in amounts.items()
    ]
    return _table(heading, rows) if rows else ""


def _table(heading: str, rows: Iterable[tuple[Hashable, str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([("item", heading), *rows])
    return text.getvalue()
