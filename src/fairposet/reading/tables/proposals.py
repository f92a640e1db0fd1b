"""The layouts that a table may have. Each proposal is just the options that state it."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import compress, groupby, islice, product
from typing import Any, NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.spelling import trim
from fairposet.reading.tables.criteria import stated_criteria
from fairposet.reading.tables.headers import as_data
from fairposet.reading.tables.lists import list_mark, pieces, shared_start
from fairposet.reading.tables.marks import (
    Meaning,
    are_rankings,
    are_words_of_a_grid,
    grades_text,
    meanings,
    scale_of,
    words_in,
)
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.pair_columns import known_pair
from fairposet.reading.tables.profile import Column, Profile
from fairposet.reading.tables.totals import is_plain_total
from fairposet.reading.vocabulary import (
    ABOUT_A_PERSON,
    AMOUNT,
    ANY_NAME,
    CHOICE,
    DERIVED,
    IDENTIFIER,
    ITEM,
    MEASURE,
    ORDER,
    RANK,
    REMARK,
    ROW_ID,
    SCORE,
    THING,
    TIMESTAMP,
    WORTH,
    heading_key,
    place_heading,
    place_in,
    tier_order,
    words_of,
)

_HEADER_WORD = re.compile(
    r"(?:item|name|object|thing|option|node|player|team|description|first|second|left|right|value"
    r"|appraisal|price|worth|rank|score|condition|category|owner|agent|person|heir|note|timestamp"
    r"|weight|quantity|qty|location|id|type|choice|better|worse|before|after|column|grade|recipient"
    r")s?(?: ?(?:[12ab]|name))?"
)
_BARE_PLACE = re.compile(r"(?:^|\[| - )#?(\w+)\.?\]?$")


class Evidence(IntEnum):
    """How much speaks for a layout."""

    # It is only offered.
    REMOTE = 0
    # These two are taken if the options say that the table holds lists, or which layout it has.
    POSSIBLE = 1
    LIKELY = 2
    # What such a table is when nothing else fits.
    USUAL = 3
    MONEY = 4
    CONTENT = 5
    HEADINGS = 6


class Proposal(NamedTuple):
    evidence: Evidence
    options: dict[str, Any]
    notices: tuple[str, ...] = ()
    # What is open, if the user has to choose.
    doubt: str = ""


def of_lists(profile: Profile) -> Iterator[Proposal]:
    """Each way in which the table may hold people's lists, as far as the options allow."""
    options = profile.options
    if options.has_criteria:
        yield _by_columns(
            profile, profile.several([*options.maximize, *options.minimize]), Evidence.HEADINGS
        )
        return
    yield from (tiers := list(_tiers(profile)))
    if any(proposal.evidence == Evidence.HEADINGS for proposal in tiers) and not options.layout:
        return
    may_choose = not options.scale or options.layout == "choices"
    if may_choose and options.rankers != "columns":
        yield from _choices_in_rows(profile)
        yield from _lists_in_cells(profile)
    if may_choose and options.rankers != "rows" and options.person is None:
        yield from _choices_in_columns(profile)
    yield from _grids(profile)
    yield from _long(profile)


def _overlap(lists: Sequence[Collection[str]]) -> bool:
    """Whether they mostly hold names that another holds too."""
    uses = Counter(name for names in lists for name in set(names) if name)
    return len(lists) > 1 and 2 * sum(n for n in uses.values() if n > 1) > uses.total()


def _are_alike(lists: Sequence[Collection[str]]) -> bool:
    return len(lists) > 1 and len({frozenset(names) - {""} for names in lists}) == 1


def _each_once(lists: Iterable[Collection[str]]) -> bool:
    """Whether few of them name something twice."""
    filled = [names for each in lists if (names := list(filter(None, each)))]
    return 3 * sum(len(set(names)) < len(names) for names in filled) <= len(filled)


def _rows(columns: Sequence[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(column.keys for column in columns), strict=True))


def _span(profile: Profile, columns: Sequence[Column]) -> str:
    return profile.header.span([column.at for column in columns])


def _by_rows(
    profile: Profile, layout: str, columns: Sequence[Column], evidence: Evidence, *notices: str
) -> Proposal:
    """A row for each person. It is in doubt if the same people fill many rows."""
    person = profile.person(columns)
    who = _rows(person) if person else []
    if len(who) > 5 and 2 * len(set(filter(any, who))) < sum(map(any, who)):
        evidence = min(evidence, Evidence.LIKELY)
    named = ",".join(profile.header.label(column.at) for column in person) or NO_COLUMN
    options = {"layout": layout, "person": named, "columns": _span(profile, columns)}
    return Proposal(evidence, options, tuple(filter(None, notices)))


def _left_out(profile: Profile, columns: Iterable[Column], kind: str) -> str:
    """A notice of columns that could be part of the lists."""
    names = [c.heading or profile.header.letter(c.at) for c in columns if c.filled]
    notice = (
        f"these columns are not read as {kind}: {listing(names, 5)}; {option('columns')} chooses"
    )
    return notice if names and not profile.options.columns else ""


