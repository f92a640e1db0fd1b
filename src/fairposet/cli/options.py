"""The flags that say what to solve, shared by the commands that solve."""

import argparse
import logging
from collections.abc import Hashable
from typing import Any

from fairposet.api import limit_in_seconds
from fairposet.cli.reading import values_file
from fairposet.common.figures import Figure, as_figure, whole_number
from fairposet.question.orders.graph import Preferences
from fairposet.question.record import OBJECTIVES
from fairposet.question.rules.parsing import Matcher
from fairposet.question.rules.table import KINDS, arguments_of, make_rules
from fairposet.reading.matching import NameMatcher
from fairposet.reading.tables.per_item import read_values, read_weights
from fairposet.result import DEFAULT_TIME_LIMIT
from fairposet.solver.run import METHODS

_PASSED_AS_GIVEN = ("time_limit", "seed", "threads", "at_most", "minimal", "method", "objective")

_log = logging.getLogger("fairposet")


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
        "--keep", metavar="FILE", help="an earlier result, saved question or table to stay close to"
    )


def side_files(arguments: argparse.Namespace) -> dict[str, Any]:
    """What each flag that names a file here was given: a path, or in a batch a named stream."""
    values = getattr(arguments, "values", None)
    named = {
        "weights": arguments.weights,
        "values": values_file(arguments) if isinstance(values, str) else values,
        "keep": arguments.keep,
    }
    return {flag: source for flag, source in named.items() if source is not None}


def check_solving_arguments(arguments: argparse.Namespace) -> None:
    """Refuse what is wrong whatever the preferences are."""
    make_rules(**_rule_arguments(arguments, _AnyItem()))
    limit_in_seconds(arguments.time_limit)
    if isinstance(arguments.seed, int):
        whole_number(arguments.seed, "--seed")
    if arguments.at_most is not None:
        as_figure(arguments.at_most, "--at-most")
    _within(arguments)


def solving_options(arguments: argparse.Namespace, preferences: Preferences) -> dict[str, Any]:
    """The keyword arguments of `solve` for the flags that have a value."""
    options = {name: getattr(arguments, name) for name in _PASSED_AS_GIVEN}
    options["within"] = _within(arguments)
    if any(getattr(arguments, key) for key in KINDS):
        options |= _rule_arguments(arguments, NameMatcher.of_items(preferences))
    for flag, source in side_files(arguments).items():
        options[flag] = _read_side_file(flag, source, preferences)
        for sentence in getattr(options[flag], "notices", ()):
            _log.info("note: %s", sentence)
    return {name: value for name, value in options.items() if value is not None}


def _read_side_file(flag: str, source: Any, preferences: Preferences) -> object:
    if flag == "keep":
        from fairposet.saved import earlier_division

        return earlier_division(source, preferences)
    return (read_weights if flag == "weights" else read_values)(source, preferences)


def _within(arguments: argparse.Namespace) -> Figure | None:
    typed = arguments.within
    return None if typed is None else as_figure(typed.strip().removesuffix("%"), "--within")


def _rule_arguments(arguments: argparse.Namespace, items: Matcher) -> dict[str, Any]:
    typed = {key: texts for key in KINDS if (texts := getattr(arguments, key))}
    every = arguments_of(KINDS[key].parse(text, items) for key in typed for text in typed[key])
    return {key: every[key] for key in typed}


class _AnyItem:
    def candidates(self, typed: str) -> list[Hashable]:
        return []

    def match(self, typed: str, place: str) -> Hashable:
        return typed
