"""What the page says of the preferences before anything is solved."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

from fairposet.errors import InputError, printable
from fairposet.formats import table_columns
from fairposet.model.graph import AgentGraphs, PreferenceGraph
from fairposet.text.words import counted, item_list, people
from fairposet.web.controls import describe, in_page_words
from fairposet.web.form import Form
from fairposet.web.options import preferences_upload, read_preferences, reading_options

_NAMED_ITEMS = 8
_SUGGESTED_NAMES = 1000
_WHICH_COLUMNS = (
    "This is a table. Say below in which columns more is better, and in which less is. If each "
    "column is one person’s ranking, choose that format under “Reading options”."
)


def preview(form: Form) -> dict[str, Any]:
    """A table's columns come with an error too, since choosing among them may settle it."""
    columns: list[str] = []
    with suppress(InputError):
        columns = table_columns(*preferences_upload(form), **reading_options(form))
    try:
        return {"columns": columns, **_understood(read_preferences(form))}
    except InputError as error:
        refusal = describe(error)
    has_criteria = any(role not in ("", "name") for _, role in form.rows("column", "role"))
    wants_columns = any(remedy["field"] == "columns" for remedy in refusal["remedies"])
    if len(columns) > 1 and wants_columns and not has_criteria:
        return {"columns": columns, "question": _WHICH_COLUMNS}
    return {"columns": columns, "error": refusal}


def _understood(preferences: PreferenceGraph | AgentGraphs) -> dict[str, Any]:
    agents = list(preferences) if isinstance(preferences, Mapping) else []
    graphs = preferences.values() if isinstance(preferences, Mapping) else [preferences]
    items = list(dict.fromkeys(chain.from_iterable(graph.items for graph in graphs)))
    whose = f", with the own preferences of {people(len(agents))}" if agents else ""
    return {
        "summary": f"Read {counted(len(items), 'item')}{whose}: {item_list(items, _NAMED_ITEMS)}.",
        "notices": [in_page_words(sentence)[0] for sentence in preferences.notices],
        "items": _suggestions(items),
        "agents": _suggestions(agents),
    }


def _suggestions(names: list[Hashable]) -> list[str]:
    return [printable(name) for name in names[:_SUGGESTED_NAMES]]
