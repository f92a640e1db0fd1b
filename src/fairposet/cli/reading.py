"""The flags that say how to read a preferences file, shared by the commands."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, cast

from fairposet.cli.console import note
from fairposet.question.parts import Parts
from fairposet.reading.options import CHOICES, OPTION_NAMES
from fairposet.reading.reader import read_files
from fairposet.reading.source import open_source

if TYPE_CHECKING:
    from io import BufferedReader

    from fairposet.stored.saved_question import Saved

_OPENING_BYTES = 200
_TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".gz")


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")

    def flag(name: str, metavar: str | None, summary: str, action: Any = "store") -> None:
        shown: Any = {"metavar": metavar} if metavar else {}
        group.add_argument(f"--{name}", action=action, default=None, help=summary, **shown)

    def repeated(name: str, metavar: str, summary: str) -> None:
        flag(name, metavar, f"{summary}; may be repeated", "append")

    def choice(name: str, summary: str) -> None:
        choices = CHOICES[name.replace("-", "_")]
        group.add_argument(f"--{name}", type=str.lower, choices=choices, help=summary)

    formats = ", ".join(CHOICES["format"])
    flag("format", "NAME", f"{formats} (default: by extension, then by content)")
    choice("layout", "what a table's cells or rows are (default: proposed from its content)")
    flag("header-row", "N", "the row of headings")
    flag("person", "COL", "who a row is, or none to number them")
    flag("columns", "A,B", "the choices or the grid, by heading or letter, as C:G", "append")
    flag("rank", "COL", "in a long table, the rank or score")
    repeated("blank", "WORD", "a cell that means no answer")
    repeated("cannot", "WORD", "a cell that means that the person must not get it")
    flag("better", "COL", "in a table of pairs, the better item")
    flag("worse", "COL", "in a table of pairs, the worse item")
    flag("maximize", "A,B", "criteria columns in which more is better", "append")
    flag("minimize", "A,B", "criteria columns in which less is better", "append")
    flag("name", "COL", "the column, or node attribute, that names items")
    example = 'as "Condition=poor<fair<good", or a grid\'s, as "no<maybe<yes"'
    repeated("grades", "COL=A<B", f"a column's words, lowest first, {example}")
    flag("quantity", "COL", "the column that counts a row's copies")
    values = "a column, an item,value table, or none (default: a column of money)"
    flag("values", "COL|FILE", f"what items are worth: {values}")
    own = "judge each person by their own ranking, not by the order that all agree on"
    flag("own", None, own, "store_true")
    flag("items", "FILE", "all the things to divide, as a plain list or an inventory")
    flag("places", "COL", "the column of --items that says how many people can have each")
    choice("ties", "whether either of two tied items will do (default: both are wanted)")
    repeated("remove", "ITEM", "an item that is gone")
    repeated("add", "ITEM[=LIKE]", "an item that the file lacks, ranked last or as another item is")
    choice("best", "whether low numbers (ranks) or high ones (scores) are best (default: detected)")
    choice("rankers", "whether a grid has its people in rows or columns (default: detected)")
    choice("missing", "what a blank criterion does to its row (default: error)")
    choice("cycles", "refuse a cycle, or tie its items (default: error)")
    choice("unranked", "what it means that a ranking leaves an item out (default: bottom)")
    exact = "keep apart spellings that differ in letter case, spacing or Unicode form"
    flag("exact-names", None, f"{exact}, and leave typed text untidied", "store_true")
    flag("encoding", "NAME", "such as cp1251 (default: detected)")
    flag("separator", "CHAR", "such as ';' or tab (default: detected)")
    flag("sheet", "NAME", "a workbook's sheet, by name or number")
    header = "whether the first row of pairs or rankings is a header (default: detected)"
    flag("header", None, header, argparse.BooleanOptionalAction)
    choice("decimal", "the decimal mark in numbers (default: detected per column)")
    choice("date-order", "the order of day, month and year (default: detected per column)")


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `read` for the flags that were given."""
    given = {name: getattr(arguments, name) for name in (*OPTION_NAMES, "items")}
    for name in ("maximize", "minimize", "columns"):
        given[name] = given[name] and ",".join(given[name])
    if given["add"]:
        added = (text.partition("=") for text in given["add"])
        given["add"] = {name: like.strip() or None for name, _, like in added}
    if values_file(arguments) is not None:
        given["values"] = None
    return {name: value for name, value in given.items() if value is not None}


def values_file(arguments: argparse.Namespace) -> str | None:
    """What `--values` names if that is a file, even a missing one, and not a column."""
    named: str | None = arguments.values
    if named is None or os.path.isdir(named):
        return None
    is_file = named == "-" or os.path.exists(named) or named.lower().endswith(_TABLE_EXTENSIONS)
    return named if is_file else None


def noted(parts: Parts) -> Parts:
    """The parts, once what the reader has to say about them is shown."""
    note(*parts.origin.notices)
    return parts


def load_question(path: str) -> "Saved":
    from fairposet.stored.saved_question import from_bytes

    source = open_source(path)
    return from_bytes(source.content, source.label)


def is_question(path: str) -> bool:
    """Whether it is a saved question, by its name or its first bytes, which stay unread."""
    opening = b""
    with suppress(OSError, AttributeError, ValueError):
        if path == "-":
            opening = cast("BufferedReader", sys.stdin.buffer).peek(_OPENING_BYTES)
        elif os.path.isfile(path):
            with open(path, "rb") as stream:
                opening = stream.read(_OPENING_BYTES)
    if b"fairposet" not in opening[:_OPENING_BYTES] and "fairposet" not in path.lower()[-10:]:
        return False
    from fairposet.stored import saved_question

    return saved_question.is_question(opening, path)


def load_any(paths: Sequence[str], arguments: argparse.Namespace) -> tuple[Parts, "Saved | None"]:
    """The parts in files of preferences or in a saved question, under the flags about reading."""
    if len(paths) > 1 or not is_question(paths[0]):
        return noted(read_files(paths, **reading_options(arguments))), None
    saved = load_question(paths[0])
    return noted(saved.changed(**reading_options(arguments))), saved