def _place(column: Column, profile: Profile) -> int | None:
    if (place := place_heading(column.heading)) is not None:
        return place
    bare = _BARE_PLACE.search(column.key)
    is_list = not column.holds_marks and (profile.people or profile.is_survey or column.at)
    return place_in(bare[1]) if bare and is_list else None


def _choices_in_rows(profile: Profile) -> Iterator[Proposal]:
    """`Name, 1st choice, 2nd choice`, by the headings or by columns that share their items."""
    given = profile.several(profile.options.columns)
    pool = given or [column for column in profile.answers if column not in profile.people]
    groups: list[dict[int, Column]] = [{}]
    for column in pool:
        if (place := _place(column, profile)) is not None:
            groups += [{}] * (place in groups[-1])
            groups[-1][place] = column
    groups = [g for g in groups if min(g, default=9) <= 1 and any(c.filled for c in g.values())]
    is_of_items = not profile.people and any(c.words & THING for c in pool if c.is_text)
    groups = [g for g in groups if not (is_of_items and all(c.holds_marks for c in g.values()))]
    is_told = profile.options.layout == "choices"
    if given:
        fits = groups or (_each_once(_rows(given)) and not any(c.holds_marks for c in given))
        yield _by_rows(
            profile,
            "choices",
            given,
            Evidence.CONTENT if fits or (profile.options.person and is_told) else Evidence.LIKELY,
        )
        return
    for group in groups:
        yield from _numbered_choices(profile, [group[place] for place in sorted(group)], pool)
    texts = [column for column in pool if column.is_text]
    numbers = [column for column in pool if column.holds_marks]
    if not groups and not (scale_of(words := words_in(texts)) and max(map(len, words)) > 2):
        yield from _shared_choices(profile, texts)
    if (
        len(numbers) > 1
        and not groups
        and _each_once(_rows(numbers))
        and (is_told or not texts[1:])
    ):
        is_open = is_told or not any(profile.header.names)
        yield _by_rows(
            profile,
            "choices",
            numbers,
            Evidence.LIKELY if is_open and _overlap(_rows(numbers)) else Evidence.REMOTE,
        )


def _numbered_choices(
    profile: Profile, placed: list[Column], pool: list[Column]
) -> Iterator[Proposal]:
    """The columns that are headed by places, with those between and beside that continue them."""
    first, last = min(c.at for c in placed), max(c.at for c in placed)
    items, rows = set().union(*(c.names for c in placed)), _rows(placed)
    alike = [c for c in pool if c not in placed and _place(c, profile) is None and c.filled]
    alike = [c for c in alike if 2 * len(c.names & items) > len(c.names) or c.words & CHOICE]
    more = [c for c in alike if _each_once([k, *set(r)] for k, r in zip(c.keys, rows, strict=True))]
    more = [c for c in more if c.is_text == placed[0].is_text and first - 1 <= c.at <= last + 1]
    inner = [c for c in more if first < c.at < last and c.names & items]
    inner += [c for c in more if c.at > last and "last" in c.words]
    columns = sorted(placed + inner, key=lambda c: c.at) if inner else placed
    has_people = bool(profile.person(columns)) or profile.is_survey
    is_clear = len(columns) > 2 or (has_people and bool(columns[1:] or profile.people))
    if not any(place_heading(c.heading) is not None for c in placed):
        is_clear = (
            is_clear
            and len(columns) > 1
            and _each_once(rows)
            and bool(_overlap(rows) or profile.people)
        )
    evidence = Evidence.HEADINGS if is_clear else Evidence.LIKELY
    left = _left_out(profile, (c for c in alike if c not in columns), "choices")
    yield _by_rows(profile, "choices", columns, evidence, left)
    if others := [
        c
        for c in more
        if c not in columns and c.is_text and 2 * len(c.names & items) > len(c.names)
    ]:
        yield _by_rows(profile, "choices", sorted(columns + others, key=lambda c: c.at), evidence)


def _shared_choices(profile: Profile, texts: list[Column]) -> Iterator[Proposal]:
    uses = Counter(name for column in texts for name in column.names)
    shared = [c for c in texts if 3 * sum(uses[name] > 1 for name in c.names) >= len(c.names)]
    is_headed, first = any(profile.header.names), profile.columns[0]
    is_named = bool(profile.person(profile.columns[1:] or [first])) and first not in shared
    rest = [column for column in texts if not (is_named and column is first and column.is_distinct)]
    stems = {stem: list(g) for stem, g in groupby(shared, lambda c: re.sub(r"\d+", "", c.key))}
    runs = [run for stem, run in stems.items() if stem and len(run) > 1]
    if len(rest) > 1 and (shared or profile.options.layout or profile.options.rankers):
        yield _by_rows(profile, "choices", rest, Evidence.POSSIBLE if is_named else Evidence.REMOTE)
    for run in runs or ([shared] if len(shared) > 1 else []):
        # A first or last choice that all agree on is in no other column.
        beside = [c for c in rest if c not in run and run[0].at - 1 <= c.at <= run[-1].at + 1]
        joins = [
            c
            for c in beside
            if not (runs or is_headed)
            or c.words & {*CHOICE, "most"}
            or (len(c.names) == 1 and c.at > run[0].at)
        ]
        columns = sorted(run + joins, key=lambda c: c.at)
        if not is_headed:
            columns = [
                c for c in rest if c in columns or len(c.filled) < profile.size or len(c.names) == 1
            ]
        rows, has_people = _rows(columns), bool(profile.person(columns))
        is_sure = _each_once(rows) and (has_people or not _each_once(c.keys for c in columns))
        is_sure = is_sure and not any(
            len(c.names) > 1 and len(c.filled) == profile.size for c in joins if not c.words
        )
        is_plain = _are_alike(rows) or len(columns) > 2 or (has_people and not is_headed)
        is_asked = (
            not is_headed or profile.is_survey or ((runs or profile.people) and (is_plain or runs))
        )
        is_clear = (
            is_sure
            and is_asked
            and (is_headed or (is_plain and len(profile.columns) > 2 and _overlap(rows)))
        )
        evidence = Evidence.CONTENT if is_clear else Evidence.LIKELY if is_sure else Evidence.REMOTE
        names = listing((c.heading or profile.header.letter(c.at) for c in columns), 5)
        left = _left_out(
            profile,
            (
                c
                for c in profile.answers
                if c not in columns and not is_headed and (c.at or not has_people)
            ),
            "choices",
        )
        yield _by_rows(
            profile,
            "choices",
            columns,
            evidence,
            f"each row is read as a list, best first, in the columns {names}",
            left,
        )


