"""The ballot: one offline page on which a person puts the items in order."""

import base64
import hashlib
from collections.abc import Hashable, Iterable, Mapping

from fairposet.common.errors import InputError
from fairposet.common.words import shown
from fairposet.reading.typed.grammar import typed_names
from fairposet.report.markup import fill_template, read_asset

MOST_ITEMS = 2000


def numbering(names: Iterable[str]) -> dict[str, int]:
    """The names' numbers, by the alphabet. Empty if a name could be taken for one of them."""
    numbers = {name: at for at, name in enumerate(sorted(set(names), key=_alphabetical), 1)}
    is_ambiguous = any(name.strip().isdecimal() for name in numbers)
    return {} if is_ambiguous else numbers


def _alphabetical(name: str) -> tuple[str, str]:
    return name.casefold(), name


def ballot_html(
    things: Iterable[Hashable],
    people: Iterable[Hashable] = (),
    title: str = "",
    note: str = "",
    show_lists: bool = False,
    numbers: Mapping[str, int] | None = None,
) -> str:
    """A page that holds the items' names, and nothing of their order or of anyone's ranking.

    With `people`, a person chooses their name instead of typing it. Where no script runs, it is a
    list with `numbers`, by which people can reply.
    """
    distinct = set(map(str, things))
    if not 2 <= len(distinct) <= MOST_ITEMS:
        raise InputError(
            f"a ballot takes 2 to {MOST_ITEMS:,} items, and there are {len(distinct):,}; give a "
            "file with just the items to rank"
        )
    numbers = numbers or numbering(distinct)
    names = sorted(distinct, key=lambda name: (numbers.get(name, 0), *_alphabetical(name)))
    script = read_asset("ballot.js")
    return fill_template(
        "ballot.html",
        title=title.strip(),
        note=note.strip(),
        show_lists=show_lists,
        people=[" ".join(str(person).split()) for person in people],
        items=[
            {"label": shown(name), "typed": typed, "number": numbers.get(name)}
            for name, typed in zip(names, typed_names(names), strict=True)
        ],
        css=read_asset("ballot.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
