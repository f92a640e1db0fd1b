"""What a batch has to solve: every file for every agent count and seed."""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from fairposet.batch.rows import Key, Row
from fairposet.common.errors import InputError
from fairposet.common.notices import as_flag, printable, quoted
from fairposet.question.orders.limits import MAX_AGENTS
from fairposet.question.parts import Parts
from fairposet.reading.source import open_source
from fairposet.solver.parameters import Parameters

DIGEST_LENGTH = 23
_MOST_SEEDS = 100_000
_RANGE = re.compile(r"\s*(\d{1,40})\s*(?:(?:\.\.|-)\s*(\d{1,40})\s*)?")


class Recipe(NamedTuple):
    """How every file is read and solved. It travels to the workers.

    `terms` gives the arguments of `ask`, since rules and weights name each file's items.
    `label` spells out the options, and `attachments` are the other files that they name.
    """

    reading: Mapping[str, Any]
    terms: Callable[[Parts], dict[str, Any]]
    parameters: Parameters
    label: str = ""
    attachments: tuple[bytes, ...] = (b"",)
    is_verbose: bool = False


class Case(NamedTuple):
    key: Key
    content: bytes
    recipe: Recipe


def parse_counts(text: str) -> list[int]:
    """The counts in a list of numbers and ranges, such as 3..5,8."""
    counts: dict[int, None] = {}
    for part, numbers in _ranges(text, "--agents", "a count", "3, 3..10 or 3,8,25"):
        if numbers.start < 1 or numbers[-1] > MAX_AGENTS:
            raise InputError(f"--agents: {quoted(part)} must lie within 1..{MAX_AGENTS}")
        counts.update(dict.fromkeys(numbers))
    return list(counts)


def parse_seeds(text: str) -> list[int]:
    with suppress(ValueError):
        text = str(int(text))
    seeds: dict[int, None] = {}
    for _, numbers in _ranges(text, "--seed", "a whole number", "7, 0..9 or 1,5,8"):
        seeds.update(dict.fromkeys(numbers[: _MOST_SEEDS + 1]))
        if len(seeds) > _MOST_SEEDS:
            raise InputError(f"--seed: a batch takes at most {_MOST_SEEDS:,} seeds; split it")
    return list(seeds)


def _ranges(text: str, flag: str, kind: str, examples: str) -> Iterator[tuple[str, range]]:
    for part in text.split(","):
        match = _RANGE.fullmatch(part)
        if match is None:
            raise InputError(f"{flag}: {quoted(part)} is not {kind} or a range; write {examples}")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"{flag}: {quoted(part)} runs backwards; write {last}..{first}")
        yield part, range(first, last + 1)


def list_cases(paths: list[str], counts: list[int], *recipes: Recipe) -> Iterator[Case | Row]:
    """The cases, file by file. A file that cannot be opened gives its error rows at once.

    The recipes differ in their seed, and share their attachments.
    """
    for path in paths:
        content, problem = b"", None
        try:
            content = open_source(path).content
            digest = _digest(content, *recipes[0].attachments)
        except InputError as error:
            problem, digest = error.notice.worded(as_flag), _digest()
        for count, recipe in product(counts, recipes):
            key = Key(printable(path), count, printable(recipe.label), digest)
            yield Case(key, content, recipe) if problem is None else Row.failed(key, problem)


def _digest(*contents: bytes) -> str:
    whole = hashlib.sha256(b"".join(hashlib.sha256(content).digest() for content in contents))
    # The prefix keeps a spreadsheet from taking the digits for a number.
    return f"sha256:{whole.hexdigest()}"[:DIGEST_LENGTH]
