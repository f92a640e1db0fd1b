"""What one file or pasted text holds, in its own spellings."""

import base64
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, NamedTuple, cast

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, listing
from fairposet.page import limits
from fairposet.page.controls import TYPED, describe, describe_notices
from fairposet.page.draft import Draft, names_of, typed_amount
from fairposet.page.finding import Finder
from fairposet.page.graphs import compares, listed_in
from fairposet.page.replies import Replies
from fairposet.page.rounds import pairs_of
from fairposet.page.sheets import Offered, Sheet, options_of
from fairposet.question.matching import fold
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Parts, Preferences, SourceFile, just_things
from fairposet.question.people import doubtful_names, name_agents, names_on_lines, parse_agents
from fairposet.reading.detection import detect_format
from fairposet.reading.foreign import refuse_foreign
from fairposet.reading.options import checked_options
from fairposet.reading.reader import read_files
from fairposet.reading.source import Source, open_source
from fairposet.reading.spelling import tidy
from fairposet.reading.tables.per_item import read_amounts
from fairposet.reading.things import things_and_rest
from fairposet.report.sample import sample_lines
from fairposet.stored.saved_question import earlier_division

_HEAD_COUNT = re.compile(r"(\d{1,9}) [^\W\d]+s?")
_OF_PEOPLE = re.compile(r"\b(?:people|names|heirs|staff|students|family|team|members)\b")
_BALLOT_FILE = re.compile(r"ranking-(.+?)(?: ?\(\d+\))?")
_LOOSE_TEXT = ("", ".txt", ".eml")
# Cells, comparisons, a graph's syntax, or a numbered ranking.
_SET_OUT = re.compile(r"[\t<>{≻]|^\s*1[.)] |better than|worse than|^[^\d\n]+=[^\d\n]+$", re.M)
_ENDS_IN_AMOUNT = re.compile(r"^\s*(\w.*?)\s*[,:=]\s+(-?[$€£]?\d[\d.,]*(?: ?[$€£])?)\s*$")
# Nobody's reply is longer.
_LONGEST_REPLIES = 1_000_000
_NAMED = 4


class Answer(NamedTuple):
    """One person's preferences. A reply came by itself, and so may bear the wrong name."""

    person: str
    given: list[list[str]] | PreferenceGraph
    is_reply: bool = False


@dataclass
class Found:
    # The things that it states, and those that it only mentions.
    things: list[str] = field(default_factory=list)
    mentioned: list[str] = field(default_factory=list)
    # What a single line with commas may stand for.
    several_things: list[str] = field(default_factory=list)
    # For a column of the table of things, the text of each thing's cell.
    cells: dict[str, dict[str, str]] = field(default_factory=dict)
    order: PreferenceGraph | None = None
    is_ordered_by_value: bool = False
    answers: list[Answer] = field(default_factory=list)
    has_numbers: bool = False
    forbidden: list[tuple[str, str]] = field(default_factory=list)
    # Each line of names, and the several people that it may stand for.
    people: list[tuple[str, list[str]]] = field(default_factory=list)
    earlier: list[tuple[str, list[str]]] | None = None
    reading: Mapping[str, Any] | None = None
    notices: list[Notice] = field(default_factory=list)
    sample: list[str] = field(default_factory=list)


def file_of(source: Offered) -> SourceFile:
    if "text" in source:
        return SourceFile(TYPED, source["text"].encode(errors="replace"))
    return SourceFile(source["name"], base64.b64decode(source["base64"]))


