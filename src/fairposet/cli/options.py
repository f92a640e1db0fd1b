"""The flags that say what to solve, shared by the commands that solve."""

import argparse
import re
from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any

from fairposet.cli.reading import values_file
from fairposet.common.errors import InputError
from fairposet.common.figures import as_figure, whole_number
from fairposet.common.notices import quoted
from fairposet.question.matching import Matcher
from fairposet.question.parts import Parts
from fairposet.question.people import typed_person
from fairposet.question.problem import OBJECTIVES
from fairposet.question.record import DEFAULT_TIME_LIMIT, UNWANTED
from fairposet.question.rules.table import KINDS, arguments_of, make_rules
from fairposet.solver.parameters import checked_parameters
from fairposet.solver.run import METHODS

_AS_TYPED = ("seed", "at_most", "minimal", "objective", "unwanted", "title", "note", "show_lists")


def add_solving_arguments(parser: argparse.ArgumentParser) -> None:
    """All but --seed, of which a batch takes many."""

    def add(flag: str, metavar: str | None, summary: str, **more: Any) -> None:
        group.add_argument(flag, metavar=metavar, help=summary, **more)

    group = parser.add_argument_group("solving")
    limit = f"seconds for solving; then the best so far is given (default: {DEFAULT_TIME_LIMIT})"
    add("--time-limit", "S", limit, type=float, default=DEFAULT_TIME_LIMIT)
    add("--threads", "N", "(default: all cores)", type=int)
    add("--at-most", "D", "only settle whether the value can be at most D")
    add("--method", "NAME", "one of %(choices)s (default: auto)", choices=METHODS, default="auto")
    switch = partial(group.add_argument, action="store_true")
    switch("--minimal", help="hand out only the items that count")
    switch("--verbose", help="report each phase's time, value and bound")

    group = parser.add_argument_group("objective and rules")
    add("--objective", None, "what to minimise (default: max)", choices=OBJECTIVES, default="max")
    for kind in KINDS.values():
        add(kind.flag(), kind.metavar, kind.help, action="append")
    add("--weights", "FILE", "an item,weight table; an item not listed weighs 1")

    group = parser.add_argument_group("choosing among optimal divisions (see also --values)")
    within = "with values and own preferences, how far totals may differ (default: 5)"
    add("--within", "PERCENT", within)
    dues = "totals and rank scores go in these proportions: 2, 60%% or 1/3; may be repeated"
    add("--entitlement", "PERSON=N", dues, action="append")
    had = "what someone has had already, which counts in their total; may be repeated"
    add("--advance", "PERSON=AMOUNT", had, action="append")
    add("--unwanted", None, "the things that nobody listed (default: share)", choices=UNWANTED)
    add("--keep", "FILE", "an earlier result, saved question or table to stay close to")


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
    terms = _terms(arguments, ())
    make_rules(**{key: terms[key] for key in KINDS if key in terms})
    checked_parameters(time_limit=arguments.time_limit, threads=arguments.threads)
    if isinstance(arguments.seed, int):
        whole_number(arguments.seed, "--seed")
    if arguments.at_most is not None:
        as_figure(arguments.at_most, "--at-most")


def solving_options(
    arguments: argparse.Namespace, parts: Parts, files: Mapping[str, Any]
) -> dict[str, Any]:
    """The keyword arguments of `ask` for the flags that have a value."""
    terms = _terms(arguments, parts.preferences.things)
    terms |= read_side_files(files, parts, arguments.decimal)
    if "within" in terms and not terms.get("values", parts.values):
        raise InputError(
            "--within is about totals, and the items have no values; give --values, or leave it out"
        )
    return terms


def _terms(arguments: argparse.Namespace, things: Sequence[Hashable]) -> dict[str, Any]:
    given, items = vars(arguments), Matcher(things)
    rules = arguments_of(
        KINDS[key].parse(text, items) for key in KINDS for text in given[key] or ()
    )
    terms = {key: rules[key] for key in KINDS if given[key]}
    terms |= {key: given[key] for key in _AS_TYPED if given.get(key) is not None}
    if arguments.within is not None:
        terms["within"] = as_figure(arguments.within.strip().removesuffix("%"), "--within")
    for key, example in (("entitlement", "Maria=60"), ("advance", "Peter=5000")):
        for text in given[key] or ():
            person, _, amount = map(typed_person, text.rpartition("="))
            if not person or re.search(r"=.*[,;]", person):
                raise InputError(
                    f"--{key} is {quoted(text)}; write it as in {example}, once for each person"
                )
            if terms.setdefault(key, {}).setdefault(person, amount) != amount:
                raise InputError(f"--{key}: {quoted(person)} is there twice; keep one")
    return terms
