"""From rules in ids to what the solvers need to know of them."""

from collections.abc import Iterable

from fairposet.rules.constraints import Constraints, Draft
from fairposet.rules.rule import Rule, Shortcut


def compile_rules(rules: Iterable[Rule], person_count: int, item_count: int) -> Constraints:
    draft = Draft(person_count, item_count)
    for rule in rules:
        rule.compile(draft)
    return Constraints(draft)


def shortcuts_kept(rules: Iterable[Rule], item_count: int) -> Shortcut:
    kept = Shortcut.ALL
    for shortcuts in {rule.keeps(item_count) for rule in rules}:
        kept &= shortcuts
    return kept
