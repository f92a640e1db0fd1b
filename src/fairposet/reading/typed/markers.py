"""The bullets and numbers that stand before the entries of a list."""

import re
from string import ascii_lowercase
from typing import NamedTuple

from fairposet.reading.vocabulary import ORDINALS, place_in

BULLET = re.compile(
    r"(?:(?:[-*+–—·]\s+|[•◦▪▫●○■□‣⁃❖✓✔☐☑☒\uf0a7\uf0b7\uf0d8\uf0fc\uf076]\s*|o\t\s*|[➢➤]\t\s*)"
    r"(?:\[[ xX]?\]\s+)?)(?=[^\s<>=,])"
)
_ROMAN = ("i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx").split()  # noqa: SIM905
_ORDINAL = rf"(?:\d{{1,4}}(?:st|nd|rd|th)|{'|'.join(ORDINALS)})"
# From the surest style to those that names start with too, as in `2 chairs` and `1st edition`.
STYLES = {
    "number": re.compile(
        r"(?:\(|=|T-?|#|No\. ?)?(\d{1,6})(?:\.?\)\s*|=?\.(?:\s+|(?=[^\W\d]))|=\s+|\t\s*| ?[-–—] +)"
        r"(?=[^\s<>=,])"
    ),
    "ordinal": re.compile(
        rf"({_ORDINAL})(?: (?:choice|place|pick|preference))?(?: ?[:.)–—-]\s+|\t)(?=\S)", re.I
    ),
    "roman": re.compile(rf"\(?({'|'.join(_ROMAN)})[.)]\s+(?=[^\s<>=,])", re.IGNORECASE),
    "letter": re.compile(r"\(?([A-Za-z])[.)]\s+(?=[^\s<>=,])"),
    "bare": re.compile(r"#?(\d{1,6})(?:st|nd|rd|th)?:?\s+(?=[^\s<>=,])"),
}
_SERIES = {"roman": _ROMAN, "letter": list(ascii_lowercase)}
_INLINE = re.compile(r"(?:^|(?<=[\s,;]))\(?(\d{1,4})[.)]\s+")


class Marker(NamedTuple):
    place: int
    rest: str


def marker(style: str, text: str) -> Marker | None:
    found = STYLES[style].match(text)
    if found is None:
        return None
    written, series = found[1].lower(), _SERIES.get(style)
    place = series.index(written) + 1 if series else place_in(written)
    return Marker(place or 0, text[found.end() :])


def inline_entries(text: str) -> list[str] | None:
    """The entries of a list on one line, as in `1. piano 2. sofa`."""
    cuts: list[re.Match[str]] = []
    for found in _INLINE.finditer(text):
        if int(found[1]) == len(cuts) + 1:
            cuts.append(found)
    if len(cuts) < 2 or cuts[0].start():
        return None
    ends = [*(cut.start() for cut in cuts[1:]), len(text)]
    entries = [text[cut.end() : end].strip(" ,;\t\n") for cut, end in zip(cuts, ends, strict=True)]
    return entries if all(entries) else None
