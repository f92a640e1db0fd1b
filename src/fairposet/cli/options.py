"""The flags that say what to solve, shared by the commands that solve."""

import argparse
import re
from collections.abc import Mapping
from typing import Any

from fairposet.cli.reading import values_file
from fairposet.common.errors import InputError
from fairposet.common.figures import Figure, as_figure, whole_number
from fairposet.common.notices import quoted
from fairposet.question.matching import Matcher
from fairposet.question.parts import Parts
from fairposet.question.problem import OBJECTIVES
from fairposet.question.record import UNWANTED
from fairposet.question.rules.shapes import typed_person
from fairposet.question.rules.table import KINDS, arguments_of, make_rules
from fairposet.solver.parameters import DEFAULT_TIME_LIMIT, checked_parameters
from fairposet.solver.run import METHODS


def add_solving_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("solving").add_argument
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help=f"seconds for solving; then the best so far is given (default: {DEFAULT_TIME_LIMIT})",
    )
    add("--seed", type=int, default=0, metavar="N", help="for the draw and the search (default: 0)")
    add("--threads", type=int, metavar="N", help="(default: all cores)")
    add("--verbose", action="store_true", help="report each phase's time, value and bound")
    add("--at-most", metavar="D", help="only settle whether the value can be at most D")
    add("--minimal", action="store_true", help="hand out only the items that count")
    add(
        "--method",
        choices=METHODS,
        default="auto",
        metavar="NAME",
        help=f"one of {', '.join(METHODS)} (default: auto)",
    )
    add = parser.add_argument_group("objective and rules").add_argument
    add("--objective", choices=OBJECTIVES, default="max", help="what to minimise (default: max)")
    for kind in KINDS.values():
        add(kind.flag(), action="append", metavar=kind.metavar, help=kind.help)
    add("--weights", metavar="FILE", help="an item,weight table; an item not listed weighs 1")
    add = parser.add_argument_group(
        "choosing among optimal divisions (see also --values)"
    ).add_argument
    add(
        "--within",
        metavar="PERCENT",
        help="with values and own preferences, how far totals may differ (default: 5)",
    )
    add(
        "--entitlement",
        action="append",
        metavar="PERSON=N",
        help="totals and rank scores go in these proportions: 2, 60%% or 1/3; may be repeated",
    )
    add(
        "--advance",
        action="append",
        metavar="PERSON=AMOUNT",
        help="what someone has had already, which counts in their total; may be repeated",
    )
    add("--unwanted", choices=UNWANTED, help="the things that nobody listed (default: share)")
    add(
        "--keep", metavar="FILE", help="an earlier result, saved question or table to stay close to"
    )


def side_files(arguments: argparse.Namespace) -> dict[str, Any]:
    """The path that each flag for a file about the items was given."""
    named = {flag: getattr(arguments, flag, None) for flag in ("weights", "keep")}
    named["values"] = values_file(arguments)
    return {flag: path for flag, path in named.items() if path is not None}


def read_side_files(files: Mapping[str, Any], parts: Parts, decimal: str | None) -> dict[str, Any]:
    """The arguments of `ask` that those files give."""
    read: dict[str, Any] = {}
    for flag, file in files.items():
        if flag == "keep":
            from fairposet.stored.saved_question import earlier_division

            read[flag] = earlier_division(file, parts.preferences, bool(parts.places))
        else:
            from fairposet.reading.tables.per_item import read_amounts

            read[flag] = read_amounts(file, parts, flag.removesuffix("s"), decimal=decimal)
    return read


def check_solving_arguments(arguments: argparse.Namespace) -> None:
    """Refuse what is wrong whatever the preferences are."""
    make_rules(**_rule_arguments(arguments, Matcher(())))
    checked_parameters(time_limit=arguments.time_limit, threads=arguments.threads)
    if isinstance(arguments.seed, int):
        whole_number(arguments.seed, "--seed")
    if arguments.at_most is not None:
        as_figure(arguments.at_most, "--at-most")
    _within(arguments)
    _by_person(arguments)


def solving_options(
    arguments: argparse.Namespace, parts: Parts, files: Mapping[str, Any]
) -> dict[str, Any]:
    """The keyword arguments of `ask` for the flags that have a value."""
    options = {
        name: getattr(arguments, name)
        for name in ("seed", "at_most", "minimal", "objective", "unwanted")
    }
    options["within"] = _within(arguments)
    options |= _by_person(arguments)
    options |= _rule_arguments(arguments, Matcher(parts.preferences.things))
    options |= read_side_files(files, parts, arguments.decimal)
    if options["within"] is not None and not options.get("values", parts.values):
        raise InputError(
            "--within is about totals, and the items have no values; give --values, or leave it out"
        )
    return {name: value for name, value in options.items() if value is not None}


def _within(arguments: argparse.Namespace) -> Figure | None:
    typed = arguments.within
    return None if typed is None else as_figure(typed.strip().removesuffix("%"), "--within")


def _by_person(arguments: argparse.Namespace) -> dict[str, dict[str, str]]:
    stated: dict[str, dict[str, str]] = {}
    for key, example in (("entitlement", "Maria=60"), ("advance", "Peter=5000")):
        for text in getattr(arguments, key) or ():
            person, _, amount = map(typed_person, text.rpartition("="))
            if not person or re.search(r"=.*[,;]", person):
                raise InputError(
                    f"--{key} is {quoted(text)}; write it as in {example}, once for each person"
                )
            if stated.setdefault(key, {}).setdefault(person, amount) != amount:
                raise InputError(f"--{key}: {quoted(person)} is there twice; keep one")
    return stated


def _rule_arguments(arguments: argparse.Namespace, items: Matcher) -> dict[str, Any]:
    typed = {key: texts for key in KINDS if (texts := getattr(arguments, key))}
    every = arguments_of(KINDS[key].parse(text, items) for key in typed for text in typed[key])
    return {key: every[key] for key in typed}
