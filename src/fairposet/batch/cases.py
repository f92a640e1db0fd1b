"""What a batch has to solve: every file for every agent count."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fairposet.batch.rows import Key, Row
from fairposet.errors import InputError, printable, quoted
from fairposet.formats.options import Options
from fairposet.formats.source import open_source
from fairposet.model.graph import Preferences
from fairposet.model.limits import MAX_AGENTS

DIGEST_LENGTH = 23
_COUNTS = re.compile(r"\s*(\d{1,9})\s*(?:(?:\.\.|-)\s*(\d{1,9})\s*)?")


@dataclass(frozen=True)
class Recipe:
    """How every file is read and solved. It travels to the workers.

    `solving` gives the arguments of `solve`, since rules and weights name each file's own items.
    `label` spells out the options, and `attachment` holds any other content that they depend on.
    """

    reading: Mapping[str, Any]
    solving: Callable[[Preferences], dict[str, Any]]
    label: str = ""
    attachment: bytes = b""


@dataclass(frozen=True)
class Case:
    key: Key
    content: bytes
    recipe: Recipe


def parse_counts(text: str) -> list[int]:
    """The counts in a list of numbers and ranges, such as 3..5,8."""
    counts: dict[int, None] = {}
    for part in text.split(","):
        match = _COUNTS.fullmatch(part)
        if match is None:
            raise InputError(
                f"--agents: {quoted(part)} is not a count or a range; write 3, 3..10 or 3,8,25"
            )
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise InputError(f"--agents: {quoted(part)} runs backwards; write {last}..{first}")
        if first < 1 or last > MAX_AGENTS:
            raise InputError(f"--agents: {quoted(part)} must lie within 1..{MAX_AGENTS}")
        counts.update(dict.fromkeys(range(first, last + 1)))
    return list(counts)


def content_of(path: str) -> bytes:
    return open_source(path, Options()).content


def list_cases(paths: Iterable[str], counts: Sequence[int], recipe: Recipe) -> Iterator[Case | Row]:
    """The cases, file by file. A file that cannot be opened gives its error rows at once."""
    for path in paths:
        file, options = printable(path), printable(recipe.label)
        try:
            content = content_of(path)
        except InputError as error:
            keys = (Key(file, count, options, _digest()) for count in counts)
            yield from (Row.failed(key, str(error)) for key in keys)
            continue
        digest = _digest(content, recipe.attachment)
        yield from (Case(Key(file, count, options, digest), content, recipe) for count in counts)


def _digest(*contents: bytes) -> str:
    whole = hashlib.sha256(b"".join(hashlib.sha256(content).digest() for content in contents))
    # The prefix keeps a spreadsheet from taking the digits for a number.
    return f"sha256:{whole.hexdigest()}"[:DIGEST_LENGTH]
