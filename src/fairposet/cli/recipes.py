"""Turning the flags of `batch` into recipes, which a worker can follow with no file at hand."""

import argparse
import io
import shlex
from functools import partial
from typing import Any

from fairposet.batch.cases import Recipe, content_of, parse_seeds
from fairposet.batch.rows import AGENTS_OF_THE_FILE
from fairposet.cli.options import (
    add_solving_arguments,
    check_solving_arguments,
    side_files,
    solving_options,
)
from fairposet.cli.reading import reading_options
from fairposet.formats.options import checked_options
from fairposet.orders.graph import Preferences

# No part of the question, so a batch may resume with others.
_INCIDENTAL = ("threads", "verbose")


def recipes_of(arguments: argparse.Namespace) -> list[Recipe]:
    """One for each seed. Flags that would fail every file are refused here."""
    reading = reading_options(arguments)
    checked_options(reading)
    seeds = parse_seeds(arguments.seed)
    solving = argparse.ArgumentParser()
    add_solving_arguments(solving)
    defaults = vars(solving.parse_args([]))
    check_solving_arguments(arguments)
    paths = side_files(arguments)
    chosen = {name: getattr(arguments, name) for name in defaults} | paths
    files = {name: content_of(path) for name, path in sorted(paths.items())}
    # The weights, or their absence, have been part of every digest since the first release.
    others = (content for name, content in files.items() if name != "weights")
    attachments = (files.get("weights", b""), *others)
    start = [AGENTS_OF_THE_FILE] if arguments.agents is None else []

    def recipe(flags: dict[str, Any]) -> Recipe:
        changed = {
            name: value
            for name, value in flags.items()
            if value != defaults.get(name) and name not in _INCIDENTAL
        }
        label = " ".join([*start, *_spelled(changed | reading)])
        return Recipe(
            reading, partial(_solving, flags, files), label, attachments, arguments.verbose
        )

    return [recipe(chosen | {"seed": seed}) for seed in seeds]


def _spelled(options: dict[str, Any]) -> list[str]:
    return [
        f"{name.replace('_', '-')}={shlex.quote(str(value))}"
        for name, values in sorted(options.items())
        for value in (values if isinstance(values, list) else [values])
    ]


def _solving(
    flags: dict[str, Any], files: dict[str, bytes], preferences: Preferences
) -> dict[str, Any]:
    arguments = argparse.Namespace(**flags)
    for name, content in files.items():
        stream = io.BytesIO(content)
        stream.name = flags[name]
        setattr(arguments, name, stream)
    return solving_options(arguments, preferences)
