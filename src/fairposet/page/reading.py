"""From the page's form to the parts of a question."""

from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.page.controls import COLUMN_ROLES, READING
from fairposet.page.form import FieldError, Form, blaming
from fairposet.question.matching import Matcher
from fairposet.question.parts import Parts
from fairposet.reading.options import EDITS
from fairposet.reading.reader import read_files
from fairposet.reading.things import things_and_rest

SWITCHES = ("header", "exact_names")
CRITERIA = ("maximize", "minimize")
# The field of each option that chooses a column which may have a role as well.
COLUMN_FIELDS = {"quantity": "quantity", "values": "values_column"}


def reading_options(form: Form) -> dict[str, Any]:
    """The options that say how to open the file, whatever its columns mean."""
    given = {field: text for field in READING if (text := form.text(field))}
    return {field: text == "yes" if field in SWITCHES else text for field, text in given.items()}


def read_parts(form: Form) -> Parts:
    with blaming("add"):
        added = _added(form)
    files = [upload.file for upload in form.uploads("preferences")]
    with blaming("preferences"):
        if not files:
            raise InputError(
                "Type a comparison such as piano > sofa, upload a file or try an example."
            )
        options, things = reading_options(form) | _column_options(form), None
    if form.text("items") and (upload := form.upload("values")):
        with blaming("values"):
            things, options = things_and_rest(upload.file, options)
    removed = [line.strip() for line in form.text("remove").splitlines() if line.strip()]
    try:
        return read_files(
            files, things, **options, own=bool(form.text("own")), add=added or None, remove=removed
        )
    except InputError as error:
        edits = [
            way.name for way in error.notice.ways_out if way.name in EDITS and way.value is None
        ]
        raise FieldError(next(iter(edits), "preferences"), error) from None


def added_rows(form: Form) -> list[tuple[str, ...]]:
    """Each added item's name, the item that it is as good as, and its value."""
    rows = form.rows("add_name", optional=("add_like", "add_value"))
    return [tuple(" ".join(cell.split()) for cell in row) for row in rows if "".join(row).strip()]


def _added(form: Form) -> dict[str, str | None]:
    added: dict[str, str | None] = {}
    for name, like, _ in added_rows(form):
        if not name:
            raise InputError("Give the new item a name, or remove its row.")
        if Matcher(list(added)).candidates(name):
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
