"""Words that have an order of their own, such as poor, fair and good."""

import re
from collections.abc import Collection

from fairposet.question.matching import fold

# Each runs from the lowest to the highest.
_SCALES = [
    scale.split(",")
    for scale in (
        "broken,damaged,terrible,very poor,very bad,bad,poor,worn,fair,ok,okay,average,good,"
        "very good,great,excellent,like new,near mint,mint,new",
        "none,lowest,very low,bottom,low,mid,middle,medium,moderate,high,very high,highest,top",
        "worst,last,rest,the rest,others,middle,next,good,better,best",
        "don't want,not wanted,don't care,indifferent,maybe,nice to have,would like,want,"
        "really want,must have,must-have",
        "hate,dislike,neutral,like,love",
        "tiny,very small,xs,small,s,medium,m,large,l,big,very large,xl,huge",
        "bronze,silver,gold,platinum,diamond",
        "schlecht,mäßig,mittel,befriedigend,gut,sehr gut,neuwertig,neu",
        "mauvais,passable,moyen,bon,très bon,excellent,neuf",
        "malo,regular,bueno,muy bueno,excelente,nuevo",
        "f,e,d-,d,d+,c-,c,c+,b-,b,b+,a-,a,a+,s-,s,s+,ss,sss",
        "vi,v,iv,iii,ii,i",
    )
]
_TIER_WORD = re.compile(r"[ -]?\b(?:tier|priority|rank|grade|choices?|picks?|place)\b[ -]?")


def known_order(words: Collection[str]) -> list[str] | None:
    """The words from lowest to highest, if all are on one usual scale."""
    return _on_a_scale({word: fold(word).replace("’", "'") for word in words})


def tier_order(labels: Collection[str]) -> list[str] | None:
    """Labels such as `Tier 2`, `B tier` or `4 stars` from lowest to highest, if they say so."""
    keys = {label: _TIER_WORD.sub("", fold(label).replace("’", "'")) for label in labels}
    for pattern, sign in ((r"#?(\d{1,6})(?:st|nd|rd|th)?", -1), (r"(\d) stars?", 1)):
        found = {label: re.fullmatch(pattern, key) for label, key in keys.items()}
        if all(found.values()):
            numbers = {label: sign * int(match[1]) for label, match in found.items() if match}
            return sorted(numbers, key=numbers.__getitem__)
    # Sizes have an order, but the larger need not be the better.
    is_sizes = {"small", "large", "m", "l", "big"} & set(keys.values())
    return None if is_sizes else _on_a_scale(keys)


def _on_a_scale(keys: dict[str, str]) -> list[str] | None:
    scale = next((scale for scale in _SCALES if set(keys.values()) <= set(scale)), None)
    return scale and sorted(keys, key=lambda word: scale.index(keys[word]))
