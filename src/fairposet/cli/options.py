"""The flags that say what to solve, shared by the commands that solve."""

import argparse
from typing import Any

from fairposet import formats
from fairposet.api import DEFAULT_TIME_LIMIT
from fairposet.model.graph import Preferences
from fairposet.model.record import OBJECTIVES
from fairposet.pipeline.run import METHODS
from fairposet.rules.parsing import Matcher
from fairposet.rules.table import KINDS, arguments_of

_PASSED_AS_GIVEN = ("time_limit", "seed", "threads", "at_most", "minimal", "method", "objective")


def add_solving_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("solving").add_argument
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help="seconds for solving; then the best so far is given (default: %(default)s)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for the draw and the search (default: 0)")
    add("--threads", type=int, metavar="N", help="(default: all cores)")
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


def solving_options(arguments: argparse.Namespace, preferences: Preferences) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    options = {name: getattr(arguments, name) for name in _PASSED_AS_GIVEN}
    if any(getattr(arguments, key) for key in KINDS):
        options |= rule_arguments(arguments, formats.NameMatcher.of_items(preferences))
    if arguments.weights is not None:
        options["weights"] = formats.read_weights(arguments.weights, preferences)
    return options


def rule_arguments(arguments: argparse.Namespace, items: Matcher) -> dict[str, Any]:
    typed = ((kind, text) for key, kind in KINDS.items() for text in getattr(arguments, key) or ())
    return arguments_of(kind.parse(text, items) for kind, text in typed)
