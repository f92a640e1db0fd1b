"""The layouts that a table may have, going by its profile."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, compress, groupby, starmap

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading import vocabulary as usual
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.spelling import trim
from fairposet.reading.tables import marks
from fairposet.reading.tables.criteria import stated_criteria
from fairposet.reading.tables.headers import as_data
from fairposet.reading.tables.lists import list_mark, pieces, shared_start, unnumbered
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.pairs import known_pair
from fairposet.reading.tables.profile import Column, Profile
from fairposet.reading.tables.proposal import (
    BY_CONTENT,
    BY_HEADINGS,
    BY_MONEY,
    FALLBACK,
    LIKELY,
    POSSIBLE,
    REMOTE,
    Proposal,
)
from fairposet.reading.tables.totals import is_plain_total

_BARE_PLACE = re.compile(r"(?:^|\[| - )#?(\w+)\.?\]?$")
# Under `Volba 1, Volba 2`, a word that we do not know may mean a choice.
_NUMBERED = rf"(?!(?:{'|'.join(usual.ITEM)}) )[^\W\d]{{3,}} \d+"
_CRITERIA = f"name criteria with {option('maximize')} or {option('minimize')}"

_SLOT = usual.DAYS | {"date", "time", "shift", "slot", "period", "session"}

Columns = Sequence[Column]


def of_lists(table: Profile) -> Iterator[Proposal]:
    """Each way in which the table may hold people's lists, as far as the options allow."""
    options = table.options
    if options.has_criteria:
        yield _by_columns(table, table.several([*options.maximize, *options.minimize]), BY_HEADINGS)
        return
    yield from (tiers := list(_tiers(table)))
    if any(proposal.evidence == BY_HEADINGS for proposal in tiers) and not options.layout:
        return
    may_choose = not options.scale or options.layout == "choices"
    if may_choose and options.rankers != "columns":
        yield from chain(_choices_in_rows(table), _lists_in_cells(table))
    if may_choose and options.rankers != "rows" and options.person is None:
        yield from _choices_in_columns(table)
    yield from chain(_grids(table), _long(table))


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


def _rows(columns: Columns) -> list[tuple[str, ...]]:
    return list(zip(*(column.keys for column in columns), strict=True))


def _by_rows(table: Profile, columns: Columns, evidence: int, layout: str = "choices") -> Proposal:
    """A row for each person. It is in doubt if the same people fill many rows."""
    who = list(filter(any, _rows(person := table.person(columns))))
    evidence = min(evidence, LIKELY) if len(who) > max(5, 2 * len(set(who))) else evidence
    options = {"layout": layout, "person": table.labels(*person), "columns": table.span(columns)}
    return Proposal(evidence, options)


def _left_out(table: Profile, columns: Iterable[Column], kind: str) -> str:
    """A notice of columns that could be part of the lists."""
    names = listing((column.shown for column in columns if column.filled), 5)
    notice = f"these columns are not read as {kind}: {names}; {option('columns')} chooses"
    return notice if names and not table.options.columns else ""


def _place(table: Profile, column: Column) -> int | None:
    place, bare = usual.place_heading(column.heading), _BARE_PLACE.search(column.key)
    # Numbers under `1, 2, 3` are likelier to be ranks, but no item is called `2nd`.
    is_list = not column.holds_marks or (column.key.isalnum() and not column.key.isdecimal())
    is_list &= bool(table.people or table.is_survey or table.columns[2:])
    return usual.place_in(bare[1]) if place is None and bare and is_list else place


def _stem(column: Column) -> str:
    return re.sub(r"\d", "", column.key)


def _may_number_items(table: Profile, columns: Columns) -> bool:
    """Whether the numbers under `P1, P2, P3` may as well be those of items as scores."""
    along = zip(*(column.marks[:9] for column in columns), strict=True)
    if table.options.best or len({*map(_stem, columns)}) > 1 or marks.are_rankings(along):
        return False
    names = set().union(*(column.names for column in columns))
    is_few = 2 * len(names) < table.size * len(columns) and table.size > 4
    return is_few and all(map(str.isdecimal, names)) and _each_once(_rows(columns))


