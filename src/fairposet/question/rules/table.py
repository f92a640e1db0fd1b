"""The table of rules. The command line, the page, the stored file and the checker all use it."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.figures import Figure, exact_amounts
from fairposet.common.notices import option, quoted
from fairposet.question.matching import Matcher
from fairposet.question.rules.counts import MaxItems, MinItems, Shares
from fairposet.question.rules.pairs import Forbid, Give
from fairposet.question.rules.rule import Rule
from fairposet.question.rules.sets import Apart, Together

KINDS: dict[str, type[Rule]] = {
    kind.key: kind for kind in (Give, Forbid, MaxItems, MinItems, Together, Apart, Shares)
}
# In a result file, a limit's numbers by person have a key of their own.
_BY_PERSON = {"max_items": "max_items_for", "min_items": "min_items_for"}
_ALWAYS_STORED = ("give", "forbid", "max_items", "min_items", "weights")


@dataclass(frozen=True)
class Rules:
    """The rules and weights of a question. Each field is the argument of `solve` of that name."""

    give: tuple[tuple[Hashable, Hashable], ...] = ()
    forbid: tuple[tuple[Hashable, Hashable], ...] = ()
    max_items: int | Mapping[Hashable, int | None] | None = None
    min_items: int | Mapping[Hashable, int | None] | None = None
    weights: Mapping[Hashable, Figure] = field(default_factory=dict)
    together: tuple[tuple[Hashable, ...], ...] = ()
    apart: tuple[tuple[Hashable, ...], ...] = ()
    shares: Mapping[Hashable, int] = field(default_factory=dict)

    def conditions(self) -> list[Rule]:
        return _conditions({key: held for key, held in vars(self).items() if held or held == 0})

    def as_flags(self) -> list[str]:
        """Each condition, weights aside, as the command line spells it."""
        return [f"{rule.flag()} {rule.typed()}" for rule in self.conditions()]


def make_rules(weights: Any = None, **arguments: Any) -> Rules:
    """Rules from any form that `solve` accepts."""
    return rules_of(_conditions(arguments), exact_amounts(weights, "weight"))


def rules_of(conditions: Iterable[Rule], weights: Mapping[Hashable, Figure] | None = None) -> Rules:
    arguments = arguments_of(listed) if (listed := list(conditions)) else {}
    return Rules(weights=weights or {}, **arguments)


def arguments_of(conditions: Iterable[Rule]) -> dict[str, Any]:
    """The arguments of `solve` that ask for these conditions."""
    by_kind: dict[str, list[Rule]] = {key: [] for key in KINDS}
    for rule in conditions:
        by_kind[rule.key].append(rule)
    return {key: KINDS[key].to_argument(rules) for key, rules in by_kind.items()}


def in_ids(rules: Rules, people: Sequence[Hashable], items: Matcher) -> tuple[Rule, ...]:
    """Each distinct condition once."""
    if not (named := rules.conditions()):
        return ()
    roster = Matcher(people, "person")
    resolved = tuple(dict.fromkeys(one for rule in named for one in rule.resolved(roster, items)))
    # Two spellings of one person could give them two numbers, of which one would be dropped.
    numbers = ((r.key, r.people[0]) for r in resolved if r.people and not (r.items or r.others))
    for (key, who), times in Counter(numbers).items():
        if times > 1:
            raise InputError(f"{option(key)}: {quoted(people[who])} is there twice; keep one")
    return resolved


def rules_to_json(rules: Rules) -> dict[str, Any]:
    stored: dict[str, Any] = {}
    for key in (*KINDS, "weights"):
        if isinstance(held := getattr(rules, key), Mapping) and key in _BY_PERSON:
            named = {str(who): count for who, count in held.items() if who is not None}
            stored |= {key: held.get(None), _BY_PERSON[key]: named}
        elif held or key in _ALWAYS_STORED:
            stored |= fields.written_fields(rules, key)
    return stored


def rules_from_json(stored: Mapping[str, Any]) -> Rules:
    fields.require_known(stored, [*KINDS, *_BY_PERSON.values(), "weights"], "rule")
    arguments = fields.read_fields(stored, Rules, skip=[*_BY_PERSON, "weights"])
    for key, by_person in _BY_PERSON.items():
        named = fields.field(stored, by_person, Mapping[str, int | None], {})
        arguments[key] = named | {None: fields.field(stored, key, int, None)}
    return rules_of(_conditions(arguments), fields.amounts(stored, "weights"))


def clash_from_json(entries: list[Any]) -> Rules:
    keys = [fields.field(entry, "rule", str) for entry in entries]
    fields.require_known(keys, KINDS, "rule")
    return rules_of(KINDS[key].from_entry(entry) for key, entry in zip(keys, entries, strict=True))


def _conditions(arguments: Mapping[str, Any]) -> list[Rule]:
    stated = [key for key in KINDS if key in arguments and arguments[key] is not None]
    return [rule for key in stated for rule in KINDS[key].from_argument(arguments[key])]
