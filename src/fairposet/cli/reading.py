"""The flags that say how to read a preferences file, shared by the commands."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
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

    def choice(option: str, summary: str) -> None:
        flag = "--" + option.replace("_", "-")
        group.add_argument(flag, type=str.lower, choices=CHOICES[option], help=summary)

    def columns(flag: str, summary: str) -> None:
        group.add_argument(flag, metavar="A,B", action="append", help=summary)

    group.add_argument(
        "--format",
        metavar="NAME",
        help=f"{', '.join(CHOICES['format'])} (default: by extension, then by content)",
    )
    choice("layout", "what a table's cells or rows are (default: proposed from its content)")
    group.add_argument("--header-row", metavar="N", help="the row of headings")
    group.add_argument("--person", metavar="COL", help="who a row is, or none to number them")
    columns("--columns", "the columns of the choices or the grid, by heading or letter, as C:G")
    group.add_argument("--rank", metavar="COL", help="in a long table, the rank or score")
    for flag, meaning in (
        ("--blank", "no answer"),
        ("--cannot", "that the person must not get it"),
    ):
        summary = f"a cell that means {meaning}; may be repeated"
        group.add_argument(flag, metavar="WORD", action="append", help=summary)
    group.add_argument("--better", metavar="COL", help="in a table of pairs, the better item")
    group.add_argument("--worse", metavar="COL", help="in a table of pairs, the worse item")
    columns("--maximize", "criteria columns in which more is better")
    columns("--minimize", "criteria columns in which less is better")
    group.add_argument(
        "--name", metavar="COL", help="the column, or node attribute, that names items"
    )
    group.add_argument(
        "--grades",
        metavar="COL=A<B",
        action="append",
        help="a column's words, lowest first, as \"Condition=poor<fair<good\", or a grid's, as "
        '"no<maybe<yes"; may be repeated',
    )
    group.add_argument("--quantity", metavar="COL", help="the column that counts a row's copies")
    group.add_argument(
        "--values",
        metavar="COL|FILE",
        help="what items are worth: a column, an item,value table, or none "
        "(default: a column of money)",
    )
    group.add_argument(
        "--own",
        action="store_true",
        default=None,
        help="judge each person by their own ranking, not by the order that all agree on",
    )
    group.add_argument(
        "--items", metavar="FILE", help="all the things to divide, as a plain list or an inventory"
    )
    group.add_argument(
        "--places",
        metavar="COL",
        help="the column of --items that says how many people can have each",
    )
    choice("ties", "whether either of two tied items will do (default: both are wanted)")
    group.add_argument(
        "--remove", metavar="ITEM", action="append", help="an item that is gone; may be repeated"
    )
    group.add_argument(
        "--add",
        metavar="ITEM[=LIKE]",
        action="append",
        help="an item that the file lacks, ranked last or as another item is; may be repeated",
    )
    choice("best", "whether low numbers (ranks) or high ones (scores) are best (default: detected)")
    choice("rankers", "whether a grid has its people in rows or columns (default: detected)")
    choice("missing", "what a blank criterion does to its row (default: error)")
    choice("cycles", "refuse a cycle, or tie its items (default: error)")
    choice("unranked", "what it means that a ranking leaves an item out (default: bottom)")
    group.add_argument(
        "--exact-names",
        action="store_true",
        default=None,
        help="keep apart spellings that differ in letter case, spacing or Unicode form, and leave "
        "typed text untidied",
    )
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251 (default: detected)")
    group.add_argument("--separator", metavar="CHAR", help="such as ';' or tab (default: detected)")
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row of pairs or rankings is a header (default: detected)",
    )
    choice("decimal", "the decimal mark in numbers (default: detected per column)")
    choice("date_order", "the order of day, month and year (default: detected per column)")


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


def load(paths: Sequence[str], options: Mapping[str, Any]) -> Parts:
    return noted(read_files(paths, **options))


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
        return load(paths, reading_options(arguments)), None
    saved = load_question(paths[0])
    return noted(saved.changed(**reading_options(arguments))), saved
