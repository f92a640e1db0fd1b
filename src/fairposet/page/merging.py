"""An import: what files and texts would make of the draft, and what is open to doubt."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, cast

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice, quoted
from fairposet.common.words import counted, item_list, item_name, joined, people
from fairposet.page import limits
from fairposet.page.controls import JUDGED
from fairposet.page.draft import Draft, Row, add_row, answer_of, ballot_numbers, names_of
from fairposet.page.finding import Finder
from fairposet.page.graphs import joined_order, packed, unpacked
from fairposet.page.reopening import reopened
from fairposet.page.sources import Found, Intake, file_of
from fairposet.question.matching import Matcher
from fairposet.question.orders.editing import without_items
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.stored.saved_question import is_question

_NAMED, _NAMED_IN_SHORT = 8, 3
# With more unknown names than this, the file is plainly about other things.
_MOST_DOUBTED = 500
_USUAL_NUMBERS = Notice(
    "Numbers are read as on a ballot of the things as they are now. If any came or went since "
    "theirs was made, check the names above."
)
_NEW, _IGNORE = "new", "ignore"


class _Table:
    """The things or the people of a draft, while names are added to them."""

    def __init__(self, draft: Draft, key: str) -> None:
        self.key, self._draft = key, draft
        self.rows: dict[str, Row] = {row["name"]: row for row in draft[key]}
        self.added: list[str] = []
        # What each spelling was taken for. None is to be ignored.
        self.meant: dict[str, Row | None] = {}

    def add(self, name: str) -> Row:
        if name not in self.rows:
            self.rows[name] = add_row(self._draft, self.key, name=name)
            self.added.append(name)
        return self.rows[name]


class Merge:
    """A copy of a draft that takes in one source after another. `answers` settle its `doubts`."""

    def __init__(self, draft: Draft, answers: Mapping[str, str]) -> None:
        copies = {key: [dict(row) for row in draft[key]] for key in ("things", "people", "rules")}
        self.draft: Draft = draft | copies
        self._answers = answers
        self._things, self._people = _Table(self.draft, "things"), _Table(self.draft, "people")
        self._are_things_stated = bool(draft["things"])
        self._are_people_stated = bool(draft["people"])
        self._had_lists = any(answer_of(person) is not None for person in draft["people"])
        self.doubts: dict[str, dict[str, Any]] = {}
        self.earlier: object = None
        # The names that each kind of change concerns, and whether anything is lost by one.
        self._changed: dict[str, list[str]] = {}
        self.replaces = False

    def _note(self, change: str, *names: str, replaces: bool = False) -> None:
        self._changed.setdefault(change, []).extend(names)
        self.replaces |= replaces

    def changes(self, most: int) -> list[str]:
        """A sentence for each kind of change, with the first few names that it concerns."""
        added = {
            f"Adds {counted(len(self._things.added), 'thing')}:": self._things.added,
            f"Adds {people(len(self._people.added))}:": self._people.added,
        }
        every = {change: names for change, names in added.items() if names} | self._changed
        return [
            f"{change} {item_list(list(dict.fromkeys(names)), most)}".strip()
            for change, names in every.items()
        ]

    def _doubt(
        self, key: str, text: str, choices: dict[str, str], answer: str, among: str = ""
    ) -> str:
        answer = self._answers.get(key) or answer
        doubt = {"key": key, "text": text, "among": among, "answer": answer}
        self.doubts[key] = doubt | {"choices": list(choices.items())}
        return answer

    def _row_for(self, table: _Table, name: str, answer: str) -> Row | None:
        if answer.startswith("="):
            return table.rows.get(answer[1:])
        return table.add(name) if answer == _NEW else None

    def _resolve(
        self, table: _Table, names: Iterable[str], otherwise: str | None, trusts_offers: bool = True
    ) -> None:
        """Give each name its row. Of one that resembles none, `otherwise` is proposed.

        With None for that, it is new and nobody is asked.
        """
        names = [name for name in dict.fromkeys(names) if name not in table.meant]
        paired = Matcher(list(table.rows)).paired(names)
        table.meant |= {name: table.rows[str(known)] for name, known in paired.items()}  # type: ignore[misc]
        unknown = [name for name in names if name not in paired]
        is_list = otherwise != _NEW and otherwise is not None
        taken = set() if is_list else set(paired.values())
        finder = Finder([known for known in table.rows if known not in taken])
        noun = "thing" if table is self._things else "person"
        for name in unknown:
            offers = finder.offers(name) if len(unknown) <= _MOST_DOUBTED else []
            offers = [known for known in offers if known not in taken]
            if len(spelt := finder.candidates(name)) == 1:
                answer = f"={spelt[0]}"
            elif not offers and (otherwise is None or len(unknown) > _MOST_DOUBTED):
                answer = _NEW
            else:
                choices = {f"={known}": f"The same as {known}" for known in offers}
                likely = f"={offers[0]}" if len(offers) == 1 else "" if offers else otherwise
                answer = self._doubt(
                    f"{table.key} {name}",
                    f"{quoted(name)} is not among the {table.key}",
                    choices | {_NEW: f"A new {noun}", _IGNORE: "Ignore it"},
                    likely or "" if trusts_offers else _NEW,
                    table.key,
                )
            table.meant[name] = self._row_for(table, name, answer)
            # Lists may spell one thing in many ways, but two rows of a table are two things.
            taken |= {answer[1:]} if answer.startswith("=") and not is_list else set()

    def _offer_to_remove(self, table: _Table, names: Iterable[str]) -> None:
        """What names most of a table may be meant as all of it."""
        named = {row["name"] for name in names if (row := table.meant[name])}
        rest = [name for name in table.rows if name not in named and name not in table.added]
        if rest and len(named - set(table.added)) >= max(2, len(rest)):
            text = f"This does not name {item_list(rest, _NAMED)}"
            choices = {"keep": "Keep them in the question", "remove": "Remove them"}
            if self._doubt(f"rest of {table.key} {rest[0]}", text, choices, "keep") == "remove":
                gone = {table.rows.pop(name)["id"] for name in rest}
                self.draft[table.key] = [r for r in self.draft[table.key] if r["id"] not in gone]
                self._note("Removes, with any rules about them:", *rest, replaces=True)

    def take(self, found: Found, box: str, number: int) -> None:
        """`box` is where the text was typed, if it was, and `number` tells the sources apart."""
        self._take_people(found.people, bool(box))
        if several := found.several_things:
            likely = "several" if several[2:] else "one"
            found.things = self._split(found.things[0], several, ("thing", "things"), likely)
        is_asked = self._are_things_stated and not box
        says_more = found.order is not None or any(found.cells.values())
        self._resolve(self._things, found.things, _NEW if is_asked else None, says_more or not box)
        if found.things and box != "order" and not (box and found.order):
            self._offer_to_remove(self._things, found.things)
        self._are_things_stated |= bool(found.things)
        if found.order is not None or box == "order":
            self._take_order(found.order, joins=box == "things")
        if found.answers:
            self._take_answers(found, number)
        self._take_cells(found)
        if found.earlier is not None:
            self.earlier = found.earlier
            self._note("The next division stays close to this earlier one")
        if found.reading and not box:
            self.draft["reading"] = found.reading

    def _split(
        self, line: str, several: list[str], nouns: tuple[str, str], likely: str
    ) -> list[str]:
        choices = {
            "several": f"{counted(len(several), *nouns)}: {joined(several)}",
            "one": counted(1, *nouns),
        }
        answer = self._doubt(f"line {line}", f"How many is {quoted(line)}?", choices, likely)
        return several if answer == "several" else [line]

    def _take_people(self, lines: list[tuple[str, list[str]]], is_typed: bool) -> None:
        names = []
        # A column such as `Lee, Ann` over `Shah, Raj` has a person on each line.
        are_surnames = len(lines) > 1 and all(len(several) == 2 for _, several in lines)
        for line, several in lines:
            is_plain = len(lines) == 1 and several == re.split(r"\s*,\s*", line)
            if several and not is_plain:
                likely = "" if are_surnames else "several"
                several = self._split(line, several, ("person", "people"), likely)
            names += several or [line]
        if twice := [name for name, times in Counter(names).items() if times > 1]:
            raise InputError(f"{quoted(twice[0])} is named twice; tell the two apart, or keep one")
        self._resolve(self._people, names, None, trusts_offers=not is_typed)
        self._offer_to_remove(self._people, names)
        self._are_people_stated |= bool(names)

    def _take_cells(self, found: Found) -> None:
        for field, cells in found.cells.items():
            for name, text in cells.items():
                if (row := self._things.meant.get(name)) and (old := row.get(field)) != text:
                    row[field] = text
                    verb = "Replaces" if old else "Sets"
                    self._note(f"{verb} the {field} of", row["name"], replaces=bool(old))
        is_unjudged = self.draft["judged"] == "order" and not self.draft["order"]
        if found.is_ordered_by_value and is_unjudged:
            self._judge("value")

    def _judge(self, way: str) -> None:
        if self.draft["judged"] != way:
            self.draft["judged"] = way
            self._note(f"People are judged by “{JUDGED.choices[way]}”")

    def _packed(self, graph: PreferenceGraph) -> dict[str, Any] | None:
        rows = {item: self._things.meant[str(item)] for item in graph.items}
        ids = {item: row["id"] for item, row in rows.items() if row}
        if len(set(ids.values())) < len(ids):
            raise InputError("Two names that are compared cannot be the same thing; choose again.")
        graph = graph if len(ids) == len(rows) else without_items(graph, rows.keys() - ids.keys())
        return packed(graph, ids) if ids else None

    def _take_order(self, graph: PreferenceGraph | None, joins: bool) -> None:
        old, new = self.draft["order"], None if graph is None else self._packed(graph)
        if old and new and joins:
            names = names_of(self.draft["things"])
            both = joined_order(unpacked(old, names), unpacked(new, names))
            new = packed(both, {name: one for one, name in names.items()})
        if new != old:
            is_replaced = bool(old) and not joins
            self._note(
                f"{'Replaces the' if is_replaced else 'Adds'} comparisons", replaces=is_replaced
            )
        self.draft["order"] = new
        if new and not any(answer_of(person) is not None for person in self.draft["people"]):
            self._judge("order")
        elif new and self.draft["judged"] != "order":
            self._note("They count only if people are judged by the comparisons", replaces=True)

    def _take_answers(self, found: Found, number: int) -> None:
        named = [answer.person for answer in found.answers]
        self._resolve(self._people, named, _NEW if self._are_people_stated else None)
        mentions = [
            str(name)
            for _, given, _ in found.answers
            for name in (chain(*given) if isinstance(given, list) else given.items)
        ]
        otherwise = "" if self._are_things_stated else None
        self._resolve(self._things, [*mentions, *found.mentioned], otherwise)
        for at, (name, given, is_reply) in enumerate(found.answers):
            if not (person := self._people.meant[name]):
                continue
            is_list = isinstance(given, list)
            new = self._tiers(given, is_reply) if isinstance(given, list) else self._packed(given)
            if is_reply and answer_of(person) not in (None, new):
                own = f"={person['name']}"
                choices = {own: "Replace it with this one", _IGNORE: "Keep it, and ignore this one"}
                text = f"{person['name']} has another list already"
                answer = self._doubt(f"list {number} {at}", text, choices, own, "people")
                person = self._row_for(self._people, name, answer)
            if person and (old := answer_of(person)) != new:
                person.update({"list": new if is_list else None, "graph": None if is_list else new})
                verb = "Adds" if old is None else "Replaces"
                self._note(f"{verb} the list of", person["name"], replaces=old is not None)
            if person and is_reply and isinstance(new, list):
                found.sample.append(self._spelt_out(person["name"], new))
        if not found.answers[0].is_reply:
            self._offer_to_remove(self._people, named)
        for who, what in found.forbidden:
            self._forbid(self._people.meant.get(who), self._things.meant.get(what))
        if not self._had_lists:
            self._judge("own")

    def _tiers(self, given: list[list[str]], is_reply: bool) -> list[list[int]]:
        seen: set[int] = set()
        tiers = []
        for names in given:
            rows = filter(None, map(self._things.meant.get, names))
            if tier := [one for one in names_of(rows) if one not in seen]:
                tiers.append(tier)
                seen.update(tier)
        # Ballots of earlier releases end with all that was not chosen, in one tie.
        is_padded = is_reply and len(tiers) > 1 and len(tiers[-1]) > 1
        return tiers[:-1] if is_padded and len(seen) == len(self._things.rows) else tiers

    def _spelt_out(self, person: str, tiers: list[list[int]]) -> str:
        names = names_of(self.draft["things"])
        places = [" = ".join(item_name(names[one]) for one in tier) for tier in tiers[:_NAMED]]
        return f"{person}: {' > '.join(places + ['…'] * (len(tiers) > _NAMED)) or 'nothing'}"

    def _forbid(self, person: Row | None, thing: Row | None) -> None:
        if person and thing:
            rule = {"kind": "forbid", "person": person["id"], "items": [thing["id"]], "count": ""}
            if not any(rule.items() <= other.items() for other in self.draft["rules"]):
                add_row(self.draft, "rules", **rule)
                self._note("Adds rules on what they must not get, for", person["name"])


def preview(request: Mapping[str, Any]) -> dict[str, Any]:
    """The draft as the sources would leave it. It counts only if it `is_ready` and is applied."""
    sources, draft = request["sources"], request["question"]
    if len(sources) > limits.FILES:
        raise limits.too_many_files()
    files = list(map(file_of, sources))
    if sum(len(cast(bytes, file.content)) for file in files) > limits.UPLOAD_BYTES:
        raise limits.too_many_bytes()
    if saved := [file for file in files if is_question(cast(bytes, file.content), file.name)]:
        if files[1:]:
            raise InputError(f"{quoted(saved[0].name)} is a whole question. Open it by itself.")
        if sources[0].get("holds") != "earlier":
            return reopened(saved[0])
    merge, readings = Merge(draft, request["answers"]), dict[int, Intake]()

    def read(number: int) -> Intake:
        numbers = ballot_numbers(merge.draft, request.get("numbers", {}))
        names = names_of(merge.draft["things"])
        numbered = {str(numbers[one]): names[one] for one in numbers}
        return Intake(sources[number], merge.draft, numbered)

    # Lists are read once the things and people that they name are there.
    firsts = {number: read(number) for number in range(len(sources))}
    is_late = {n: bool(one.found.answers or one.error) for n, one in firsts.items()}
    for number in sorted(firsts, key=is_late.__getitem__):
        is_stale = is_late[number] and not all(is_late.values())
        reading = readings[number] = read(number) if is_stale else firsts[number]
        if reading.found.has_numbers and not request.get("numbers"):
            reading.found.notices.append(_USUAL_NUMBERS)
        try:
            merge.take(reading.found, reading.source.get("box", ""), number)
        except InputError as error:
            reading.error = error
    limits.require_few_things(len(merge.draft["things"]))
    doubts, changes, every = list(merge.doubts.values()), merge.changes(_NAMED), readings.values()
    is_ready = not any(one.error for one in every) and all(doubt["answer"] for doubt in doubts)
    is_remarked = any(one.sheet or one.found.notices or one.found.answers for one in every)
    return {
        "question": merge.draft,
        "earlier": merge.earlier,
        "sources": [readings[number].described() for number in firsts],
        "doubts": doubts,
        "changes": changes,
        "summary": ". ".join(map(_in_the_past, merge.changes(_NAMED_IN_SHORT)))
        or "Nothing was new",
        "is_ready": is_ready,
        "is_plain": is_ready and not (doubts or merge.replaces or is_remarked),
    }


def _in_the_past(change: str) -> str:
    verb, space, rest = change.partition(" ")
    past = {"Adds": "Added", "Replaces": "Replaced", "Removes,": "Removed,", "Sets": "Set"}
    return past.get(verb, verb) + space + rest
