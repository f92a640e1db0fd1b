"""The short table that `fairposet solve` prints. Its cost does not grow with the items."""

from collections.abc import Hashable, Sequence

from rich.cells import cell_len

from fairposet.model.record import Record
from fairposet.report.verdict import answer, definition, rule_sentences, verdict, worst_off
from fairposet.rules.table import Rules
from fairposet.text.columns import GUTTER, aligned, clipped, filled, line_width
from fairposet.text.words import item_name, number, people, shown

_MOST_ROWS = 40
_ROWS_WHEN_SHORTENED = 20
_LINES_FOR_ALL_BUNDLES = 24
_LINES_PER_BUNDLE = 4
_NARROWEST_BUNDLE = 24
_MOST_RULES = 30
_UNALLOCATED = "Unallocated: "


def summary(record: Record, width: int | None = None) -> str:
    """Who gets what and why it is fairest. `width` defaults to that of the terminal."""
    if record.value is None:
        blocks = [_clash(record.conflict or Rules()), [verdict(record), answer(record)]]
    else:
        blocks = [
            _division(record, line_width(width)),
            [definition(record), verdict(record), answer(record)],
        ]
    return "\n\n".join("\n".join(filter(None, block)) for block in blocks if block)


def _division(record: Record, width: int) -> list[str]:
    everyone = len(record.allocation)
    listed = worst_off(record, everyone if everyone <= _MOST_ROWS else _ROWS_WHEN_SHORTENED)
    rows = [["Person", "Dissatisfaction", "Gets"]]
    starts = [
        [clipped(shown(agent), width // 3), number(record.dissatisfaction[agent])]
        for agent in listed
    ]
    used = cell_len(aligned([rows[0][:2], *starts], {1})[0] + GUTTER)
    room = max(_NARROWEST_BUNDLE, width - used)
    most_lines = min(_LINES_PER_BUNDLE, max(1, _LINES_FOR_ALL_BUNDLES // len(listed)))
    for agent, start in zip(listed, starts, strict=True):
        first, *others = _bundle_lines(record.allocation[agent], room, most_lines)
        rows += [[*start, first], *(["", "", line] for line in others)]
    lines = aligned(rows, {1})
    if len(listed) < everyone:
        rest = sorted(record.dissatisfaction.values())[: everyone - len(listed)]
        span = " to ".join(map(number, sorted({rest[0], rest[-1]})))
        lines.append(f"and {people(len(rest))} more, with a dissatisfaction of {span}")
    if record.unallocated:
        first, *others = _bundle_lines(record.unallocated, width - len(_UNALLOCATED), 2)
        lines += [_UNALLOCATED + first, *(" " * len(_UNALLOCATED) + line for line in others)]
    return lines


def _bundle_lines(items: Sequence[Hashable], width: int, most_lines: int) -> list[str]:
    if not items:
        return ["(nothing)"]
    # No name takes fewer than three cells with its comma and space.
    names = [clipped(item_name(item), width - 1) for item in items[: width * most_lines // 3]]
    lines = filled((name + "," for name in names), width)[:most_lines]
    left_out = len(items) - sum(map(len, lines))
    last = lines[-1]
    while (
        left_out and len(last) > 1 and cell_len(f"{' '.join(last)} and {left_out:,} more") > width
    ):
        last.pop()
        left_out += 1
    ending = f" and {left_out:,} more" if left_out else ""
    last[-1] = clipped(last[-1].removesuffix(","), width - len(ending)) + ending
    return [" ".join(line) for line in lines]


def _clash(rules: Rules) -> list[str]:
    flags = rules.as_flags()
    if not flags:
        return []
    sentences = rule_sentences(rules, _MOST_RULES)
    rows = [["", text, shown(flag)] for text, flag in zip(sentences, flags, strict=False)]
    rest = [f"{GUTTER}and {len(flags) - len(rows):,} more"] if len(flags) > len(rows) else []
    title = "This rule cannot be met:" if len(flags) == 1 else "These rules clash:"
    return [title, *aligned(rows, ()), *rest]