def _choices_in_rows(table: Profile) -> Iterator[Proposal]:
    """`Name, 1st choice, 2nd choice`, by the headings or by columns that share their items."""
    given, is_told = table.several(table.options.columns), table.options.layout == "choices"
    pool = given or [column for column in table.answers if column not in table.people]
    texts, numbers = [c for c in pool if c.is_text], [c for c in pool if c.holds_marks]
    is_of_items = not table.people and any(column.words & usual.THING for column in texts)
    groups: list[dict[int, Column]] = [{}]
    for column in pool:
        if (place := _place(table, column)) is not None and not (is_of_items and column in numbers):
            groups += [{}] if place in groups[-1] else []
            groups[-1][place] = column
    groups = [g for g in groups if min(g, default=9) <= 1 and any(c.filled for c in g.values())]
    if given:
        fits = groups or (_each_once(_rows(given)) and (is_told or not numbers))
        fits = fits or (is_told and bool(table.person(given)))
        yield _by_rows(table, given, BY_CONTENT if fits else LIKELY)
    elif groups:
        for group in groups:
            yield from _numbered_choices(table, [group[place] for place in sorted(group)], pool)
    else:
        yield from () if marks.is_a_scale(texts) else _shared_choices(table, texts)
        numbers = [c for c in numbers if c.at or not numbers[1:] or c.names & numbers[1].names]
        if numbers[1:] and _each_once(rows := _rows(numbers)) and (is_told or not texts[1:]):
            is_open = is_told or not table.is_headed or _may_number_items(table, numbers)
            is_open = is_open and (is_told or all(c.mostly(str.isdecimal) for c in numbers))
            yield _by_rows(table, numbers, LIKELY if is_open and _overlap(rows) else REMOTE)


def _numbered_choices(table: Profile, placed: list[Column], pool: Columns) -> Iterator[Proposal]:
    """The columns that are headed by places, with those between and beside that continue them."""
    first, last = min(placed).at, max(placed).at
    items, rows = set().union(*(column.names for column in placed)), _rows(placed)
    rest = [column for column in pool if _place(table, column) is None and column.filled]
    alike = [c for c in rest if 2 * len(c.names & items) > len(c.names)]
    named = [c for c in rest if c.words & usual.CHOICE and c not in alike]
    near = [c for c in alike + named if first - 1 <= c.at <= last + 1]
    near = [c for c in near if _each_once([k, *{*r}] for k, r in zip(c.keys, rows, strict=True))]
    inner = {c for c in near if "last" in c.words or (first < c.at < last and c.names & items)}
    inner |= {c for c in near if c.at > last and c.key.endswith(f" {len(placed) + 1}")}
    columns = sorted([*placed, *inner]) if inner else placed
    has_people = table.person(columns) or table.is_survey
    is_clear = bool(columns[2:] or (has_people and (columns[1:] or table.people)))
    if all(usual.place_heading(column.heading) is None for column in placed):
        is_clear &= bool(columns[1:] and _each_once(rows) and (_overlap(rows) or table.people))
    evidence = BY_HEADINGS if is_clear else LIKELY
    left = _left_out(table, (c for c in alike + named if c not in columns), "choices")
    yield _by_rows(table, columns, evidence).adding({}, left)
    if others := [c for c in near if c not in columns and c.is_text and c in alike]:
        yield _by_rows(table, sorted(columns + others), evidence)


def _shared_choices(table: Profile, texts: Columns) -> Iterator[Proposal]:
    """Columns that hold the same names, under any headings or none."""
    uses, first = Counter(name for column in texts for name in column.names), table.columns[0]
    shared = [c for c in texts if 3 * sum(uses[name] > 1 for name in c.names) >= len(c.names)]
    is_named = first not in shared and first.is_distinct
    rest = [column for column in texts if not (is_named and column is first)]
    runs = [list(run) for stem, run in groupby(table.answers, _stem) if stem]
    runs = [r for r in runs if r[1:] and {*r} & {*shared} and not any(c.holds_marks for c in r)]
    if rest[1:] and (shared or table.options.layout or table.options.rankers):
        yield _by_rows(table, rest, POSSIBLE if is_named else REMOTE)
    for run in runs or [shared] * (len(shared) > 1):
        # A choice that all agree on, or that few made, is in no other column.
        others = [column for column in rest if column not in chain(run, *runs)]
        joins = {c for c in others if len(c.names) == 1 or len(c.filled) < table.size}
        beside = {column for column in others if run[0].at - 1 <= column.at <= run[-1].at + 1}
        if table.is_headed:
            joins = {c for c in beside if len(c.names) == 1 and c > run[0]}
            joins |= {c for c in beside if c.words & {*usual.CHOICE, "most"}}
        rows, named = _rows(columns := sorted([*run, *joins])), table.person(columns)
        is_plain = _are_alike(rows) or columns[2:] or (named and not table.is_headed)
        is_clear = bool(table.is_survey or runs or (table.people and is_plain))
        if not table.is_headed:
            is_clear = bool(beside <= joins and table.columns[2:] and is_plain and _overlap(rows))
        is_list = _each_once(rows) and (named or not _each_once(c.keys for c in columns))
        evidence = REMOTE if not is_list else BY_CONTENT if is_clear else LIKELY
        left = [c for c in table.answers if not (table.is_headed or c in columns + named)]
        names = listing((column.shown for column in columns), 5)
        read = f"each row is read as a list, best first, in {names}"
        yield _by_rows(table, columns, evidence).adding({}, read, _left_out(table, left, "choices"))
        # First choices that all differ may be people, who choose among themselves.
        if columns[0] is first and columns[2:] and len(first.names) == table.size > 3:
            yield _by_rows(table, columns[1:], min(evidence, BY_CONTENT * (not table.is_headed)))


