"""The flags that say what to solve, shared by the commands that solve."""

import argparse
from collections.abc import Hashable
from typing import Any

from fairposet import formats
from fairposet.api import DEFAULT_TIME_LIMIT
from fairposet.errors import InputError, quoted
from fairposet.model.graph import Preferences
from fairposet.model.record import OBJECTIVES
from fairposet.pipeline.run import METHODS

_PASSED_AS_GIVEN = (
    "time_limit", "seed", "threads", "at_most", "minimal", "method", "objective",
    "max_items", "min_items",
)  # fmt: skip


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
    add("--give", action="append", metavar="AGENT=ITEM", help="promise an item; may be repeated")
    add("--forbid", action="append", metavar="AGENT=ITEM", help="bar an item; may be repeated")
    add("--max-items", type=int, metavar="N", help="nobody gets more than N items")
    add("--min-items", type=int, metavar="N", help="everybody gets at least N items")
    add("--weights", metavar="FILE", help="an item,weight table; an item not listed weighs 1")


def solving_options(arguments: argparse.Namespace, preferences: Preferences) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    options = {name: getattr(arguments, name) for name in _PASSED_AS_GIVEN}
    if arguments.give or arguments.forbid:
        matcher = formats.NameMatcher.of_items(preferences)
        for rule in ("give", "forbid"):
            options[rule] = [
                _pair(text, f"--{rule}", matcher) for text in getattr(arguments, rule) or ()
            ]
    if arguments.weights is not None:
        options["weights"] = formats.read_weights(arguments.weights, preferences)
    return options


def _pair(text: str, flag: str, matcher: formats.NameMatcher) -> tuple[str, Hashable]:
    agent, sign, item = text.partition("=")
    if not (sign and agent.strip() and item):
        raise InputError(f"{flag} is {quoted(text)}; write it as AGENT=ITEM, such as Ann=piano")
    return agent.strip(), matcher.match(item, flag)
