"""The form in which spellings that differ in letter case, spacing or Unicode form are equal."""

import re
import unicodedata

# Soft hyphens, zero-width spaces and direction marks come along with pasted text.
INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"
_INVISIBLE_MARK = re.compile(f"[{INVISIBLE}]")


def fold(text: str) -> str:
    """The form in which all spellings of a name are equal."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _INVISIBLE_MARK.sub("", text))
        text = unicodedata.normalize("NFKC", text.casefold())
    return " ".join(text.lower().split())


def fold_joined(joined: str) -> str:
    """`fold` of each of some names that zero characters part."""
    folded = fold(joined)
    return folded.replace(" \0", "\0").replace("\0 ", "\0") if " " in folded else folded


def fold_all(names: list[str]) -> list[str]:
    """`fold` of each name, in one pass over their joined text; `names` itself if none changes."""
    joined = "\0".join(names)
    folded = fold_joined(joined)
    if folded == joined:
        return names
    keys = folded.split("\0")
    return keys if len(keys) == len(names) else [fold(name) for name in names]