def _lists_in_cells(table: Profile) -> Iterator[Proposal]:
    """`Ann, piano;sofa;lamp`, or a single choice."""
    has_people, options = table.people or table.is_survey, table.options
    named = [table.columns[at] for at in table.header.find(options.name or "\0")]
    for column in () if options.columns or table.columns[200:] else named or table.answers:
        if column in table.people or column.is_money or not column.filled:
            continue
        cells = list(filter(trim, column.cells[:30]))
        is_asked = named or column.words & {*usual.ORDER, "ballot"}
        if not (mark := list_mark(column.heading, cells)):
            is_only = table.people and {*table.answers} <= {*table.people, column}
            is_one = (is_asked or "preferred" in column.words) and not table.has_places
            is_one = is_one and bool(table.people) and 2 * len(column.filled) > table.size
            if column.is_text and (is_only or is_one):
                yield _by_rows(table, [column], BY_CONTENT if is_asked and is_only else POSSIBLE)
            continue
        lists = [tuple(map(fold, pieces(cell, mark))) for cell in cells]
        are_shuffles = _are_alike(lists) and len(set(lists)) > 1 and len(lists[0]) > 2
        is_alone = not any(column.names & c.names for c in table.answers if c is not column)
        is_list = is_alone and _overlap(lists) and (has_people or mark != ",")
        if (is_asked or is_list or are_shuffles or has_people) and not all(map(is_number, cells)):
            evidence = BY_CONTENT if are_shuffles else LIKELY if is_asked or is_list else REMOTE
            evidence = BY_HEADINGS if is_asked and (has_people or are_shuffles) else evidence
            notice = (
                f"each cell of {quoted(column.shown)} is read as a ranking, best first; answers "
                "from tick boxes have no order, and need to be ranked first"
            )
            yield _by_rows(table, [column], evidence).adding({}, notice if mark == "," else "")


def _choices_in_columns(table: Profile) -> Iterator[Proposal]:
    """`Ann, Bo` above each one's list."""
    options, has_names = table.options, any(column.is_text for column in table.columns)
    pool = [c for c in table.columns if c.key not in ("#", "rank", "place", "position", "pick")]
    pool = [c for c in pool if not (has_names and c.key in ("", "no", "choice") and c.counts_rows)]
    columns = [c for c in pool if (c.heading or c.filled) and not c.is_(usual.REMARK)]
    columns = table.several(options.columns) or columns
    lists = unnumbered([column.filled for column in columns if column.filled])
    is_meant = options.layout or options.rankers or options.format == "rankings"
    if not (lists and (is_meant or len(columns) < 3 or _overlap(lists) or _each_once(lists))):
        return
    is_once = _each_once(lists) and not table.people
    is_clear = is_once and table.size > 1 and not table.is_survey and _overlap(lists)
    if len(columns) == 2 or not has_names:
        is_clear &= table.is_headed and _are_alike(lists) and options.cycles != "tie"
    elif columns[1:]:
        is_clear &= sum(column.holds_marks for column in columns) < 2
        is_clear &= any(set(lists[0]).intersection(names) for names in lists[1:])
    is_told = is_once and options.format == "rankings" and (_overlap(lists) or not has_names)
    is_once &= sum(usual.is_heading(column.heading) for column in columns[:50]) < 2
    is_possible = is_once or options.rankers or not (columns[2:] or table.people)
    evidence = BY_CONTENT if is_clear else FALLBACK if is_told else POSSIBLE * bool(is_possible)
    notice = ""
    if options.header is None and not table.is_headed:
        notice = f"the first row is read as first choices; give {option('header', True)} if not"
    elif options.header is None and (known_pair(table.header) or not lists[1:]):
        notice = f"{listing(filter(None, table.header.names))} is read as who ranks; if it is not, "
        notice += f"give {option('header', False)} or another {option('layout')}"
    layout = {"layout": "choices", "rankers": "columns", "columns": table.span(columns)}
    yield Proposal(evidence, layout, (notice, _left_out(table, {*pool} - {*columns}, "lists")))


