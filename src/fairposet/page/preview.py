"""What the page says of the question before anything is solved."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, printable
from fairposet.common.words import counted, money
from fairposet.page.amounts import item_values, item_weights
from fairposet.page.controls import describe, describe_notices, in_page_words
from fairposet.page.form import Form
from fairposet.page.reading import CRITERIA, read_parts, reading_options
from fairposet.question.parts import Parts
from fairposet.reading.tables.outline import table_outline
from fairposet.report.sample import sample_lines

_SUGGESTED_NAMES = 1000
_WHICH_COLUMNS = (
    "This is a table. Say below in which columns more is better, and in which less is. For "
    "people to rank the items themselves, choose only the column with the item’s name. If it holds "
    "their rankings already, choose that format under “Reading options”."
)


def preview(form: Form) -> dict[str, Any]:
    """A table's columns come with an error too, since choosing among them may settle it."""
    chosen = form.rows("column", "role")
    table = _table(form, chosen)
    try:
        parts = read_parts(form)
    except InputError as error:
        refusal = describe(error)
    else:
        return table | _understood(form, parts)
    has_criteria = any(role not in ("", "name") for _, role in chosen)
    # Any other way out means that the reader has more exact advice than ours.
    ways_out = {remedy["field"] for remedy in refusal["remedies"]}
    wants_columns = "columns" in ways_out and ways_out <= {"columns", "format", "name"}
    if len(table["columns"]) > 1 and wants_columns and not has_criteria:
        return table | {"question": _WHICH_COLUMNS}
    return table | {"error": refusal}


def _table(form: Form, chosen: list[tuple[str, ...]]) -> dict[str, Any]:
    uploads, outline = form.uploads("preferences"), None
    criteria = {role: [name for name, its in chosen if its == role] for role in CRITERIA}
    # Criteria that do not fit must not hide the columns, among which they are mended.
    for options in (criteria, {}) if len(uploads) == 1 else ():
        with suppress(InputError):
            [(content, filename)] = uploads
            outline = table_outline(content, filename, **reading_options(form), **options)
            break
    columns = outline.columns if outline else []
    return {
        "columns": [column.name for column in columns],
        "words": [column.words if column.kind == "words" else [] for column in columns],
        "name_column": outline.name if outline and any(criteria.values()) else None,
    }


def _understood(form: Form, parts: Parts) -> dict[str, Any]:
    preferences, origin = parts.preferences, parts.origin
    return {
        "summary": origin.summary,
        "order": sample_lines(preferences),
        "notices": [in_page_words(sentence)[0] for sentence in origin.notices],
        "items": _suggestions(preferences.things),
        "agents": _suggestions(preferences.own),
        "has_agreed_order": preferences.common is not None,
        **_amounts(form, parts, len(preferences.things), list(origin.notices)),
    }


def _amounts(form: Form, parts: Parts, size: int, notices: list[Notice]) -> dict[str, Any]:
    """What the values and weights add. Their errors leave the reading of the order in place."""
    line, errors = "", []
    for read in (item_values, item_weights):
        try:
            amounts = read(form, parts)
        except InputError as error:
            errors.append(describe(error))
            continue
        notices += getattr(amounts, "notices", ())
        if amounts and read is item_values:
            total = money(sum(amounts.values()), amounts.currency)
            line = (
                f"Values are known for {len(amounts):,} of {counted(size, 'item')}: {total} in all."
            )
    return {"values": line, "notes": describe_notices(notices), "errors": errors}


def _suggestions(names: Iterable[Hashable]) -> list[str]:
    return list(map(printable, islice(names, _SUGGESTED_NAMES)))