class Intake:
    """One source beside the draft that it is to join. It has what was `found`, or an `error`."""

    def __init__(self, source: Offered, draft: Draft, numbered: Mapping[str, str]) -> None:
        self.source, self._file, self._numbered = source, file_of(source), numbered
        self._people = Finder(list(names_of(draft["people"]).values()))
        self._things = Finder(list(names_of(draft["things"]).values()))
        box: str = source.get("box", "")
        self._holds: str = source.get("holds") or {"replies": "lists", "things": ""}.get(box, box)
        self._options = options_of(source)
        self.sheet: Sheet | None = None
        self.found, self.error = Found(), cast(InputError | None, None)
        self._wants_sender = False
        try:
            self.found = self._read()
        except InputError as error:
            self.error = error

    def described(self) -> dict[str, Any]:
        return {
            "sheet": self.sheet and self.sheet.described(self.source),
            "error": self.error and describe(self.error),
            "notes": describe_notices(self.found.notices),
            "sample": self.found.sample,
            "wants_sender": self._wants_sender,
        }

    def _read(self) -> Found:
        opened = open_source(
            self._file, checked_options({"encoding": self._options.get("encoding")})
        )
        refuse_foreign(opened)
        if self._holds in ("weights", "earlier"):
            return self._about_known_things()
        if self._holds == "people":
            return _people_in(opened)
        stated = self._options.get("format") or ("csv" if "layout" in self._options else None)
        is_loose = not opened.is_workbook and opened.extension in _LOOSE_TEXT
        is_loose &= self._holds in ("", "lists")
        if is_loose and not stated and (replies := self._replies(opened)) is not None:
            return replies
        if not self._holds and "box" not in self.source and self._is_of_people(opened):
            return _people_in(opened)
        return self._preferences(opened)

    def _about_known_things(self) -> Found:
        known = just_things(self._things.labels)
        if self._holds == "earlier":
            division = earlier_division(self._file, known.preferences)
            return Found(earlier=pairs_of(division), notices=[*getattr(division, "notices", ())])
        weights = read_amounts(self._file, known, "weight", **self._options)
        cells = {str(thing): typed_amount(weight) for thing, weight in weights.items()}
        return Found(list(cells), cells={"weight": cells}, notices=list(weights.notices))

    def _is_of_people(self, opened: Source) -> bool:
        if opened.is_workbook or re.search(r"[\t,;>:]", opened.text):
            return False
        names, has_heading = names_on_lines(opened.text)
        known = sum(bool(self._people.candidates(name)) for name in names[:100])
        is_named_so = _OF_PEOPLE.search(fold(PurePath(self._file.name).stem).replace("_", " "))
        return bool(has_heading or is_named_so or 2 * known > len(names[:100]))

    def _replies(self, opened: Source) -> Found | None:
        """None unless the text is people's lists, as the page's ballot or a message has them."""
        text, is_told = opened.text, self._holds == "lists"
        is_table = "\t" in text.strip() and detect_format(opened) != "text"
        if len(text) > _LONGEST_REPLIES or is_table or text.lstrip().startswith("{"):
            return None
        replies = Replies(text, self._people, self._things, self._numbered)
        stem = "" if self._file.name == TYPED else PurePath(self._file.name).stem
        ballot = _BALLOT_FILE.fullmatch(stem)
        senders = [one.sender for one in replies.messages] + [stem]
        is_known = any(self._people.candidates(sender) for sender in senders)
        if not (is_told or ballot or is_known or (replies.is_mail and "box" not in self.source)):
            return None
        if any(sum(">" in line for line in one.lines) > 1 for one in replies.messages):
            # Several comparisons of one person are no broken line, and make a graph.
            with suppress(InputError):
                if (parts := read_files([self._file])).preferences.common is None:
                    return self._found_in(parts)
        found = Found()
        if replies.set_aside:
            lines = listing(replies.set_aside, _NAMED)
            found.notices.append(Notice(f"Left out, as no part of a list: {lines}"))
        named_by_file = ballot[1].replace("-", " ") if ballot else stem
        for message in replies.messages:
            is_asked = len(replies.messages) == 1 or not message.sender
            self._wants_sender |= is_asked
            told = self.source.get("sender", "").strip() if is_asked else ""
            if not (sender := told or message.sender or named_by_file):
                raise InputError(
                    "A list has no name. Say whose it is, or start it as in Ann: piano"
                )
            found.answers.append(Answer(sender, replies.tiers_in(message), is_reply=True))
        found.has_numbers = replies.has_numbers
        if not found.answers:
            raise InputError("There is no list here. One looks like this: Ann: piano, sofa, lamp")
        return found

    def _preferences(self, opened: Source) -> Found:
        options, file = dict(self._options), self._file
        if not options and self._is_plain_list(opened):
            return self._plain_list(opened)
        self.sheet = Sheet.of(file, options)
        if self.sheet and not options and (options := self.sheet.with_places()):
            self.sheet = Sheet.of(file, options)
        for scale in self.sheet.scales(self.source) if self.sheet else ():
            if scale["grades"]:
                options["grades"] = {**options.get("grades", {}), scale["column"]: scale["grades"]}
            elif not scale["is_sure"]:
                raise InputError("Put the words above in order, and confirm that it is right.")
        parts = read_files([file], **options, own=self._holds == "lists" or None)
        reading = parts.origin.input or {}
        self.sheet = Sheet.of(file, options | reading["stated"]) if "stated" in reading else None
        if parts.preferences.common is None:
            # Only so are lines such as `Ann: a > b` lists, which leave the rest out.
            with suppress(InputError):
                parts = read_files([file], **options, own=True)
        return self._found_in(parts)

    def _plain_list(self, opened: Source) -> Found:
        lines = [line for line in opened.text.splitlines() if line.strip()]
        if not lines[1:] and _ENDS_IN_AMOUNT.fullmatch(opened.text):
            return self._priced(lines)
        found = self._found_in(things_and_rest(self._file, {})[0])
        found.notices = _without(found.notices, "exact_names")
        # The reader wants most lines to have an amount, but a person types those that they know.
        if not found.cells["value"] and (priced := list(filter(_ENDS_IN_AMOUNT.fullmatch, lines))):
            table = self._priced(priced)
            whole = dict(zip(map(tidy, priced), table.things, strict=False))
            table.things = [whole.get(thing, thing) for thing in found.things]
            return table
        if not (lines[1:] or found.cells["value"]) and (several := found.things[0].split(", "))[1:]:
            found.several_things, found.notices = several, []
        return found

    def _priced(self, lines: list[str]) -> Found:
        rows = "\n".join(_ENDS_IN_AMOUNT.sub(r"\1\t\2", line) for line in lines)
        file = SourceFile(TYPED, f"Item\tValue\n{rows}".encode())
        return self._found_in(
            read_files([file], format="tsv", layout="items", name="A", values="B")
        )

    def _is_plain_list(self, opened: Source) -> bool:
        """Whether each line is one thing, whatever commas it has."""
        if opened.is_workbook or self._holds in ("lists", "order"):
            return False
        if opened.extension not in _LOOSE_TEXT:
            return opened.extension in (".csv", ".tsv") and not re.search(r"[\t,;]", opened.text)
        if _SET_OUT.search(opened.text):
            return False
        try:
            parts = read_files([self._file])
        except InputError:
            return self._holds == "things" or opened.text.partition("\n")[0].count(",") < 2
        has_headings = (parts.origin.input or {}).get("stated", {}).get("header_row")
        return not (parts.preferences.own or has_headings)

    def _found_in(self, parts: Parts) -> Found:
        preferences, reading = parts.preferences, parts.origin.input
        things = list(map(str, preferences.things))
        limits.require_few_things(len(things))
        values = {str(k): typed_amount(v, parts.values.currency) for k, v in parts.values.items()}
        places = {str(thing): str(count) for thing, count in parts.places.items()}
        found = Found(cells={"value": values, "places": places}, notices=[*parts.origin.notices])
        found.forbidden = [(str(who), str(x)) for who, its in parts.forbidden.items() for x in its]
        if preferences.own and self._holds not in ("things", "order"):
            found.mentioned, found.reading = things, reading
            for person, graph in preferences.own.items():
                tiers = listed_in(graph)
                given = graph if tiers is None else [list(map(str, tier)) for tier in tiers]
                found.answers.append(Answer(str(person), given))
            found.sample = sample_lines(preferences)
            found.notices = _without(found.notices, "unranked")
            return found
        found.things = things
        stated = {**(reading or {}), **(reading or {}).get("stated", {})}
        is_priced = bool(values) and not any(map(stated.get, ("maximize", "minimize", "better")))
        found.is_ordered_by_value = is_priced
        if not is_priced and self._holds != "things" and compares(preferences.common):
            found.order, found.reading = preferences.common, reading
            found.sample = sample_lines(Preferences(found.order))
        found.notices = _without(found.notices, "maximize", "minimize")
        if is_priced:
            found.notices = _without(found.notices, "missing")
        return found


