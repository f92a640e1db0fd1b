"""The ballot: one offline page on which a person puts the items in order."""

import base64
import hashlib
from collections.abc import Hashable, Iterable

from fairposet.common.errors import InputError
from fairposet.common.words import shown
from fairposet.reading.typed.quoting import typed_names
from fairposet.report.markup import fill_template, read_asset

MOST_ITEMS = 2000


def ballot_html(
    things: Iterable[Hashable], people: Iterable[Hashable] = (), title: str = "", note: str = ""
) -> str:
    """A page that holds the items' names, and nothing of their order or of anyone's ranking.

    With `people`, a person chooses their name instead of typing it.
    """
    distinct = set(map(str, things))
    if not 2 <= len(distinct) <= MOST_ITEMS:
        raise InputError(
            f"a ballot takes 2 to {MOST_ITEMS:,} items, and there are {len(distinct):,}; give a "
            "file with just the items to rank"
        )
    names = sorted(distinct)
    script = read_asset("ballot.js")
    return fill_template(
        "ballot.html",
        title=title.strip(),
        note=note.strip(),
        people=[" ".join(str(person).split()) for person in people],
        items=[
            {"label": shown(name), "typed": typed}
            for name, typed in zip(names, typed_names(names), strict=True)
        ],
        css=read_asset("ballot.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
