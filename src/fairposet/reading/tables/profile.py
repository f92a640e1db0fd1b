"""What each column of a table holds, going by its heading and its first cells."""

import re
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, lru_cache
from itertools import chain, islice, pairwise

from fairposet.common.notices import option
from fairposet.question.matching import fold
from fairposet.reading import vocabulary as usual
from fairposet.reading.errors import ReadError
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.spelling import trim
from fairposet.reading.tables.numbers import currency_in, is_measure, is_number, number_in
from fairposet.reading.tables.table import Header

_MOST_CELLS, _MOST_ROWS, _FEWEST_ROWS = 40_000, 5000, 30
_MOST_GRADES = 20
_CURRENCY_IN_HEADING = re.compile(
    rf"(?:\b[A-Z]{{1,2}})?[{usual.SIGNS}]|(?i:\b(?:{usual.CODES}|euros?|dollars)\b)"
)
_HALVES = r"(?!.* and ).*(?:first|vor|prenom).*", r"(?!.* and ).*(?:last|family|sur|nach).*"
_CODE = re.compile(r"[a-z]{1,5}[-_]?\d+")
_IN_BRACKETS = re.compile(r"([^\[]*+)\[(.+)\]", re.DOTALL)


def currency_of_heading(heading: str) -> str:
    """The currency that a heading names, as `${}` or `{} EUR`."""
    if not (found := _CURRENCY_IN_HEADING.search(heading)):
        return ""
    return f"{found[0]}{{}}" if found[0][-1] in usual.SIGNS else f"{{}} {found[0]}"


@lru_cache(1 << 13)
def _mark_in(key: str) -> float | None:
    number = number_in(key)
    return usual.ordinal_in(key) if number is None else number


class Column:
    def __init__(self, profile: "Profile", at: int, heading: str, cells: Sequence[str]) -> None:
        self.at, self.heading, self.cells, self._profile = at, heading, cells, profile
        self.key, self.words = usual.heading_key(self.heading), usual.words_of(self.heading)
        # Each cell folded, and empty if it gives no answer.
        self.keys = list(map(profile.keys.__getitem__, cells))
        self.filled = list(filter(None, self.keys))
        self.names, self._top = set(self.filled), self.filled[: profile.depth]
        self.marks = list(map(_mark_in, self.keys))
        self.is_time = self.is_(usual.TIME) or self.mostly(re.compile(usual.TIMESTAMP).fullmatch)
        self.is_email = self.mostly(re.compile(r"[^@\s]+@[^@\s]+\.\w+").fullmatch)

    def __lt__(self, other: "Column") -> bool:
        return self.at < other.at

    @property
    def shown(self) -> str:
        return self.heading or self._profile.header.letter(self.at)

    def is_(self, *patterns: str) -> bool:
        return any(re.fullmatch(pattern, self.key) for pattern in patterns)

    def mostly(self, holds: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(holds, self._top))) > len(self._top)

    @property
    def is_distinct(self) -> bool:
        """Whether it tells nearly all rows apart. Somebody may have answered twice."""
        return 4 * len(self.names) > 3 * len(self.keys) or len(self.names) == len(self.keys) - 1 > 1

    @cached_property
    def holds_marks(self) -> bool:
        """Whether it has numbers, or places such as `2nd`."""
        strays = [key for key in self._top if _mark_in(key) is None]
        said = [key for key in strays if usual.LAST.fullmatch(key) or usual.DECLINES.fullmatch(key)]
        # One sign among several numbers, such as `*`, stands for no answer.
        has_one_sign = len({*strays}) == 1 and len(strays[0]) == 1 and len(self.names) > 3
        return has_one_sign or 3 * (len(strays) - len(said) + said.count("no")) < len(self._top)

    @cached_property
    def is_text(self) -> bool:
        return bool(self.filled) and not self.holds_marks

    @cached_property
    def currency(self) -> str:
        shown = (currency_in(c) for c in self.cells[: self._profile.depth] if is_number(trim(c)))
        return currency_of_heading(self.heading) or next(filter(None, shown), "")

    @cached_property
    def is_money(self) -> bool:
        is_called_so = bool(self.words & usual.MONEY) and not self.words & usual.NO_MONEY
        # Under such a heading, a column with cells such as `$200-300` is money with faults.
        is_rough = is_called_so and self.mostly(lambda key: re.search(usual.AMOUNT, key[:40]))
        return is_rough or (self.mostly(is_number) and (is_called_so or bool(self.currency)))

    @cached_property
    def is_measure(self) -> bool:
        """Whether it has numbers that could be a criterion, unlike a lot's number or a width."""
        is_detail = self.words & usual.DETAIL or self.is_(usual.QUANTITY)
        return not is_detail and self.mostly(is_measure)

    @property
    def is_like_ranks(self) -> bool:
        """Whether the numbers are whole, start at 1, and go no higher than there are cells."""
        numbers = [int(key) for key in self.filled if key.isdecimal() and len(key) < 10]
        return len(numbers) == len(self.filled) >= max(numbers, default=0) and 1 in numbers

    @property
    def counts_rows(self) -> bool:
        marks = [mark for mark in self.marks if mark is not None]
        return marks[:1] in ([0], [1]) and marks == [marks[0] + n for n in range(len(self.filled))]

    @cached_property
    def question(self) -> str:
        """`Rank these` for the heading `Rank these [piano]` or `Rank these - piano`."""
        if parts := _IN_BRACKETS.fullmatch(self.heading):
            return trim(parts[1]) or "[]"
        marks = r" [-–] |: |\? |[._/]" if self._profile.is_survey else r" [-–] |: |\? |(?<=^Q\d)_"
        question, *rest = re.split(marks, self.heading, maxsplit=1)
        return question if rest and trim(rest[0]) else ""

    def few_words(self) -> list[str]:
        """Its distinct cells as first spelled, if they are few enough to be grades."""
        spellings = dict(zip(self.keys[::-1], map(trim, self.cells[::-1]), strict=True))
        is_few = len(self.names) <= _MOST_GRADES
        return [spellings[key] for key in dict.fromkeys(self.filled)] if is_few else []