def _lists_in_cells(profile: Profile) -> Iterator[Proposal]:
    """`Ann, piano;sofa;lamp`."""
    has_people = bool(profile.people or profile.is_survey)
    named = profile.options.name and profile.header.find(profile.options.name)
    for column in [] if profile.options.columns else profile.answers:
        cells = [cell for cell in column.cells[:200] if trim(cell)]
        is_asked = bool(column.words & ORDER) or named == [column.at]
        if (named and named != [column.at]) or column in profile.people or column.is_money:
            continue
        if not (mark := list_mark(column.heading, cells)):
            if is_asked and column.is_text and profile.people and len(profile.answers) == 2:
                yield _by_rows(
                    profile,
                    "choices",
                    [column],
                    Evidence.CONTENT if column.words & CHOICE else Evidence.POSSIBLE,
                )
            continue
        lists = [tuple(map(fold, pieces(cell, mark))) for cell in cells]
        are_shuffles = _are_alike(lists) and len(set(lists)) > 1 and len(lists[0]) > 2
        is_list = _overlap(lists) and not any(
            column.names & c.names for c in profile.answers if c is not column
        )
        if column.mostly(is_number) and not (are_shuffles or max(map(len, lists)) > 2):
            continue
        evidence = (
            Evidence.LIKELY
            if is_asked or (is_list and (has_people or mark == ">"))
            else Evidence.REMOTE
        )
        evidence = Evidence.CONTENT if are_shuffles else evidence
        notice = (
            f"each cell of {quoted(column.heading)} is read as a ranking, best first; answers from "
            "tick boxes have no order, and need to be ranked first"
        )
        if evidence or is_list:
            evidence = Evidence.HEADINGS if is_asked and (has_people or are_shuffles) else evidence
            yield _by_rows(profile, "choices", [column], evidence, notice * (mark == ","))


def _choices_in_columns(profile: Profile) -> Iterator[Proposal]:
    """`Ann, Bo` above each one's list."""
    pool = [c for c in profile.columns if (c.heading or c.filled) and not c.is_(REMARK)]
    has_names = any(c.is_text for c in pool)
    places = [c for c in pool if c.key in ("#", "rank", "place", "position", "pick")]
    places += [c for c in pool if has_names and c.key in ("", "no", "choice") and c.counts_rows]
    columns = profile.several(profile.options.columns) or [c for c in pool if c not in places]
    lists = [
        [re.sub(r"^\d+[.)] ", "", key) for key in c.filled] if c.is_text else c.filled
        for c in columns
        if c.filled
    ]
    if not lists:
        return
    is_headed, is_once = any(profile.header.names), _each_once(lists)
    is_clear = is_once and profile.size > 1 and not (profile.people or profile.is_survey)
    if has_names:
        strangers = [c for c in columns if c.filled and (c.holds_marks and len(columns) > 2)]
        is_clear = is_clear and len(strangers) < 2 and _overlap(lists)
    if len(columns) == 2 or not has_names:
        is_clear = is_clear and is_headed and _are_alike(lists) and profile.options.cycles != "tie"
    evidence = Evidence.POSSIBLE
    if is_clear or profile.options.rankers == "columns":
        is_turned = len(columns) > 2 and not any(columns[0].names & c.names for c in columns[1:])
        evidence = Evidence.LIKELY if is_turned or not is_clear else Evidence.CONTENT
    elif is_once and profile.options.format == "rankings" and not profile.people:
        is_mixed = has_names and not _overlap(lists)
        evidence = Evidence.POSSIBLE if is_mixed else Evidence.USUAL
    notices = [
        _left_out(
            profile, (c for c in profile.columns if c not in columns and c not in places), "lists"
        )
    ]
    if profile.options.header is None and not is_headed:
        notices.append(
            f"each column is read as a list, from the first row on; give {option('header', True)} "
            "if that names the people"
        )
    elif profile.options.header is None and len(lists) == 1:
        notices.append(
            f"{quoted(columns[0].heading)} is read as the person's name; give "
            f"{option('header', False)} if it is the first choice"
        )
    if known_pair(profile.header):
        notices.append(
            f"{listing(profile.header.names)} are read as people; for pairs, leave out "
            f"{option('format')}"
        )
    options = {"layout": "choices", "rankers": "columns", "columns": _span(profile, columns)}
    yield Proposal(
        evidence if is_once or len(columns) < 3 or profile.options.rankers else Evidence.REMOTE,
        options,
        tuple(filter(None, notices)),
    )