def _tiers(table: Profile) -> Iterator[Proposal]:
    """One list, with a column for each tier or a row."""
    first, *rest = table.columns
    is_tiered = first.key == "tier" and {c.key for c in rest} <= {"", "item", "items"}
    ways = [([c.heading for c in table.answers], table.answers, {"rankers": "columns"})]
    if rest and (is_tiered or (rest[1:] and not table.is_headed)):
        ways.append(([*map(trim, first.cells)], rest, {"person": table.labels(first)}))
    for labels, columns, where in ways:
        is_few = 1 < len(set(labels)) == len(labels) < 30
        names = [name for column in columns for name in column.filled] if is_few else []
        order = usual.tier_order(labels) if 0 < len(set(names)) == len(names) else None
        says_so = (is_tiered and "person" in where) or all("tier" in fold(each) for each in labels)
        if order and (says_so or not any(label[:1].isdecimal() for label in labels)):
            is_clear = says_so or (labels[2:] and ("S" in labels or min(map(len, labels)) > 2))
            scale = marks.graded(order)
            told = FALLBACK if table.options.format == "rankings" else LIKELY
            layout = {"layout": "choices", **where, "columns": table.span(columns)}
            notice = f"the tiers are read from best to worst as {listing(order[::-1])}"
            yield Proposal(BY_HEADINGS if is_clear else told, layout | scale, (notice,))


def _by_columns(table: Profile, columns: Columns, evidence: int) -> Proposal:
    """A row for each item, and a column for each person."""
    labels = table.row_labels(columns)
    guessed = min(labels, key=lambda c: (not c.words & usual.ITEM, c.counts_rows), default=None)
    guessed = guessed or table.item_names(columns)
    name = table.named(table.options.name) if table.options.name else guessed
    layout = {"layout": "grid", "rankers": "columns", "columns": table.span(columns)}
    return _with_items(table, Proposal(evidence, layout), name, *_values(table, columns, ()))


def _questions(table: Profile) -> list[list[Column]]:
    """For each question that the table may ask, the columns of its ranks, scores or words."""
    options, aside = table.options, [*table.people, *table.stated_extras, table.quantity]
    pool = [c for c in table.answers if c not in aside and (c.heading or not table.is_headed)]
    pool = [column for column in pool if column.question or not column.is_money]
    numbers, words = [column for column in pool if column.holds_marks], marks.of_words(table, pool)
    marked = words if len(words) > len(numbers) or options.scale else numbers
    fitting, asked = {*marked, *numbers}, defaultdict(list)
    for column in pool:
        asked[column.question].append(column)
    for question, group in list(asked.items()):
        is_marked = len(fitting & {*group}) > sum(c.is_text for c in {*group} - fitting)
        is_main = table.is_survey or 2 * len(group) >= len(marked)
        # The hours `9 AM - 10 AM` of several days start alike, but have others between them.
        is_run = not any(group[0] < c < group[-1] and c.question != question for c in marked)
        if not (
            question
            and group[1:]
            and is_marked
            and is_main
            and (is_run or usual.words_of(question) & usual.ORDER)
        ):
            del asked[question]
    wanted = [question for question in asked if fold(options.name or "\0") in fold(question)]
    wanted = wanted or [question for question in asked if usual.words_of(question) & usual.ORDER]
    if wanted or not marked or len(asked) == 1:
        return [asked[question] for question in wanted or asked]
    # An item that nobody answered for has an empty column among the others.
    empty = [column for column in pool if not column.filled and column.at >= marked[0].at - 1]
    return [*asked.values(), marks.of_one_kind(sorted(marked + empty))]


def _grids(table: Profile) -> Iterator[Proposal]:
    """Ranks, scores or words, between items on one side and people on the other."""
    options, given = table.options, table.several(table.options.columns)
    is_fixed = options.rankers or options.person or (options.name and options.layout)
    for columns in [given] if given else _questions(table):
        others = sorted({*table.answers} - {*columns, table.quantity})
        labels = _rows([c for c in others if c.is_text][:2]) or [()] * table.size
        kept = [not any(map(is_plain_total, row)) for row in labels]
        down = [list(compress(column.marks, kept)) for column in columns]
        along = list(zip(*down, strict=True))
        are_ranks = marks.are_rankings(along), marks.are_rankings(down, table.is_cut)
        in_rows, evidence, notice = _sides(table, columns, *are_ranks)
        if in_rows and not given and _may_number_items(table, columns):
            evidence = min(evidence, LIKELY)
        may_choose = in_rows and not given and all(column.is_(_NUMBERED) for column in columns)
        other = f"if the cells name the items, give {option('layout', 'choices')}" * may_choose
        for by_rows in (in_rows,) if is_fixed or len(columns) == 1 else (in_rows, not in_rows):
            strength = evidence if by_rows == in_rows else REMOTE
            headings = [column.heading for column in columns]
            if by_rows:
                proposal, used = _by_rows(table, columns, strength, "grid"), table.person(columns)
                heading = columns[0].question or shared_start(headings) or table.columns[0].heading
            else:
                proposal, used = _by_columns(table, columns, strength), table.row_labels(columns)
                heading = " ".join(headings[:20])
            left = (c for c in others if c.holds_marks and not c.is_money and c not in used)
            proposal = proposal.adding(
                {}, notice, other, _left_out(table, left, "part of the grid")
            )
            meanings = marks.meanings(table, columns, along if by_rows else down, heading)
            yield from starmap(proposal.adding, meanings)


