"""Items that nobody gets although someone could, the rules that block the rest, and spares."""

import numpy as np

from fairposet.native.arrays import Ints
from fairposet.question.problem import Problem
from fairposet.question.rules.constraints import NOBODY, bundle_sizes
from fairposet.question.rules.feasibility import Placing
from fairposet.question.rules.rule import Division, Rule, Shortcut

# Each kit that is explained takes a pass over the rules.
_EXPLAINED_KITS = 50


def withheld(problem: Problem, owner: Ints) -> Ints:
    """The unallocated items that someone could take, with their kit, and break no rule."""
    rules, holder = problem.constraints, problem.holders(owner)
    is_free = holder == NOBODY
    if not is_free.any() or Shortcut.COMPILED not in problem.shortcuts:
        return np.zeros(0, np.int32)
    placing = Placing(rules, holder)
    has_room = placing.sizes < rules.max_items
    bans = np.bincount(rules.forbid[has_room[rules.forbid[:, 0]], 1], minlength=problem.size)
    is_free &= ~rules.linked & (bans < np.count_nonzero(has_room))
    for kit in placing.free_kits():
        is_free[list(kit)] = placing.takers(kit).any()
    return np.flatnonzero(is_free).astype(np.int32)


def blocking_rules(problem: Problem, owner: Ints) -> list[Rule]:
    """The rules that someone would break by taking an unallocated kit, and those that bind one."""
    rules, holder = problem.constraints, problem.holders(owner).copy()
    sizes = bundle_sizes(holder, rules.person_count)
    is_unheld = (holder == NOBODY) & (rules.leader == np.arange(problem.size))
    for places in problem.stock.places.values():
        is_unheld[places] &= (holder[places] == NOBODY).all()
    conditions, unheld = problem.conditions, np.flatnonzero(is_unheld)
    named = {item for rule in conditions for item in rule.items}
    # One item that no rule names speaks for all such.
    kits = [item for item in named if is_unheld[item]]
    kits = sorted(kits)[:_EXPLAINED_KITS] + np.setdiff1d(unheld, list(named))[:1].tolist()
    blocking: set[Rule] = set()
    for kit in map(rules.kit_of, kits):
        concerned = [rule for rule in conditions if not rule.items or {*kit} & {*rule.items}]
        blocking.update(rule for rule in concerned if rule.key == "together")
        involved = {who for rule in concerned for who in rule.people}
        involved.update(holder[[item for rule in concerned for item in rule.items]].tolist())
        # Of the others, those who hold equally many are alike.
        others = np.setdiff1d(np.arange(rules.person_count), list(involved))
        alike = others[np.unique(sizes[others], return_index=True)[1]].tolist()
        for person in [*involved - {NOBODY}, *alike]:
            holder[list(kit)], sizes[person] = person, sizes[person] + len(kit)
            taken = Division(holder, sizes, str, str)
            blocking.update(rule for rule in concerned if any(rule.violations(taken)))
            holder[list(kit)], sizes[person] = NOBODY, sizes[person] - len(kit)
    return list(dict.fromkeys(problem.named(rule) for rule in conditions if rule in blocking))


def plainly_spare(problem: Problem, owner: Ints) -> Ints:
    """The held items that are below another of their bundle, and that no rule could need."""
    rules, holder = problem.constraints, problem.holders(owner)
    is_spare = np.zeros(problem.size, np.bool_)
    sizes = bundle_sizes(holder, rules.person_count)
    for seat in np.flatnonzero(rules.min_items[problem.person] == 0).tolist():
        if sizes[problem.person[seat]]:
            order, items = problem.view(seat)
            held = np.flatnonzero(owner[items] == seat).astype(np.int32)
            is_spare[owner == seat] = True
            is_spare[items[held]] = order.below(held)[held]
    is_spare[rules.group_arrays[1]] = is_spare[rules.give[:, 1]] = False
    is_spare[problem.stock.debt_ids] = False
    return np.flatnonzero(is_spare).astype(np.int32)