def _tiers(profile: Profile) -> Iterator[Proposal]:
    """One list, with a column for each tier or a row."""
    first, *rest = profile.columns
    is_tiered = first.key == "tier" and {c.key for c in rest} <= {"", "item", "items"}
    ways = [([c.heading for c in profile.answers], profile.answers, {"rankers": "columns"})]
    if rest and (is_tiered or (rest[1:] and not any(profile.header.names))):
        ways.append(([*map(trim, first.cells)], rest, {"person": profile.header.label(0)}))
    for labels, columns, where in ways:
        names = [name for column in columns for name in column.filled]
        if not (1 < len(set(labels)) == len(labels) < 30 and 0 < len(set(names)) == len(names)):
            continue
        says_so = (is_tiered and "person" in where) or all("tier" in fold(each) for each in labels)
        are_words = len(labels) > 2 and ("S" in labels or min(map(len, labels)) > 2)
        if (order := tier_order(labels)) and (
            says_so or not any(e[:1].isdecimal() for e in labels)
        ):
            options = {"layout": "choices", **where, "columns": _span(profile, columns)}
            yield Proposal(
                Evidence.HEADINGS
                if says_so or are_words
                else Evidence.USUAL
                if profile.options.format == "rankings"
                else Evidence.LIKELY,
                {**options, "grades": grades_text(order)},
                (f"the tiers are read from best to worst as {listing(order[::-1])}",),
            )


def _by_columns(profile: Profile, columns: Sequence[Column], evidence: Evidence) -> Proposal:
    """A row for each item, and a column for each person."""
    texts = [c for c in profile.answers if c not in columns and c.is_distinct and not c.is_money]
    labels = [c for c in texts if c.words & ITEM] + [c for c in texts if c.is_text or not c.at]
    label = profile.named(profile.options.name) or next(iter(labels), None)
    if label is None and profile.options.name is None:
        label = profile.item_names(columns)
    money, notices = values_of(profile, columns, ())
    options = {"layout": "grid", "rankers": "columns", "columns": _span(profile, columns)}
    return Proposal(
        evidence,
        options | item_options(profile, label, money),
        (*notices, *quantity_notice(profile, columns)),
    )


def _grid_columns(profile: Profile) -> list[list[Column]]:
    """For each question that the table may ask, the columns of its ranks, scores or words."""
    if profile.options.columns:
        return [profile.several(profile.options.columns)]
    options, pool = profile.options, [c for c in profile.answers if c not in profile.people]
    aside = [
        *map(profile.named, (options.values, options.quantity, options.places)),
        profile.quantity,
    ]
    pool = [
        c
        for c in pool
        if c not in aside
        and (c.question or not c.is_money)
        and (c.heading or not any(profile.header.names))
    ]
    numbers = [c for c in pool if c.holds_marks]
    few = [c for c in pool if c.is_text and len(c.names) < 10]
    uses = Counter(name for column in few for name in column.names)
    words = [
        c
        for c in few
        if c.at and (any(uses[name] > 1 for name in c.names) or scale_of(c.few_words()))
    ]
    words = (
        words
        if len(words) > 1 and are_words_of_a_grid(words)
        else [c for c in few if c.words & RANK and len(c.names) > 1 and scale_of(c.few_words())][:1]
    )
    words = [c for c in pool if c.names & {*map(fold, options.scale)}] or words
    marked = words if len(words) > len(numbers) or options.scale else numbers
    asked: dict[str, list[Column]] = {}
    for column in pool:
        asked.setdefault(column.question, []).append(column)
    asked = {
        question: group
        for question, group in asked.items()
        if question
        and group[1:]
        and 2 * sum(c in marked or c in numbers or not c.filled for c in group) > len(group)
        if any(c.filled for c in group) and (profile.is_survey or 2 * len(group) >= len(marked))
    }
    wanted = [q for q in asked if options.name and fold(options.name) in fold(q)]
    if questions := wanted or [q for q in asked if words_of(q) & ORDER]:
        return [asked[question] for question in questions]
    if not marked or len(asked) == 1:
        return list(asked.values())
    # An item that nobody answered for has an empty column among the others.
    marked = [c for c in pool if c in marked or (not c.filled and marked[0].at - 1 <= c.at)]
    return [*asked.values(), _trimmed(marked)]


