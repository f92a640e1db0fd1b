"""`fairposet inspect`: show what was read, its shape, and which methods apply."""

import argparse
import json
from collections.abc import Iterator, Mapping
from typing import Any

from fairposet.cli.console import Exit
from fairposet.cli.reading import add_reading_arguments, load_any
from fairposet.common.notices import as_flag, printable, quoted
from fairposet.common.words import item_list, shown
from fairposet.question.people import parse_agents
from fairposet.reading.rankings.consensus import list_text
from fairposet.reading.reader import lists_in, stated_flags
from fairposet.report.prose import aligned
from fairposet.solver.inspection import inspect

_ITEMS_SHOWN = 6
_MEASURES = {
    "pair_count": "Pairs",
    "source_count": "Sources",
    "level_count": "Levels",
    "component_count": "Components",
    "width": "Width",
    "module_count": "Modules",
    "independent_module_count": "Independent-set modules",
}
_FOR_AGENTS = {"agent_count": "People", "kernel_size": "Kernel size", "lower_bound": "Lower bound"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files = "the preferences, a file for each person's ranking, or - for standard input"
    parser.add_argument("file", metavar="FILE", nargs="+", help=files)
    people = "a count or names; adds the kernel size and the bound"
    parser.add_argument("--agents", metavar="K", help=people)
    parser.add_argument("--json", action="store_true", help="print one object, with every item")
    add_reading_arguments(parser)


def run(arguments: argparse.Namespace) -> Exit:
    agents = None if arguments.agents is None else parse_agents(arguments.agents)
    parts, _ = load_any(arguments.file, arguments)
    facts, summary = inspect(parts, agents), parts.origin.summary
    lists = lists_in(parts, None if arguments.json else 1)
    facts["stated"] = stated_flags(parts).worded(as_flag)
    facts["lists"] = {str(who): [[*map(str, tier)] for tier in lists[who]] for who in lists}
    print(json.dumps(facts, indent=2) if arguments.json else "\n".join(_lines(facts, summary)))
    return Exit.OK


def _lines(facts: Mapping[str, Any], summary: str) -> Iterator[str]:
    lists = (f"{who}: {list_text(tiers, _ITEMS_SHOWN)}" for who, tiers in facts["lists"].items())
    known = {key: label for key, label in _FOR_AGENTS.items() if facts.get(key) is not None}
    rows = [
        ("Read", _describe_input(facts["input"] or {})),
        ("As", printable(summary.partition(" as ")[2].rstrip("."))),
        *[("Stated", facts["stated"])] * bool(facts["stated"]),
        *(("List", printable(text)) for text in lists),
        ("Items", f"{facts['item_count']:,} ({item_list(facts['items'], _ITEMS_SHOWN)})"),
        *(
            (label, _figure(facts[key]))
            for key, label in (_MEASURES | known).items()
            if key in facts
        ),
        ("Methods", ", ".join(facts["methods"])),
    ]
    yield from aligned(rows, figures=())
    if "agents" in facts:
        header = ["Person", "Items", *_MEASURES.values()]
        table = [
            [shown(agent["name"]), *(_figure(agent[key]) for key in ("item_count", *_MEASURES))]
            for agent in facts["agents"]
        ]
        yield ""
        yield from aligned([header, *table], figures=range(1, len(header)))
    elif facts["agent_count"] is None:
        yield "\nAdd --agents for the kernel size, the bound and the methods for that many people."


def _describe_input(record: Mapping[str, Any]) -> str:
    """The options that were given and those that were detected, as one list."""
    settings: dict[str, Any] = {}
    for key, value in record.items():
        if key not in ("stated", "layouts"):
            settings.update(value if isinstance(value, Mapping) else {key: value})
    return ", ".join(
        f"{printable(key)} {quoted(value) if isinstance(value, str) else printable(value)}"
        for key, value in settings.items()
    )


def _figure(count: int | None) -> str:
    return "not computed" if count is None else f"{count:,}"