def _without(notices: list[Notice], *names: str) -> list[Notice]:
    """Notices that offer just these options say what the page's tables show anyway."""
    return [one for one in notices if {way.name for way in one.ways_out} != set(names)]


def _people_in(opened: Source) -> Found:
    if opened.is_workbook:
        raise opened.error("this is a workbook; copy its column of names, and paste that")
    text = opened.text.strip()
    count = _HEAD_COUNT.fullmatch(text)
    if isinstance(parsed := parse_agents(count[1] if count else text), int):
        return Found(people=[(str(name), []) for name in name_agents(parsed)])
    lines = text.splitlines()
    if lines[1:] and "\t" in text:
        raise opened.error("these are several columns; paste just the names, or say what it holds")
    # A line is a heading if it ends with a colon, or stands above a gap or a list with marks.
    is_headed = len(lines) > 2 and bool(re.fullmatch(r"\s*|\s*(?:[-*•]|1[.)])\s.*", lines[1]))
    is_headed = is_headed and not re.match(r"\s*(?:[-*•]|\d+[.)])\s", text) and all(lines[2:])
    headings = [
        line
        for at, line in enumerate(lines)
        if line.rstrip().endswith(":") or (is_headed and not at)
    ]
    rest = (re.sub(r"^[^:,\"]{1,40}:\s+", "", line) for line in lines if line not in headings)
    names, has_heading = names_on_lines("\n".join(rest))
    found = Found(people=[(name, _several(name)) for name in names])
    if has_heading or headings:
        left_out = listing(headings or lines[:1])
        found.notices.append(Notice(f"Left out, as a heading and no person: {left_out}"))
    if not names:
        raise opened.error("there are no names; type them with commas, or one on each line")
    return found


def _several(line: str) -> list[str]:
    if not re.search(r"[,;&]|\band\b", line):
        return []
    names = doubtful_names(line) or parse_agents(line)
    return list(filter(None, names)) if isinstance(names, list) and names[1:] else []