def _trimmed(columns: list[Column]) -> list[Column]:
    """The columns without numbers of another kind, such as an id or how many a person wants."""
    ranks = [c for c in columns if c.key in RANK | {"priority rank"}]
    others = [c for c in columns if c not in ranks]
    if len(ranks) == 1 and not are_rankings(c.marks for c in others):
        return ranks

    def is_aside(column: Column) -> bool:
        words = column.words - {"of", "number", "rank", "score"}
        return bool(
            words & (DERIVED | ABOUT_A_PERSON)
            or (column.key and not words - IDENTIFIER)
            or "id" in words
        )

    columns = [c for c in others if not is_aside(c)] or columns

    def strict(part: list[Column]) -> float:
        rows = [
            sorted(filter(None, row))
            for row in islice(zip(*(c.marks for c in part), strict=True), 50)
        ]
        return sum(row == list(range(1, len(row) + 1)) for row in rows) / max(3, len(rows))

    if len(columns) > 3 and strict(columns) < 0.5:
        parts = (
            columns[left : len(columns) - right]
            for left, right in sorted(product(range(4), range(3)), key=sum)
        )
        return next((part for part in parts if len(part) > 2 and strict(part) > 0.8), columns)
    return columns


def _grids(profile: Profile) -> Iterator[Proposal]:
    """Ranks, scores or words, between items on one side and people on the other."""
    options = profile.options
    for columns in _grid_columns(profile):
        texts = [c for c in profile.answers if c not in columns and c.is_text]
        kept = [
            not any(is_plain_total(c.keys[row]) for c in texts[:2]) for row in range(profile.size)
        ]
        down = [list(compress(column.marks, kept)) for column in columns]
        along = list(zip(*down, strict=True))
        in_rows, evidence, doubt = _sides(
            profile, columns, are_rankings(along), are_rankings(down, profile.is_cut)
        )
        others = (
            c for c in profile.answers if c not in columns and c.holds_marks and not c.is_money
        )
        is_fixed = options.rankers or options.person or (options.name and options.layout)
        for by_rows in (in_rows,) if is_fixed or len(columns) == 1 else (in_rows, not in_rows):
            strength = evidence if by_rows == in_rows else Evidence.REMOTE
            proposal = (
                _by_rows(profile, "grid", columns, strength)
                if by_rows
                else _by_columns(profile, columns, strength)
            )
            used = (
                [*profile.person(columns), profile.quantity]
                if by_rows
                else [profile.named(proposal.options["name"]), profile.quantity]
            )
            left = _left_out(
                profile, (c for c in others if c not in used), "items" if by_rows else "people"
            )
            heading = columns[0].question if by_rows else " ".join(c.heading for c in columns[:20])
            if by_rows and not heading:
                heading = shared_start([c.heading for c in columns]) or profile.columns[0].heading
            for meaning in meanings(profile, columns, along if by_rows else down, heading):
                notices = (*proposal.notices, doubt, meaning.notice, left)
                yield proposal._replace(
                    options=proposal.options | meaning.options, notices=tuple(filter(None, notices))
                )


def _sides(
    profile: Profile, columns: list[Column], rank_along: bool, rank_down: bool
) -> tuple[bool, Evidence, str]:
    """Whether a grid has its people in rows, how clear it is that it is one, and any notice."""
    options, is_headed = profile.options, any(profile.header.names)
    labels = [
        c
        for c in profile.answers
        if c not in columns and c.is_distinct and (c.is_text or c.words & ITEM or not c.at)
    ]
    items = [c for c in labels if c.words & ITEM and c not in profile.people]
    people = [c for c in profile.people if c.key not in ANY_NAME] or [
        c for c in profile.columns if c.is_(ROW_ID) and c.is_text
    ]
    uses = Counter(
        mark for c in columns for mark in (c.names if c.is_text else {*c.marks} - {None})
    )
    share_a_scale = len(uses) <= 12 and 2 * sum(n > 1 for n in uses.values()) > len(uses)
    share_a_scale = share_a_scale and is_headed and not any(c.words & MEASURE for c in columns)
    is_asked = bool(columns[0].question) and len({column.question for column in columns}) == 1
    is_stated = options.rankers or options.person or options.layout == "grid"
    if len(columns) == 1 and not (options.rankers == "rows" or options.person):
        is_clear = columns[0].words & RANK and labels and labels[0].heading and not people
        is_clear = is_clear and not any(
            labels[0].names & c.names for c in profile.answers if c.is_text and c is not labels[0]
        )
        return (
            False,
            Evidence.HEADINGS if is_clear else Evidence.LIKELY if labels else Evidence.REMOTE,
            "",
        )
    notice = ""
    if options.rankers or options.person:
        in_rows = options.rankers != "columns"
    elif options.name and (options.layout or profile.header.find(options.name)):
        in_rows = False
    elif (profile.is_survey and not items) or (is_asked and (profile.people or not items)):
        in_rows = True
    elif items and not people:
        in_rows = False
    elif not labels or (people and (rank_along or not rank_down)):
        in_rows = rank_along or not rank_down or bool(people)
    elif rank_along != rank_down:
        in_rows = rank_along
    else:
        # People's names have capitals, and a division has more items than people.
        sides = [trim(cell) for cell in labels[0].cells], [column.heading for column in columns]
        down, across = (all(name[:1].isupper() for name in names) for names in sides)
        in_rows = (
            down
            if down != across and not profile.people
            else bool(profile.people) or profile.size < len(columns)
        )
        notice = (
            f"{listing(sides[not in_rows], 4)} are read as the people, and "
            f"{listing(sides[in_rows], 4)} as the items; for the reverse, give "
            f"{option('rankers', 'columns' if in_rows else 'rows')}"
        )
    if in_rows:
        is_poll = bool(people or profile.is_survey)
        is_clear = rank_along and (len(columns) > 2 or is_poll) and is_headed
        is_clear = is_clear and bool(labels or is_poll or not rank_down)
        is_clear = is_clear or (
            share_a_scale and len(columns) > 2 and bool(is_poll or profile.people)
        )
        if is_asked and (is_poll or profile.people):
            return (
                True,
                Evidence.HEADINGS if words_of(columns[0].question) & ORDER else Evidence.CONTENT,
                "",
            )
    else:
        is_clear = (rank_down and profile.size > 2) or (share_a_scale and len(columns) > 4)
        is_clear = is_clear and bool(labels) and is_headed
    is_named = bool(labels or people or profile.is_survey)
    is_likely = is_stated or (is_named if is_headed else rank_along or rank_down)
    return (
        in_rows,
        Evidence.CONTENT if is_clear else Evidence.LIKELY if is_likely else Evidence.REMOTE,
        notice,
    )


