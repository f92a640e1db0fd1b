"""Writing names so that typed text gives them back as they are."""

import json
import re
from collections import Counter
from collections.abc import Sequence

from fairposet.question.matching import loose_keys
from fairposet.reading.spelling import tidy

_PLAIN = re.compile(r"[^\W\d_][^\W_]+(?:[ '-][^\W_]+)*")


def typed_names(names: Sequence[str]) -> list[str]:
    """Each name bare, in quotes, or as `exact"..."` with JSON's escapes if it needs that."""
    keys = loose_keys(list(names))
    uses = Counter(keys)

    def typed(name: str, key: str) -> str:
        if uses[key] > 1 or not key or name != tidy(name) or not name.isprintable():
            return "exact" + json.dumps(name)
        return name if _PLAIN.fullmatch(name) else '"' + name.replace('"', '""') + '"'

    return list(map(typed, names, keys))
