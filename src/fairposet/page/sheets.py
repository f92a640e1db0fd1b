"""A table as the page shows it before an import, and the options that the page's choices mean."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, cast

from fairposet.common.errors import InputError
from fairposet.page.controls import READING, ROLES
from fairposet.question.matching import fold
from fairposet.question.parts import SourceFile
from fairposet.reading.options import NO_VALUES, as_list, checked_options
from fairposet.reading.tables.outline import Outline, table_outline
from fairposet.reading.tables.table import column_letter
from fairposet.reading.vocabulary import known_order

_SHOWN_ROWS, _SHOWN_COLUMNS, _LONGEST_CELL = 7, 200, 80
_MOST_COLUMNS_BESIDE_PLACES = 5
_CRITERIA = ("maximize", "minimize")
_PLACES = re.compile(r"(?:max\.? |number of |no\. of )?(?:places|capacity|seats|spots|slots)")

# A file or a text as the page sends it, with the choices that were made about it.
Offered = Mapping[str, Any]


def options_of(source: Offered) -> dict[str, Any]:
    """The arguments of `read` for a source's settings, its columns' roles and its words' order."""
    options = {
        name: one for name, one in source.get("options", {}).items() if one not in ("", None)
    }
    for name in options.keys() & {"header", "exact_names"}:
        options[name] = options[name] in (True, "yes")
    for name in options.keys() & {"blank", "cannot"}:
        words = ",".join(as_list(options[name])).split(",")
        options[name] = [word.strip() for word in words if word.strip()]
    if str(options.get("header_row")).strip().isdecimal():
        options["header_row"] = int(options["header_row"])
    if options.get("header") is False:
        options.pop("header_row", None)
    if (roles := source.get("roles")) is not None:
        options = {name: one for name, one in options.items() if name not in ROLES}
        for role in filter(None, dict.fromkeys(roles)):
            letters = [column_letter(at) for at, one in enumerate(roles) if one == role]
            options[role] = letters if role in _CRITERIA else ",".join(letters)
        if options.get("layout") == "items":
            options.setdefault("values", NO_VALUES)
        elif options.get("layout") in ("choices", "grid") and options.get("rankers") != "columns":
            options.setdefault("person", "none")
    return options


class Sheet:
    """`options` state its reading: as it was given, or else as the reader proposes."""

    def __init__(self, outline: Outline, options: dict[str, Any]) -> None:
        self._outline, self.options = outline, options
        width = min(_SHOWN_COLUMNS, len(outline.rows[0][1]))
        self._letters = list(map(column_letter, range(width)))
        self._headings = dict(outline.rows).get(outline.header_row, [""] * width)[:width]
        self._roles = [outline.roles.get(at, "") for at in range(width)]

    @classmethod
    def of(cls, file: SourceFile, options: dict[str, Any]) -> "Sheet | None":
        # Roles that do not fit must not hide the columns, among which they are mended.
        opening = {name: one for name, one in options.items() if name not in (*ROLES, "layout")}
        for tried in (options, opening):
            with suppress(InputError):
                outline = table_outline(cast(bytes, file.content), file.name, **tried)
                return cls(outline, options) if outline and outline.rows else None
        return None

    def with_places(self) -> dict[str, Any]:
        """The reading of a small table with a column such as `Places`, which the reader leaves."""
        places = [heading for heading in self._headings if _PLACES.fullmatch(fold(heading))]
        names = [
            column.name for column in self._outline.columns if column.kind in ("text", "words")
        ]
        if not (places and names) or len(self._headings) > _MOST_COLUMNS_BESIDE_PLACES:
            return {}
        return {"layout": "items", "name": names[0], "places": places[0]}

    def _scales(self) -> Iterator[tuple[str, str, list[str]]]:
        """The heading, role and words of each column that ranks by words. A grid's have one."""
        numbers = {one.name for one in self._outline.columns if one.kind in ("money", "number")}
        ranking = [
            (heading or self._letters[at], role, self._outline.words.get(at, []))
            for at, (heading, role) in enumerate(zip(self._headings, self._roles, strict=True))
            if heading not in numbers
        ]
        yield from (column for column in ranking if column[1] in _CRITERIA)
        if self.options.get("layout") in ("grid", "long"):
            unranked = {fold(w) for name in ("blank", "cannot") for w in self.options.get(name, ())}
            words = (
                word for _, role, its in ranking if role in ("columns", "rank") for word in its
            )
            distinct = {fold(word): word for word in words if fold(word) not in unranked}
            if not any(re.search(r"\d", word) for word in distinct):
                yield "", "maximize", list(distinct.values())

    def scales(self, source: Offered) -> list[dict[str, Any]]:
        """Each set of words, best first. It is sure if it is a usual scale or was confirmed."""
        scales, stated = [], checked_options({"grades": self.options.get("grades")}).grades or {}
        for column, role, words in (scale for scale in self._scales() if scale[2]):
            step = 1 if role == "minimize" else -1
            confirmed = [w for w in source.get("scales", {}).get(column) or () if w in words]
            is_confirmed, usual = len(confirmed) == len(words), known_order(words)
            if {*stated.get(column, ())} == {*words}:
                usual = stated[column]
            is_usual = bool(usual) and column not in source.get("moved", {})
            best_first = confirmed if is_confirmed else usual[::step] if usual else words
            scale = {"column": column, "words": best_first, "is_sure": is_confirmed or is_usual}
            scales.append(scale | {"grades": is_confirmed and best_first[::step]})
        return scales

    def described(self, source: Offered) -> dict[str, Any]:
        rows, width = self._outline.rows, len(self._letters)
        above = sum(line < self._outline.header_row for line, _ in rows)
        settings = {name: one for name, one in self.options.items() if name in READING}
        return {
            "letters": self._letters,
            "headings": self._headings,
            "roles": self._roles,
            "rows": [
                [line, [cell[:_LONGEST_CELL] for cell in cells[:width]]]
                for line, cells in rows[: above + _SHOWN_ROWS]
            ],
            "sheets": self._outline.sheets,
            "header_row": self._outline.header_row,
            "options": {
                name: ("yes" if one else "no") if isinstance(one, bool) else one
                for name, one in settings.items()
            },
            "scales": self.scales(source),
        }
