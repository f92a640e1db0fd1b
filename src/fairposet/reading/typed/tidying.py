"""A text's lines, without what a word processor and its user put around comparisons and names.

Each step needs evidence from the whole text, since `1. FC Köln` and `Aisha A.` are names.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from fairposet.common.notices import quoted
from fairposet.native.waiting import check_abandoned
from fairposet.question.matching import fold
from fairposet.reading.source import Source
from fairposet.reading.spelling import EXACT_NAMES, trim
from fairposet.reading.typed.grammar import LENIENT, LITERAL
from fairposet.reading.typed.markers import BULLET, STYLES, inline_entries, marker

_RULE = re.compile(r"([-=_*~–—])(?: ?\1){2,}")
_EMPHASIS = re.compile(r"(\*\*|__)(?=\S)([^*_]+)\1")
_TIER_HEADING = re.compile(r"tier \w{1,3}[+-]?|\w{1,6}[+-]?[ -]tier", re.IGNORECASE)
_REMARK = re.compile(r"\s(?:#|//)\s+(?=[^\W\d])")
_ABBREVIATION = re.compile(
    r"(?:\b[^\W\d_]|\.\w*|\b(?:jr|sr|inc|ltd|co|corp|bros|st|no|etc|esq|in|ft|oz|lbs?|pcs?|ed|vol"
    r"|prof|capt|ave|rd|dr|misc|dept|approx))\.$",
    re.IGNORECASE,
)
_FULL_STOP = re.compile(r"\b([^\W\d]{4,}+)\.(?= )")
_LABELLED = re.compile(r"[^,:<>]{1,40}:\s")
AS_TYPED = f"{EXACT_NAMES} reads each line as typed"


@dataclass(eq=False)
class Line:
    number: int
    text: str
    is_indented: bool = False
    follows_gap: bool = False
    is_bulleted: bool = False
    is_heading: bool = False
    is_comment: bool = False
    # Whether it is what followed a semicolon on its line.
    continues: bool = False
    # Its number in a numbered list.
    place: int | None = None

    @property
    def is_content(self) -> bool:
        return not self.is_heading and not self.is_comment

    @property
    def compares(self) -> bool:
        return LENIENT.compares(self.text)

    @property
    def names(self) -> list[str]:
        return LENIENT.rough_names(self.text)


def content_of(lines: list[Line]) -> list[Line]:
    return [line for line in lines if line.is_content]


def _split(text: str) -> Iterator[Line]:
    # Word ends a line within a paragraph with a vertical tab.
    raws = [
        (number, part)
        for number, raw in enumerate(text.split("\n"), 1)
        for part in re.split("[\v\u2028\u2029]", raw)
    ]
    hashes_count = all(re.match(r"\s*(?:#|$|.*:\s*$)", raw) for _, raw in raws)
    previous: Line | None = None
    for number, raw in raws:
        check_abandoned()
        content = trim(raw)
        if not content or _RULE.fullmatch(content):
            if content and previous and not previous.is_bulleted and previous.follows_gap:
                previous.is_heading = len(previous.names) == 1
            previous = None
            continue
        line = Line(number, content, raw[0].isspace(), previous is None)
        if re.match(r"#|// ", content) and not (hashes_count and content[1:2].isdigit()):
            line.text, line.is_comment = content.lstrip("#/ "), True
        elif bullet := BULLET.match(content):
            line.text, line.is_bulleted = content[bullet.end() :], True
        elif (bold := _EMPHASIS.match(content)) and not LENIENT.compares(bold[2]):
            rest = content[bold.end() :]
            if not rest or ":" in bold[2][-1] + rest[:1]:
                line.text, line.is_heading = bold[2] + rest, not rest
        previous = line
        yield line


def tidied(source: Source) -> list[Line]:
    lines = list(_split(source.text))
    # The first line of each kind of change.
    done: dict[str, int] = {}
    _strip_remarks(content_of(lines), done)
    _strip_numbers(content_of(lines), done)
    _mark_headings(lines)
    lines = _joined(source, lines, done)
    lines = [part for line in lines for part in _sentences(line, done)]
    _strip_ands(content_of(lines), done)
    _colons_for_dashes(content_of(lines))
    if not source.options.exact_names:
        _strip_stops(content_of(lines), done)
    if done:
        listed = ", ".join(f"{what} (first on line {number})" for what, number in done.items())
        source.notice(f"the text was tidied of {listed}; {AS_TYPED}")
    return lines


def is_plain(source: Source, opening: str) -> bool:
    """Whether these lines of the source are just comparisons, with nothing to tidy."""
    trial = Source(source.label, source.options)
    trial.text = opening
    lines = [line for line in tidied(trial) if not line.is_comment]
    return any(line.compares for line in lines) and not (
        trial.notices
        or 'exact"' in opening
        or any(line.is_heading or line.is_bulleted for line in lines)
        or any(line.names != LITERAL.rough_names(line.text) for line in lines)
        or all(_LABELLED.match(line.text) for line in lines)
    )


def _strip_remarks(lines: list[Line], done: dict[str, int]) -> None:
    """A remark follows a comparison, and compares nothing itself unless it is set well apart."""
    for line in lines:
        masked = LENIENT.masked(line.text)
        if (remark := _REMARK.search(masked)) is None:
            continue
        before, after = masked[: remark.start()], masked[remark.end() :]
        if before[-1:].isspace() or (LENIENT.compares(before) and not LENIENT.compares(after)):
            line.text = trim(line.text[: remark.start()])
            done.setdefault("remarks", line.number)


def _strip_numbers(lines: list[Line], done: dict[str, int]) -> None:
    for style in STYLES:
        rest = (line for line in lines if line.place is None and not inline_entries(line.text))
        found = {line: mark for line in rest if (mark := marker(style, line.text))}
        marks = {line: mark for line, mark in found.items() if mark.place <= 2 * len(lines) + 10}
        if marks and _is_list(style, lines, *zip(*marks.values(), strict=True)):
            for line, mark in marks.items():
                line.place, line.text = mark
                if line.compares:
                    done.setdefault("list numbers", line.number)


def _is_list(style: str, lines: list[Line], places: Sequence[int], rests: Sequence[str]) -> bool:
    if style == "bare":
        counts_up = len(places) > 2 and places == tuple(range(1, len(places) + 1))
        is_all = len(places) >= sum(not line.text.endswith(":") for line in lines) - 1
        words = {rest.split()[0] for rest in rests if trim(rest)}
        return counts_up and is_all and len(words) > 1 and not any(map(LENIENT.compares, rests))
    later = [name for line in lines for name in line.names[1:]]
    if any(marker(style, name) for name in later):
        return False
    firsts = {fold(LENIENT.rough_names(rest)[0]) for rest in rests}
    if not firsts.isdisjoint(fold(name).rstrip(".") for name in later):
        return True
    if style in ("letter", "roman"):
        has_initials = any(re.match(r"[A-Z]\. ", line.text) for line in lines)
        if max(places) > len(places) or (has_initials and (style == "letter" or len(places) < 3)):
            return False
    is_lower = style == "number" and rests[0][0].islower()
    return min(places) <= 1 and (len(set(places)) > 1 or is_lower)


def _mark_headings(lines: list[Line]) -> None:
    # A tier's name alone is an item where anything is compared.
    may_have_tiers = not any(line.compares for line in content_of(lines))
    for line, below in pairwise(lines):
        if line.is_content and not line.compares:
            is_nested = below.is_indented and not line.is_indented and below.compares
            is_title = below.place == 1 or _TIER_HEADING.fullmatch(line.text)
            line.is_heading = bool(
                LENIENT.masked(line.text).endswith((":", "："))
                or (is_nested and (below.is_bulleted or below.place))
                or (is_title and line.place is None)
            )
    for line in lines:
        if line.is_heading and (may_have_tiers or not _TIER_HEADING.fullmatch(line.text)):
            line.text = trim(line.text.rstrip(":："))
        else:
            line.is_heading = False


def _joined(source: Source, lines: list[Line], done: dict[str, int]) -> list[Line]:
    """A line goes on after a comma or a sign, and so does one that the next starts with a sign."""
    comparing = [line for line in content_of(lines) if line.compares]
    commas_end_lines = 2 * sum(line.text.endswith(",") for line in comparing) > len(comparing) + 1
    runs: list[list[Line]] = []
    doubtful = None
    for line in lines:
        is_new = line.follows_gap or line.is_bulleted or line.place is not None
        may_go_on = bool(runs) and not is_new and line.is_content and runs[-1][0].is_content
        if goes_on := may_go_on and _goes_on(runs[-1], line, commas_end_lines):
            runs[-1].append(line)
            done.setdefault("line breaks within a list", runs[-1][0].number)
        else:
            runs.append([line])
        if goes_on is None:
            doubtful = doubtful or line
    if doubtful:
        source.notice(
            f"{quoted(doubtful.text, 40)} on line {doubtful.number} is read on its own, though the "
            "line above ends with a comma; indent it if it goes on from there"
        )
    return [replace(run[0], text=" ".join(line.text for line in run)) for run in runs]


def _goes_on(run: list[Line], line: Line, commas_end_lines: bool) -> bool | None:
    """Whether the line continues those before it, or None if that is open."""
    first, last = run[0], run[-1]
    if line.text.startswith("and ") and "," in last.text and not line.compares:
        last.text = last.text.rstrip(",") + ","
        return True
    if not LENIENT.masked(last.text).endswith((",", "，")):
        starts_with_sign = LENIENT.comparison.match(line.text) and first.names[0]
        return bool(starts_with_sign) or not last.names[-1]
    if line.is_indented and not first.is_indented:
        return True
    if commas_end_lines or _LABELLED.match(line.text):
        return False
    compared = first.compares or last.compares
    if line.compares:
        return None if compared else True
    return compared or bool(_LABELLED.match(first.text)) or first.place is not None


def _sentences(line: Line, done: dict[str, int]) -> list[Line]:
    """The parts between semicolons or full stops, if each is a comparison."""
    masked = LENIENT.masked(line.text)
    if masked.endswith("."):
        masked = _FULL_STOP.sub(
            lambda end: end[0] if _ABBREVIATION.search(end[0]) else end[1] + ";", masked
        )
    if ";" not in masked or not line.is_content or re.search(r"&#?\w+;", masked):
        return [line]
    spans = [part.span() for part in re.finditer("[^;]+", masked) if trim(part[0])]
    texts = [trim(line.text[start:end]) for start, end in spans]
    if not texts or not all(map(LENIENT.compares, texts)):
        return [line]
    done.setdefault("semicolons or stops between comparisons", line.number)
    return [replace(line, text=text, continues=at > 0) for at, text in enumerate(texts)]


def _strip_ands(lines: list[Line], done: dict[str, int]) -> None:
    for line in lines:
        words = re.finditer(r"(?<=,) +and(?= +[^\s<>=,])", LENIENT.masked(line.text))
        for word in reversed(list(words)):
            line.text = line.text[: word.start()] + line.text[word.end() :]
            done.setdefault("an 'and' after a comma", line.number)


def _colons_for_dashes(lines: list[Line]) -> None:
    """`Ann - a > b > c` has a label, unlike `chair - red > b`, if all lines rank the same items."""
    parts = [re.fullmatch(r"([^\t,:<>]{1,40}?)(?: +[-–—] |\t)\s*(.+)", line.text) for line in lines]
    if len(found := list(filter(None, parts))) == len(lines):
        ranked = {frozenset(map(fold, LENIENT.rough_names(each[2]))) for each in found}
        if len(ranked) == 1 and len(ranked.pop()) > 2 and len({each[2] for each in found}) > 1:
            for line, each in zip(lines, found, strict=True):
                line.text = f"{each[1]}: {each[2]}"


def _strip_stops(lines: list[Line], done: dict[str, int]) -> None:
    stopped = [line for line in lines if LENIENT.masked(line.text).endswith((".", "。", "!"))]
    if not stopped:
        return
    names = {line: line.names for line in lines}
    inner = {fold(name.rpartition(": ")[2]) for each in names.values() for name in each[:-1]}
    plain = inner | {fold(each[-1]) for each in names.values()}
    ends = [(line, names[line][-1]) for line in stopped]
    ends = [(line, name) for line, name in ends if len(name) > 1 and fold(name) not in inner]
    sure = {line.number for line, name in ends if fold(name[:-1]) in plain}
    sentences = [line for line in lines if len(names[line]) > 1] or lines
    is_habit = 2 * sum(name[-1] != "!" for _, name in ends) > len(sentences)
    no_name_has_one = not any(name.endswith(".") for name in inner)
    for line, name in ends:
        is_word = name[-1] != "!" and not _ABBREVIATION.search(name)
        is_last = line is lines[-1] and is_word and len(name.split()[-1]) > 3 and no_name_has_one
        is_letter = len(name) == 2 and bool(sure)
        if line.number in sure or is_last or (is_habit and (is_word or is_letter)):
            line.text = trim(line.text[:-1])
            done.setdefault("closing full stops", line.number)