def _like_people(names: list[str]) -> int:
    """From 2 for `Student 1`, by 1 for other names with capitals, down to -1 for `Room 1`."""
    if all(usual.is_like(name, rf"(?:{usual.PERSON}) ?\d+") for name in names[:50]):
        return 2
    are_things = all(usual.words_of(name) & (usual.ITEM | usual.DAYS) for name in names[:50])
    return -1 if are_things else all(name[:1].isupper() for name in names)


def _sides(table: Profile, columns: Columns, along: bool, down: bool) -> tuple[bool, int, str]:
    """Whether a grid has its people in rows, how clear it is, and any notice.

    `along` and `down` say whether its rows are rankings, and whether its columns are.
    """
    options, labels, notice = table.options, table.row_labels(columns), ""
    items = [c for c in labels if c.words & usual.ITEM and c not in table.people]
    people = [column for column in table.people if column.key not in usual.ANY_NAME]
    people += [column for column in table.columns if column.is_(usual.ROW_ID) and not items]
    is_poll, question = bool(people or table.is_survey), columns[0].question
    is_asked = question and all(column.question == question for column in columns)
    if len(columns) == 1 and not (options.rankers == "rows" or options.person):
        is_clear = columns[0].words & usual.RANK and labels and labels[0].heading and not people
        rivals = (c for c in table.answers if c.is_text and c not in labels[:1])
        if is_clear and not (table.has_places or any(c.names & labels[0].names for c in rivals)):
            return False, BY_HEADINGS, ""
        # Beside other answers, a number may as well be an age or a class.
        is_meant = columns[0].words & (usual.ORDER | usual.RANK | usual.SCORE) or options.columns
        return False, LIKELY if labels and (is_meant or not table.answers[2:]) else REMOTE, ""
    if options.rankers or options.person:
        in_rows = options.rankers != "columns"
    elif options.name and (options.layout or table.header.find(options.name)):
        in_rows = False
    elif (items and not people) or table.is_survey or is_asked:
        in_rows = bool(not items or people or (is_asked and table.people))
    elif not labels or along != down or people:
        in_rows = along or not down
    else:
        sides = [trim(cell) for cell in labels[0].cells], [column.heading for column in columns]
        left, top = map(_like_people, sides)
        # If the names do not tell, a division has more items than people.
        in_rows = left > top if left != top else table.size < len(columns)
        in_rows |= bool(table.people) or not table.is_headed
        is_poll |= top < 0 < left
        notice = (
            f"{listing(sides[not in_rows], 4)} are read as the people, and "
            f"{listing(sides[in_rows], 4)} as the items; for the reverse, give "
            f"{option('rankers', 'columns' if in_rows else 'rows')}"
        )
        if left == top and labels[0].heading and not (table.people or along):
            return in_rows, LIKELY, notice
    if in_rows and is_asked and (is_poll or table.people):
        return True, BY_HEADINGS if usual.words_of(question) & usual.ORDER else BY_CONTENT, ""
    is_theirs = in_rows and any(not column.is_(usual.ROW_ID) for column in people)
    on_a_scale = len(columns) > (2 if in_rows else 4) and marks.share_a_scale(columns, is_theirs)
    if in_rows:
        are_ranks = along and (is_poll or (len(columns) > 2 and bool(labels or not down)))
        is_sure = are_ranks or (on_a_scale and bool(is_poll or table.people))
    else:
        is_sure = bool(labels) and (on_a_scale or (down and table.size > 2))
    is_stated = options.rankers or options.person or options.layout
    is_likely = is_stated or (labels or is_poll if table.is_headed else along or down)
    evidence = BY_CONTENT if is_sure and table.is_headed else LIKELY if is_likely else REMOTE
    return in_rows, evidence, notice


def _say_the_same(one: Columns, other: Columns) -> bool:
    """Whether they part the rows alike, as ids and names do unless there are namesakes."""
    return len({*_rows(one)}) == len({*_rows(other)}) == len({*_rows([*one, *other])})