def _long(profile: Profile) -> Iterator[Proposal]:
    """`Person, Item, Rank`."""
    options = profile.options
    has_places = sum(place_heading(c.heading) is not None for c in profile.columns) > 1
    if options.columns or options.rankers or (has_places and not options.layout):
        return
    is_told = options.layout == "long" or options.rank is not None
    mark, item = profile.named(options.rank), None
    repeating = [
        c
        for c in profile.columns
        if len(c.names) < len(c.filled) and not c.is_time and c is not mark
    ]
    headed = [c for c in repeating if c in profile.people or c.is_email]
    stated = profile.person(profile.columns) if options.person else []
    headed = stated or sorted(headed, key=lambda c: (c.key in ANY_NAME, -len(c.names)))[:1]
    if headed and not stated and headed[0] in (named := profile.person([profile.columns[-1]])):
        headed = named
    person = headed or repeating[:1] or profile.people[:1] * is_told
    free = [c for c in profile.answers if c not in person and c is not mark and c.filled]
    if options.rank is None:
        marks = [
            c
            for c in free
            if c.words & (ORDER | RANK | SCORE)
            and (c.holds_marks or scale_of(c.few_words()) or options.scale)
        ]
        numbers = [
            c
            for c in free
            if c.holds_marks and not c.words & (ITEM | IDENTIFIER) and not c.currency
        ]
        mark = (
            marks[0]
            if len(marks) == 1
            else numbers[-1]
            if numbers and (is_told or len(free) == 2)
            else None
        )
    who = _rows(person) if person else [()] * profile.size
    fitting = [c for c in free if c is not mark and (c not in profile.people or c.key in ANY_NAME)]
    fitting = [
        c
        for c in fitting
        if is_told or 5 * len(set(zip(who, c.keys, strict=True))) > 4 * profile.size
    ]
    fitting.sort(key=lambda c: (not c.words & ITEM, not c.is_text))
    item = (
        profile.named(options.name) if is_told or profile.header.find(options.name or "") else None
    )
    if (item := item or next(iter(fitting), None)) is None or not (person or is_told):
        return
    is_shared = len(item.names) < len(item.filled)
    is_clear = (
        headed
        and mark
        and (mark.words & (ORDER | SCORE) or len(free) == 2)
        and (is_shared or (mark.words & ORDER and headed[0].key not in ANY_NAME))
    )
    evidence = (
        Evidence.HEADINGS
        if is_clear
        else Evidence.LIKELY
        if headed and is_shared and (mark or len(free) == 1)
        else Evidence.REMOTE
    )
    label = profile.header.label
    layout = {
        "layout": "long",
        "person": ",".join(label(c.at) for c in person) or NO_COLUMN,
        "name": label(item.at),
    }
    if mark is None:
        notice = (
            f"each person's rows are read from best to worst; {option('rank')} names a column of "
            "ranks"
        )
        yield Proposal(
            evidence, layout | {"rank": NO_COLUMN, "best": "low"}, (notice,) * (not options.rank)
        )
        return
    lists: dict[object, list[float | None]] = {}
    for each, number in zip(who, mark.marks, strict=True):
        lists.setdefault(each, []).append(number)
    for meaning in meanings(profile, [mark], list(lists.values()), mark.heading):
        yield Proposal(
            evidence,
            layout | {"rank": label(mark.at)} | meaning.options,
            (meaning.notice,) * bool(meaning.notice),
        )


def item_options(profile: Profile, name: Column | None, money: Column | None) -> dict[str, str]:
    roles = {"name": name, "values": money}
    return {role: profile.header.label(c.at) if c else NO_COLUMN for role, c in roles.items()}


def quantity_notice(profile: Profile, taken: Collection[Column]) -> list[str]:
    column = profile.quantity
    if (
        profile.options.quantity
        or column is None
        or column in (*taken, profile.named(profile.options.places))
    ):
        return []
    return [
        f"each row is one item, whatever its {quoted(column.heading)}; "
        f"{option('quantity', column.heading)} makes that many copies"
    ]


