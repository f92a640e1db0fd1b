"""Rules as the page asks for them: a row with a kind, and the parts that the kind needs."""

from collections.abc import Hashable, Sequence
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.common.words import joined
from fairposet.page.form import Form, as_whole_number, blaming
from fairposet.question.matching import Matcher
from fairposet.question.parts import Preferences
from fairposet.question.rules.rule import Rule
from fairposet.question.rules.shapes import LimitRule
from fairposet.question.rules.table import KINDS, Rules, arguments_of

# These also have a box of their own, whose field is the rule's key.
FOR_EVERYONE = {key: kind for key, kind in KINDS.items() if kind.parts == ("anyone", "count")}
_NEEDED = {
    "person": "a person",
    "item": "an item",
    "items": "two or more items",
    "count": "a number",
}


def rule_arguments(
    form: Form, preferences: Preferences, people: Sequence[Hashable]
) -> dict[str, Any]:
    conditions = [
        kind(count=count)
        for key, kind in FOR_EVERYONE.items()
        if (count := form.whole_number(key)) is not None
    ]
    with blaming("rules"):
        rows = form.rows("rule_kind", "rule_agent", "rule_item", optional=("rule_count",))
        if rows:
            matchers = Matcher(people, "person"), preferences.names
        for number, row in enumerate(rows, 1):
            if "".join(row[1:]).strip():
                conditions.append(_condition(f"Rule {number}", row, *matchers))
                _require_new(f"Rule {number}", conditions)
    return arguments_of(conditions)


def _condition(place: str, row: Sequence[str], persons: Matcher, items: Matcher) -> Rule:
    """Several items come as the lines of one field."""
    key, person, listed, count = row[0], row[1].strip(), row[2], row[3].strip()
    if key not in KINDS:
        raise InputError(f"{place}: there is no kind {quoted(key)}; reload the page")
    kind = KINDS[key]
    typed = listed.split("\n") if "items" in kind.parts else [listed] * ("item" in kind.parts)
    names = [name.strip("\r") for name in typed if name.strip()]
    given = {"person": person, "item": names, "items": names[1:], "count": count}
    needed = [part for part in kind.parts if part in given]
    if not all(given[part] for part in needed):
        both = "both " if len(needed) == 2 else ""
        raise InputError(f"{place} needs {both}{joined([_NEEDED[part] for part in needed])}.")
    has_person = person and {"person", "anyone"} & set(kind.parts)
    return kind(
        (persons.match(person, place),) if has_person else (),
        tuple(items.match(name, place) for name in names),
        as_whole_number(count, f"{place}: ") if "count" in kind.parts else 0,
    )


def _require_new(place: str, conditions: list[Rule]) -> None:
    """Of two numbers for the same thing, one would be dropped in silence."""
    *earlier, last = conditions
    about = (last.key, last.people, last.items)
    for rule in earlier:
        if (rule.key, rule.people, rule.items) == about and rule.count != last.count:
            raise InputError(f"{place}: the number is given as {rule.count} already; keep one.")


def rule_rows(rules: Rules, people: Sequence[Hashable]) -> tuple[dict[str, str], list[Any]]:
    """The boxes for everyone and the rows that ask for `rules` again."""
    conditions = rules.conditions()
    boxes: dict[str, str] = {}
    rows = []
    for rule in conditions:
        whom: Sequence[Hashable] = rule.people or [""]
        if isinstance(rule, LimitRule) and rule.others:
            own = [other for other in conditions if other.key == rule.key and other is not rule]
            if len(own) == len(rule.people):
                boxes[rule.key] = str(rule.count)
                continue
            # A form cannot exempt someone, so the limit goes to each of the others by name.
            whom = [person for person in people if person not in rule.people]
        count = str(rule.count) if "count" in rule.parts else ""
        items = list(map(str, rule.items))
        rows += [
            {"kind": rule.key, "agent": str(one), "items": items, "count": count} for one in whom
        ]
    return boxes, rows