def _long_item(table: Profile, who: Sequence[object], free: Columns, is_told: bool) -> list[Column]:
    """The column that tells a person's rows apart, or two such as a day and a shift."""
    free = [c for c in free if c not in table.people or c.key in usual.ANY_NAME]
    apart = {c: len({*zip(who, c.keys, strict=True)}) for c in free}
    fitting = [column for column in free if is_told or 5 * apart[column] > 4 * len(who)]
    fitting.sort(key=lambda column: (not column.words & usual.ITEM, not column.is_text))
    names = [c for c in fitting if c.words & {"name", "title"} and _say_the_same([c], fitting[:1])]
    best, texts = (names or fitting)[:1], [column for column in free if column.is_text]
    parts = [column for column in free if column.words & _SLOT] if best else texts
    is_whole = 1 < len(parts) < 4 and len({*zip(who, _rows(parts), strict=True)}) == len(who)
    return parts if is_whole and not (best and apart[best[0]] == len(who)) else best


def _long(table: Profile) -> Iterator[Proposal]:
    """`Person, Item, Rank`."""
    options, is_told = table.options, bool(table.options.layout == "long" or table.options.rank)
    if options.columns or options.rankers or (table.has_places and not is_told):
        return
    rank, whole_name = table.named(options.rank), table.person(table.columns[-1:])
    again = [c for c in table.columns if len(c.names) < len(c.filled) and not c.is_time]
    again = [column for column in again if column is not rank]
    headed = [column for column in again if column in table.people or column.is_email]
    headed = sorted(headed, key=lambda c: (c.key in usual.ANY_NAME, -len(c.names)))[:1]
    is_same = _say_the_same(headed, whole_name) or {*headed} & {*whole_name}
    headed = whole_name if options.person or is_same else headed
    person = headed if options.person else headed or again[:1] or table.people[:is_told]
    free = [c for c in table.answers if c.filled and c not in (*person, rank)]
    if options.rank is None:
        called = [c for c in free if c.words & (usual.ORDER | usual.RANK | usual.SCORE)]
        called = [c for c in called if c.holds_marks or options.scale or marks.is_graded(c)]
        marked = [c for c in free if c.holds_marks and not (c.words & usual.NAMING or c.currency)]
        marked = marked or [column for column in free[1:2] if marks.is_a_scale([column])]
        rank = called[0] if len(called) == 1 else None
        rank = rank or (marked[-1] if marked and (is_told or len(free) == 2) else None)
    who = _rows(person) or [()] * table.size
    name = options.name if is_told or table.header.find(options.name or "\0") else None
    rest = [column for column in free if column is not rank]
    item = table.several(name.split(",")) if name else _long_item(table, who, rest, is_told)
    if not (item and (person or is_told)):
        return
    lists = defaultdict(list)
    for each, number in zip(who, rank.marks if rank else (), strict=False):
        lists[each].append(number)
    is_shared, said = len({*_rows(item)}) < len(item[0].filled), rank.words if rank else set()
    is_bare = rank and is_shared and len(free) == len(item) + 1
    is_called = said & usual.ORDER and headed and headed[0].key not in usual.ANY_NAME
    evidence = LIKELY if is_bare or (headed and is_shared and (rank or len(free) == 1)) else REMOTE
    # Namesakes and second answers do not make a table long.
    who_else = (c for c in table.columns if c.is_email or [c] == headed)
    if any(4 * len(column.names) > 3 * table.size for column in who_else):
        evidence = min(evidence, LIKELY if is_told or table.size < 9 else REMOTE)
    elif is_called or (headed and (is_bare or (is_shared and said & (usual.ORDER | usual.SCORE)))):
        evidence = BY_HEADINGS
    elif is_bare and 2 < len(lists) <= table.size / 2 and all(map(marks.counts_up, lists.values())):
        evidence = BY_CONTENT
    roles = {"person": table.labels(*person), "name": table.labels(*item)}
    proposal = Proposal(evidence, {"layout": "long", **roles, "rank": table.labels(rank)})
    if rank is None:
        notice = f"each person's rows go from best to worst; {option('rank')} names their ranks"
        yield proposal.adding({"best": "low"}, "" if options.rank else notice)
    else:
        meanings = marks.meanings(table, [rank], [*lists.values()], rank.heading)
        yield from starmap(proposal.adding, meanings)


def _with_items(
    table: Profile, proposal: Proposal, name: Column | None, money: Column | None, notice: str = ""
) -> Proposal:
    copies, options = "", table.options
    if (column := table.quantity) and not (options.quantity or column in table.stated_extras):
        copies = f"each row is one item, whatever its {quoted(column.heading)}; "
        copies += f"{option('quantity', column.heading)} makes that many copies"
    roles = {"name": table.labels(name), "values": table.labels(money)}
    return proposal.adding(roles, notice, copies)


