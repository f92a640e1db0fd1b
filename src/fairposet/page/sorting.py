"""Deciding where dropped files belong, beside those that the page holds already."""

from dataclasses import dataclass
from typing import Any

from fairposet.common.errors import InputError
from fairposet.page.form import Form, Upload
from fairposet.question.matching import loose_keys
from fairposet.question.parts import Parts
from fairposet.reading.reader import read_files
from fairposet.reading.tables.outline import table_outline
from fairposet.stored.saved_question import is_question

# Nobody's list or inventory is larger, and reading such a file twice would be felt.
_LARGEST_BYTES = 2_000_000


@dataclass(frozen=True)
class _File:
    """What a file is when it is read alone. One that cannot be read has no items."""

    index: int
    name: str
    items: frozenset[str] = frozenset()
    people: frozenset[str] = frozenset()
    is_inventory: bool = False
    is_only_names: bool = False


def sort_files(form: Form) -> dict[str, Any]:
    """For each box, positions among the `held` files followed by the `added` ones.

    People's lists gather, and an inventory beside them gives the values. Any other file takes the
    place of what was held.
    """
    held_uploads, added_uploads = form.uploads("held"), form.uploads("added")
    for index, upload in enumerate(added_uploads, len(held_uploads)):
        if is_question(*upload):
            return {"question": index}
    uploads = held_uploads + added_uploads
    if len(uploads) == 1:
        return {"preferences": [0]}
    files = [_examine(index, upload) for index, upload in enumerate(uploads)]
    held, added = files[: len(held_uploads)], files[len(held_uploads) :]
    places: dict[str, Any] = {}
    names = [file for file in added if file.is_only_names]
    if len(names) == 1 and len(added) > 1 and not _share_items(names, _without(added, names)):
        places["people"], added = names[0].index, _without(added, names)
    chosen = _staying(held, added) + added
    inventories = [file for file in chosen if file.is_inventory]
    if len(inventories) == 1 and len(chosen) > 1:
        places["values"], chosen = inventories[0].index, _without(chosen, inventories)
    return places | {"preferences": [file.index for file in chosen]}


def _staying(held: list[_File], added: list[_File]) -> list[_File]:
    """A newer file of the same name, or from the same people, replaces the older."""
    names, people = {file.name for file in added}, {who for file in added for who in file.people}
    others = [
        file
        for file in held
        if file.name not in names and not (file.people and file.people <= people)
    ]
    if _are_lists(held):
        is_mended = len(others) < len(held)
        return others if is_mended or _share_items(others, added) else []
    inventories = [file for file in others if file.is_inventory]
    is_replaced = any(file.is_inventory for file in added)
    fits = _are_lists(added) and not is_replaced and _share_items(inventories, added)
    return inventories if fits else []


def _are_lists(files: list[_File]) -> bool:
    return any(file.people for file in files) or sum(not file.is_inventory for file in files) > 1


def _share_items(some: list[_File], others: list[_File]) -> bool:
    return any(one.items & other.items for one in some for other in others)


def _without(files: list[_File], taken: list[_File]) -> list[_File]:
    return [file for file in files if file not in taken]


def _examine(index: int, upload: Upload) -> _File:
    if len(upload.content) > _LARGEST_BYTES:
        return _File(index, upload.filename)
    try:
        parts = _read_alone(upload)
    except InputError:
        return _File(index, upload.filename)
    preferences = parts.preferences
    items, people = (
        frozenset(loose_keys(list(map(str, names))))
        for names in (preferences.things, preferences.own)
    )
    is_inventory = bool(parts.values) and not people
    has_order = preferences.common is None or any(preferences.common.pairs())
    is_only_names = not (has_order or is_inventory or people)
    return _File(index, upload.filename, items, people, is_inventory, is_only_names)


def _read_alone(upload: Upload) -> Parts:
    """Beside people's lists, a table's one column of plain numbers can only be the values."""
    try:
        return read_files([upload.file])
    except InputError:
        outline = table_outline(*upload)
        numbers = (
            [each.name for each in outline.columns if each.kind == "number"] if outline else []
        )
        if outline is None or not (outline.values or len(numbers) == 1):
            raise
        return read_files([upload.file], values=outline.values or numbers[0])