def values_of(
    profile: Profile, more: Collection[Column], less: Collection[Column]
) -> tuple[Column | None, list[str]]:
    """Beside criteria or ranks, the column that plainly holds what items are worth."""
    if profile.options.values or profile.options.literal_names:
        return profile.named(profile.options.values), []
    money = [
        column
        for column in profile.money
        if column not in less
        if column.currency
        or ((column.words & WORTH or column in more) and not column.is_like_ranks)
    ]
    for likely in (money, [c for c in money if c in more], [c for c in money if c.words & WORTH]):
        if len(likely) == 1:
            return likely[0], []
    names = listing(column.heading for column in money)
    return None, [f"no values are read; choose among {names} with {option('values')}"] * bool(money)


def _of_items(
    profile: Profile,
    evidence: Evidence,
    criteria: Collection[Column],
    money: Column | None,
    *notices: str,
) -> Proposal:
    options, taken = profile.options, [*criteria, money, profile.named(profile.options.quantity)]
    # Rules and old results call the rows of a table of criteria by number.
    keeps_numbers = options.has_criteria and not (
        options.grades or options.quantity or options.values
    )
    name = (
        profile.named(options.name)
        if options.name
        else profile.item_names(criteria if keeps_numbers else taken)
    )
    is_poor = not options.name and (name is None or 2 * len(name.names) <= len(name.filled))
    if is_poor and (numbers := profile.item_numbers(taken)):
        which = quoted(numbers.heading)
        now = "their number" if name is None else quoted(name.heading)
        notices += (
            f"the rows are named by {now}, though {which} tells them apart; "
            f"{option('name', numbers.heading)} names them by that"
            if keeps_numbers
            else f"the rows are named by {which}; {option('name')} chooses another column",
        )
        name = name if keeps_numbers else numbers
    layout = {"layout": "items", **item_options(profile, name, money)}
    return Proposal(evidence, layout, (*notices, *quantity_notice(profile, criteria)))


def of_items(profile: Profile) -> Iterator[Proposal]:
    """A row for each item: with criteria, with money, with one number, or with no order."""
    options, is_things = profile.options, profile.source.is_list_of_things
    if stated := stated_criteria(profile.header):
        more, less = (
            [profile.columns[c] for c in stated if stated[c] == way] for way in (True, False)
        )
        money, notices = values_of(profile, more, less)
        yield _of_items(profile, Evidence.HEADINGS, more + less, money, *notices)
        return
    numbers = [c for c in profile.columns if c.filled and all(map(is_number, c.names))]
    filled = [column for column in profile.columns if column.filled]
    is_lone = len(filled) == 2 and len(numbers) == 1 and len(numbers[0].filled) > 1
    if is_lone:
        names = filled[filled[0] is numbers[0]]
        is_lone = 4 * sum(map(is_number, names.filled)) < len(
            names.filled
        ) and names.names.isdisjoint(numbers[0].names)
        is_lone = is_lone and bool(names.heading or len(names.names) == len(names.filled))
    if options.rank or profile.named(options.values):
        ranks = [c for c in [profile.named(options.rank)] if c]
        proposal = _of_items(profile, Evidence.MONEY, ranks, profile.named(options.values))
        for meaning in (
            meanings(profile, ranks, [ranks[0].marks], ranks[0].heading) if ranks else [Meaning({})]
        ):
            yield proposal._replace(options=proposal.options | meaning.options)
        return
    yield from (inventories := list(_inventories(profile, is_lone, numbers)))
    if inventories and inventories[0].evidence == Evidence.MONEY:
        return
    is_list = len(profile.columns) == 1 and filled and filled[0].key in ITEM | {"name"}
    is_told = (
        options.layout == "items"
        or is_things
        or options.quantity
        or (options.name and not options.best)
    )
    notice = (
        "no column gives an order, so each item stands alone; name criteria with "
        f"{option('maximize')} or {option('minimize')}"
    )
    has_names = profile.item_names(()) is not None or is_told
    if has_names:
        yield _of_items(
            profile,
            Evidence.MONEY if is_told or is_list else Evidence.REMOTE,
            (),
            None,
            *[notice] * (not is_things),
        )