def _values(table: Profile, more: Columns, less: Columns) -> tuple[Column | None, str]:
    """Beside criteria or ranks, the column that plainly holds what items are worth."""
    if table.options.values or table.options.literal_names:
        return table.named(table.options.values), ""
    worth = [column for column in table.money if column.words & usual.WORTH]
    money = [c for c in table.money if c.currency or (c in (*worth, *more) and not c.is_like_ranks)]
    money = [column for column in money if column not in less]
    for likely in (money, [c for c in money if c in more], [c for c in money if c in worth]):
        if len(likely) == 1:
            return likely[0], ""
    names = listing(column.heading for column in money)
    return None, f"no values are read; choose among {names} with {option('values')}" * bool(money)


def _by_items(
    table: Profile, evidence: int, money: Column | None, notice: str = "", criteria: Columns = ()
) -> Proposal:
    options, taken, naming = table.options, [*criteria, money, *table.stated_extras], ""
    # Rules and old results call the rows of a table of criteria by number.
    keeps = options.has_criteria and not (options.grades or options.quantity or options.values)
    guessed = table.item_names(criteria if keeps else taken)
    name = table.named(options.name) if options.name else guessed
    is_poor = not options.name and (name is None or 2 * len(name.names) <= len(name.filled))
    if is_poor and (numbers := table.item_numbers(taken)):
        name, other = name if keeps else numbers, option("name", numbers.heading if keeps else None)
        now = quoted(name.shown) if name else "their number"
        naming = f"the rows are named by {now}; {other} names them by another column"
    proposal = Proposal(evidence, {"layout": "items"}, (naming,))
    return _with_items(table, proposal, name, money, notice)


def of_items(table: Profile) -> Iterator[Proposal]:
    """A row for each item: with criteria, with ranks, with money, or with no order."""
    options, is_things = table.options, table.source.is_list_of_things
    money, rank = table.named(options.values), table.named(options.rank)
    if criteria := stated_criteria(table.header):
        more = [table.columns[at] for at in criteria if criteria[at]]
        less = [table.columns[at] for at in criteria if not criteria[at]]
        yield _by_items(table, BY_HEADINGS, *_values(table, more, less), more + less)
    elif rank:
        meanings = marks.meanings(table, [rank], [rank.marks], rank.heading)
        yield from starmap(_by_items(table, BY_MONEY, money, "", [rank]).adding, meanings)
    elif money:
        yield _by_items(table, BY_MONEY, money)
    else:
        yield from (found := list(_inventories(table)))
        name, is_named = table.item_names(()), options.name and not options.best
        is_told = options.layout or is_things or options.quantity or is_named
        is_list = name and name.key in usual.ITEM | {"name"} and not table.columns[1:]
        if (is_told or name) and not (found and found[0].evidence == BY_MONEY):
            notice = f"no column gives an order, so each item stands alone; {_CRITERIA}"
            evidence = BY_MONEY if is_told or is_list or _is_bare_stock(table) else REMOTE
            yield _by_items(table, evidence, None, "" if is_things else notice)


def _is_bare_stock(table: Profile) -> bool:
    """Whether the table counts things, and has nothing that could put them in order."""
    name = table.item_names(())
    is_open = any(c.is_measure or c.is_money or c.words & usual.ORDER for c in table.columns)
    is_named = name and name.words & {*usual.THING, "name"} and name.is_distinct
    return bool(is_named and table.quantity and not is_open)