class Profile:
    """The columns under a header, as far down as it takes to tell what they are."""

    def __init__(
        self, header: Header, most_rows: int | None = None, part: range | None = None
    ) -> None:
        """The columns outside a `part` are taken as empty."""
        self.header, self.source = header, header.table.source
        self.options, width = self.source.options, len(header.names)
        most_rows = most_rows or min(_MOST_ROWS, max(_FEWEST_ROWS, _MOST_CELLS // width))
        names, *rows = header.names, *(row[:width] for _, row in islice(header.rows(), most_rows))
        if part:
            kept = ([c * (at in part) for at, c in enumerate(row)] for row in (names, *rows))
            names, *rows = filter(any, kept)
        # How many cells of a column say what kind it is.
        self.depth = 100 if width < 50 else 8
        self.size, self.is_cut = len(rows), len(rows) == most_rows
        blank = usual.NO_VALUE.union(map(fold, (*self.options.blank, *self.options.cannot)))
        folded = ((cell, fold(cell)) for cell in set(chain(*rows)))
        self.keys = {cell: "" if key in blank else key for cell, key in folded}
        cells = zip(*rows, strict=True) if rows else [()] * width
        self.columns = [Column(self, at, names[at], column) for at, column in enumerate(cells)]
        self.is_headed = any(header.names)
        self.stated_extras = list(map(self._extra, ("values", "quantity", "places")))
        is_named = any(c.is_(usual.PERSON, usual.PERSON_ID, usual.EMAIL) for c in self.columns)
        for one, other in () if is_named else pairwise(self.columns):
            is_apart = 4 * len(one.names & other.names) < len(other.names)
            if {one.key, other.key} == {"first", "last"} and is_apart:
                one.key, other.key = f"{one.key} name", f"{other.key} name"
        # The columns that are headed as people's names or numbers.
        self.people = [c for c in self.columns if c.filled and c.is_(usual.PERSON, usual.PERSON_ID)]
        signed = (c.is_email and c.is_(usual.EMAIL, usual.PERSON_ID) for c in self.columns)
        self.is_survey = any(column.is_time for column in self.columns) or any(signed)
        self.has_places = sum(usual.place_heading(name) is not None for name in names) > 1

    def _extra(self, name: str) -> Column | None:
        try:
            return self.named(getattr(self.options, name))
        except ReadError as error:
            advice = f"{option(name)} is for an inventory, which {option('items')} can give"
            raise ReadError(f"{error.notice.message}; {advice}", error.line) from None

    def named(self, wanted: str | None) -> Column | None:
        return None if (at := self.header.named(wanted)) is None else self.columns[at]

    def several(self, wanted: Sequence[str]) -> list[Column]:
        return [self.columns[at] for at in self.header.several(wanted)]

    def labels(self, *columns: Column | None) -> str:
        """The columns as an option names them."""
        return ",".join(self.header.label(column.at) for column in columns if column) or NO_COLUMN

    def span(self, columns: Sequence[Column]) -> str:
        return self.header.span([column.at for column in columns])

    def row_labels(self, grid: Collection[Column]) -> list[Column]:
        """The columns beside a grid that could say whose or what each row is."""
        free = [c for c in sorted({*self.answers} - {*grid, *self.money}) if c.is_distinct]
        return [c for c in free if c.is_text or c.words & usual.ITEM or not c.at]

    @cached_property
    def answers(self) -> list[Column]:
        """The columns that are not remarks, totals, a survey tool's own, or the stated person."""
        used = [c for c in self.columns if (c.heading or c.filled) and c not in self._stated_person]
        used = [c for c in used if not (c.is_time or c.is_email or c.key in usual.DERIVED)]
        own = usual.EMAIL, usual.BOOKKEEPING, usual.ROW_ID, usual.REMARK
        return [column for column in used if not column.is_(*own)]

    @cached_property
    def money(self) -> list[Column]:
        return [c for c in self.columns if c.is_money and c not in self.stated_extras[1:]]

    @cached_property
    def quantity(self) -> Column | None:
        """A column of counts, of which some are not 1."""
        counts = (c for c in self.columns if c.is_(usual.QUANTITY) and c.mostly(is_number))
        return next((column for column in counts if column.names != {"1"}), None)

    def item_names(self, taken: Collection[Column | None]) -> Column | None:
        """By its heading, or else the first column of text that tells most rows apart."""
        free = [c for c in self.columns if c not in taken and not c.is_(usual.REMARK)]
        words = {c: sum(not is_measure(name) for name in sorted(c.names)[:100]) for c in free[:50]}
        texts = [column for column in words if 2 * words[column] > min(self.size, 100)]
        headings = ("name", "item", "item name", "title", "label")
        is_misnamed = texts and texts[0].words & usual.NO_NAME and not self.options.has_criteria
        names = usual.THING | usual.ANY_NAME
        candidates = chain(
            (c for heading in headings for c in free if c.key == heading),
            (c for c in texts if "name" in c.words and c.words - {"name"} <= usual.ITEM),
            (c for c in texts if c.words and c.words <= usual.THING - {"description"}),
            (c for c in texts if is_misnamed and c.words & names and not c.words & usual.NO_NAME),
            (c for c in texts if not self.is_headed and not c.mostly(_CODE.fullmatch)),
            texts,
            (c for c in free if c.key.endswith("name")),
            (c for c in free if c.key in ("id", "item id")),
            (c for c in words if words[c] and not (c.at and c.heading)),
        )
        return next(candidates, None)

    def item_numbers(self, taken: Collection[Column | None]) -> Column | None:
        """A column of numbers or codes, such as `Room`, in which no two rows are alike."""
        fewest = max(1, self.size - 3, self.size // 2)
        free = [c for c in self.columns if c.heading and c not in taken]
        free = [c for c in free if c.words & usual.THING or not c.counts_rows]
        free = [c for c in free if len(c.names) == len(c.filled) > fewest]
        free = [c for c in free if not c.words & (usual.MONEY | usual.RANK | usual.SCORE)]
        named = [column for column in free if column.words & usual.NAMING]
        return next(iter(named or [column for column in free if column.at == 0]), None)

    @cached_property
    def _stated_person(self) -> list[Column]:
        """Where the heading `A` is that of an item, the letter is meant."""
        named, lists = self.header.person(), self.header.several(self.options.columns)
        letter = self.header.placed(self.options.person or "") if {*named} & {*lists} else []
        return [self.columns[at] for at in letter or named]

    def person(self, used: Collection[Column]) -> list[Column]:
        """The columns that together say who a row is. Identifiers do as well as names."""
        if self.options.person:
            return self._stated_person
        start = min(column.at for column in used)
        before = [c for c in self.answers if c.at < start and len(c.names) == self.size]
        unnamed = [c for c in self.answers if c.at == 0 < start and c.is_distinct]
        ids = [column for column in self.people if not column.is_(usual.PERSON, usual.ROW_ID)]
        emails = [column for column in self.columns if column.is_email]
        row_ids = [c for c in self.columns if c.is_(usual.ROW_ID) and c.is_distinct]
        called = [c for c in self.people if c not in used and c.is_(usual.PERSON)]
        first, last = ([c for c in called if c.is_(half)] for half in _HALVES)
        if whole := [column for column in called if column not in first + last]:
            # A question that asks for the name comes after the tool's own column, and is fuller.
            name = max(whole, key=lambda c: (len(c.names), c.at if self.is_survey else -c.at))
            is_half = name.is_("name|nom") and not name.mostly(lambda key: " " in key)
            return [*first, name, *last] if is_half and len(first + last) == 1 else [name]
        if len(halves := first[-1:] + last[-1:]) == 1:
            # An identifier is better than a surname alone, or than first names that recur.
            fewest = len(halves[0].names) + bool(first)
            others = ids + emails + ([] if self.is_survey else row_ids)
            return [c for c in others if len(c.names) >= fewest and c not in used][:1] or halves
        texts = [c for c in before if c.is_text and not (self.is_survey and len(c.heading) > 30)]
        rest = [c for c in before + unnamed if c.is_text or not c.key or c.words & usual.IDENTIFIER]
        return halves or [c for c in ids + texts + emails + row_ids + rest if c not in used][:1]