def _inventories(profile: Profile, is_lone: bool, numbers: list[Column]) -> Iterator[Proposal]:
    options, is_things = profile.options, profile.source.is_list_of_things
    money = [c for c in profile.money if c.words & WORTH] or profile.money
    each = [c for c in money if "total" not in c.words]
    if len(money) > 1 and len(each) == 1 and profile.quantity:
        money = each if options.quantity else [c for c in money if c not in each]
    others = [
        c
        for c in profile.columns
        if c not in profile.money and c.is_measure and c is not profile.named(options.places)
    ]
    has_names = any(c.filled for c in profile.columns if c not in profile.money)
    is_told = options.layout == "items" or is_things or options.name or options.quantity
    for column in money if has_names and not (is_things and options.values) else ():
        is_clear = is_told or column.words & WORTH or not others
        notices = []
        if not (column.words & WORTH or is_things):
            notices.append(
                "a larger amount is read as better; give "
                f"{option('minimize', profile.header.label(column.at))} if less is better"
            )
        if others and not is_things:
            notices.append(
                f"{listing((c.heading for c in others), 5)} does not count for the order; name "
                f"criteria with {option('maximize')} or {option('minimize')}"
            )
        proposal = _of_items(
            profile, Evidence.MONEY if is_clear else Evidence.POSSIBLE, (), column, *notices
        )
        if options.values:
            proposal.options.update(
                values=NO_COLUMN, rank=proposal.options["values"], best=options.best or "high"
            )
        if column.is_like_ranks and not (column.currency or options.best or is_things):
            yield from _values_or_ranks(profile, column)
        else:
            yield proposal._replace(
                doubt=f"each of {listing(c.heading or profile.header.letter(c.at) for c in money)} "
                "holds money" * bool(money[1:])
            )
    if (
        not money
        and is_lone
        and not is_things
        and (options.best or (options.header is None and not options.name))
    ):
        yield from _values_or_ranks(profile, numbers[0])
    elif not money and not any(profile.header.names) and any(c.is_text for c in profile.columns):
        amounts = sorted(
            (c for c in numbers if c.at),
            key=lambda c: "." not in "".join(c.filled[:9]),
        )
        yield from (_of_items(profile, Evidence.POSSIBLE, (), column) for column in amounts[:3])


def _values_or_ranks(profile: Profile, column: Column) -> Iterator[Proposal]:
    label = profile.header.label(column.at)
    doubt = (
        f"{quoted(column.heading or label)} may hold values or ranks; give "
        f"{option('maximize', label)} if more is better, or {option('minimize', label)} if 1 is "
        "the best"
    )
    ranked = _of_items(profile, Evidence.MONEY, [column], None)._replace(doubt=doubt)
    for best in [profile.options.best] if profile.options.best else ["high", "low"]:
        yield ranked._replace(options=ranked.options | {"rank": label, "best": best})
    if not profile.options.best:
        yield _of_items(profile, Evidence.MONEY, (), column)


def of_pairs(profile: Profile) -> Iterator[Proposal]:
    """Two columns under no header that we know, of which the first is the better."""
    options, header = profile.options, profile.header
    filled = [c for c in profile.columns if c.heading or any(map(trim, c.cells))]
    filled = profile.columns if len(profile.columns) == 2 else filled
    if len(filled) != 2 and not (options.layout == "pairs" and len(filled) > 2):
        return
    top = [column.heading for column in filled[:2]]
    are_numbered = profile.size > 2 and all(k.isdecimal() for c in filled for k in c.filled)
    is_headed = any(top) and (options.header or options.header_row or (are_numbered and all(top)))
    start = header if is_headed or not any(top) else as_data(header)
    evidence, doubt = Evidence.USUAL, ""
    cells = [cell for column in filled for cell in column.filled[:200]]
    if options.header is None and not (options.layout or options.literal_names):
        rows = [row for row in _rows(filled) if any(row)]
        is_header = (
            all(map(_HEADER_WORD.fullmatch, map(heading_key, top)))
            or heading_key(top[0]) in ("item", "items", "name")
            or filled[0] in profile.people
        )
        is_header = is_header or bool(words_of(" ".join(top)) & {"better", "worse", "preferred"})
        if (
            is_header
            and not {*map(fold, top)} & {*cells}
            and sum(c[:4] == fold(top[0])[:4] for c in {*cells}) < 2
        ):
            doubt = (
                f"{listing(top)} looks like a header, but names no better and worse column; for a "
                f"criterion give {option('maximize', top[1])}"
            )
            start, is_headed = header, True
        elif len(cells) <= 4 * sum(" > " in c or " -> " in c or " < " in c for c in cells) > 0:
            doubt = f"these look like typed comparisons, for which give {option('format', 'text')}"
        elif len(rows) > 9 and 2 * len(set(rows)) < len(rows):
            doubt = "most rows are repeated, so they may be people's lists"
        for pattern, what in ((AMOUNT, "amounts of money"), (TIMESTAMP, "timestamps")):
            if (
                len(cells)
                <= 4 * sum(bool(re.fullmatch(pattern, c)) for c in cells)
                < 3 * len(cells)
            ):
                doubt = f"as pairs, {what} would be items"
    first = next(
        (row for row in header.table.sample if row[0] > start.line - bool(is_headed)), (0, [])
    )
    notice = (
        "no better and worse columns are named, so the first column is read as better than the "
        f"second, and {profile.source.unit} {first[0]} ({listing(filter(None, first[1]))}) as "
        f"{'a header' if is_headed else 'data'}; give {option('header', not is_headed)} if it is "
        f"not, {option('format', 'rankings')} for two people's lists, or "
        f"{option('format', 'list')} if each line is one item"
    )
    better, worse = (start.label(column.at) for column in filled[:2])
    layout = {
        "layout": "pairs",
        **start.stated(),
        "better": better,
        "worse": worse,
        "person": NO_COLUMN,
    }
    yield Proposal(
        Evidence.POSSIBLE if doubt else evidence,
        layout,
        (notice,) * (options.header is None),
        doubt,
    )