def _inventories(table: Profile) -> Iterator[Proposal]:
    options, is_things = table.options, table.source.is_list_of_things
    money = [column for column in table.money if column.words & usual.WORTH] or table.money
    each = [column for column in money if "total" not in column.words]
    if money[1:] and len(each) == 1 and table.quantity:
        money = each if options.quantity else [column for column in money if column not in each]
    rest = [c for c in table.columns if c.filled and c not in (*table.money, *table.stated_extras)]
    measures = listing((column.shown for column in rest if column.is_measure), 5)
    is_told = options.layout or is_things or options.name or options.quantity
    doubt = f"each of {listing(column.shown for column in money)} holds money" * bool(money[1:])
    for column in money if rest and not (options.values and (is_things or options.layout)) else ():
        label, is_worth = table.labels(column), column.words & usual.WORTH
        larger = f"a larger amount is read as better; give {option('minimize', label)} if less is"
        unused = f"{measures} does not count for the order; {_CRITERIA}" * bool(measures)
        is_clear = is_told or is_worth or table.quantity or not measures
        found = _by_items(table, BY_MONEY if is_clear else POSSIBLE, column)
        found = found if is_things else found.adding({}, larger * (not is_worth), unused)
        if options.values:
            ranked = {"values": NO_COLUMN, "rank": label, "best": options.best or "high"}
            found = found.adding(ranked)
        is_open = column.is_like_ranks and not (column.currency or options.best or is_things)
        yield from _values_or_ranks(table, column) if is_open else [found._replace(doubt=doubt)]
    numbers = [column for column in rest if all(map(is_number, column.names))]
    names = [column for column in rest if column not in numbers]
    if money or not names or not numbers or (options.values and options.layout):
        return
    is_lone = len(rest) == 2 and table.size > 1 and names[0].names.isdisjoint(numbers[0].names)
    is_lone &= 4 * sum(map(is_number, names[0].filled)) < len(names[0].filled)
    is_lone &= table.is_headed or len(names[0].names) == len(names[0].filled)
    is_open = options.header is None and not (is_told or _is_bare_stock(table))
    if is_lone and is_things and not table.is_headed:
        yield _by_items(table, BY_MONEY, numbers[0], "the numbers are read as values")
    elif is_lone and not is_things and (options.best or is_open):
        yield from _values_or_ranks(table, numbers[0])
    elif not table.is_headed:
        numbers.sort(key=lambda column: "." not in "".join(column.filled[:9]))
        yield from [_by_items(table, POSSIBLE, column) for column in numbers if column.at][:3]


def _values_or_ranks(table: Profile, column: Column) -> Iterator[Proposal]:
    label, stated = table.labels(column), table.options.best
    doubt = (
        f"{quoted(column.shown)} may hold values or ranks; give {option('maximize', label)} if "
        f"more is better, or {option('minimize', label)} if 1 is the best"
    )
    ranked = _by_items(table, BY_MONEY, None, "", [column])._replace(doubt=doubt)
    for best in [stated] if stated else ["high", "low"]:
        yield ranked.adding({"rank": label, "best": best})
    yield from () if stated else [_by_items(table, BY_MONEY, column)]


def of_pairs(table: Profile) -> Iterator[Proposal]:
    """Two columns under no header that we know, of which the first is the better."""
    options, header, doubt = table.options, table.header, ""
    filled = [c for c in table.columns if c.heading or c.filled or len(table.columns) == 2]
    filled = [column for column in filled if column is not table.named(options.person)]
    if len(filled) != 2 and not (options.layout == "pairs" and filled[2:]):
        return
    top, rows = [column.heading for column in filled[:2]], list(filter(any, _rows(filled)))
    cells = [cell for column in filled for cell in column.filled[:200]]
    are_numbered = table.size > 2 and all(top) and all(map(str.isdecimal, cells))
    is_headed = any(top) and bool(options.header or options.header_row or are_numbered)
    if options.header is None and not (options.layout or options.literal_names):
        is_new = sum(cell[:4] == fold(top[0])[:4] for cell in {*cells}) < 2
        if usual.head_a_table(top) and is_new and not {*map(fold, top)} & {*cells}:
            is_headed, doubt = True, f"{listing(top)} looks like a header, but names no better and "
            doubt += f"worse column; for a criterion give {option('maximize', top[1])}"
        elif len(cells) <= 4 * sum(bool(re.search(" -?[<>] ", cell)) for cell in cells) > 0:
            doubt = f"these look like typed comparisons, for which give {option('format', 'text')}"
        elif len(rows) > max(9, 2 * len(set(rows))):
            doubt = "most rows are repeated, so they may be people's lists"
        elif filled[1].mostly(lambda cell: re.search(r"[;|]\S", cell)):
            doubt = "the second column may hold people's lists"
        for pattern, what in ((usual.AMOUNT, "amounts of money"), (usual.TIMESTAMP, "timestamps")):
            count = sum(bool(re.fullmatch(pattern, cell)) for cell in cells)
            if len(cells) <= 4 * count < 3 * len(cells):
                doubt = f"as pairs, {what} would be items"
    start = header if is_headed or not any(top) else as_data(header)
    notice = (
        "no better and worse columns are named, so the first column is read as better than the "
        f"second, and the first row as {'a header' if is_headed else 'data'}; give "
        f"{option('header', not is_headed)} if it is not, {option('format', 'rankings')} for two "
        f"people's lists, or {option('format', 'list')} if each line is one item"
    )
    better, worse = (start.label(column.at) for column in filled[:2])
    layout = {"layout": "pairs", **start.stated(), "better": better, "worse": worse}
    layout["person"], notices = options.person or NO_COLUMN, (notice,) * (options.header is None)
    yield Proposal(POSSIBLE if doubt else FALLBACK, layout, notices, doubt)
