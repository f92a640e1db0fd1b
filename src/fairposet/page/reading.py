"""From the page's form to the preferences."""

from typing import Any

from fairposet.common.errors import InputError, quoted
from fairposet.page.controls import COLUMN_ROLES, READING
from fairposet.page.form import FieldError, Form, blaming
from fairposet.question.orders.graph import AgentGraphs, PreferenceGraph
from fairposet.reading.reader import read_files

SWITCHES = ("header", "exact_names")
CRITERIA = ("maximize", "minimize")
# The field of each option that chooses a column which may have a role as well.
COLUMN_FIELDS = {"quantity": "quantity", "values": "values_column"}


def reading_options(form: Form) -> dict[str, Any]:
    """The options that say how to open the file, whatever its columns mean."""
    given = {field: text for field in READING if (text := form.text(field))}
    return {field: text == "yes" if field in SWITCHES else text for field, text in given.items()}


def read_preferences(form: Form) -> PreferenceGraph | AgentGraphs:
    with blaming("add"):
        added = _added(form)
    files = [upload.file for upload in form.uploads("preferences")]
    try:
        if not files:
            raise InputError(
                "Type a comparison such as piano > sofa, upload a file or try an example."
            )
        options = reading_options(form) | _column_options(form)
        return read_files(files, **options, own=bool(form.text("own")), add=added or None)
    except InputError as error:
        raise FieldError(
            "add" if str(error).startswith("--add") else "preferences", error
        ) from None


def added_rows(form: Form) -> list[tuple[str, ...]]:
    """Each added item's name, the item that it is as good as, and its value."""
    rows = form.rows("add_name", optional=("add_like", "add_value"))
    return [tuple(" ".join(cell.split()) for cell in row) for row in rows if "".join(row).strip()]


def _added(form: Form) -> dict[str, str | None]:
    added: dict[str, str | None] = {}
    for name, like, _ in added_rows(form):
        if not name:
            raise InputError("Give the new item a name, or remove its row.")
        if name.casefold() in map(str.casefold, added):
            raise InputError(f"{quoted(name)} is added twice; give each its own name")
        added[name] = like or None
    return added


def _column_options(form: Form) -> dict[str, Any]:
    chosen = form.rows("column", "role")
    options: dict[str, Any] = {
        key: form.text(field) or None for key, field in COLUMN_FIELDS.items()
    }
    for role, words in COLUMN_ROLES.items():
        columns = [column for column, its_role in chosen if its_role == role]
        if len(columns) > 1 and role not in CRITERIA:
            raise InputError(f"Only one column can be “{words}”.")
        if columns:
            options[role] = columns if role in CRITERIA else columns[0]
    for column, word in form.rows("grade_column", "grade_word"):
        options.setdefault("grades", {}).setdefault(column, []).append(word)
    return options
