"""The one way from the page into Python: JSON text in, JSON text out, and nothing kept between.

It knows no HTTP and starts no thread of its own, so it runs behind a server or inside a browser.
"""

import json
import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from threading import Event
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.words import money
from fairposet.native import waiting
from fairposet.page import limits, rounds
from fairposet.page.controls import describe
from fairposet.page.draft import (
    amounts_in,
    asked_in,
    ballot_numbers,
    entitlements,
    names_of,
    parameters_of,
)
from fairposet.page.graphs import typed_order, unpacked
from fairposet.page.merging import preview
from fairposet.page.rounds import Request
from fairposet.question.parts import Preferences
from fairposet.question.people import proportions
from fairposet.report.ballot import ballot_html
from fairposet.report.sample import sample_lines

_log = logging.getLogger("fairposet")
_MOST_GRAPHS = 100


def _review(request: Request) -> dict[str, Any]:
    """What the tables say beside their cells, and the first `fault` that stops a division."""
    draft = request["question"]
    names, said = names_of(draft["things"]), dict[str, Any]()
    with suppress(InputError):
        if values := amounts_in(draft, "things", "value"):
            total = money(sum(values.values()), values.currency)
            said["total"] = f"{len(values):,} of {len(names):,} have a value: {total} in all."
    with suppress(InputError):
        persons = names_of(draft["people"])
        parts = proportions(entitlements(draft), list(persons.values())) or [1] * len(persons)
        whole = sum(parts)
        said["shares"] = {k: f"{100 * v / whole:.3g}%" for k, v in zip(persons, parts, strict=True)}
    with suppress(InputError):
        graphs = [person for person in draft["people"] if person.get("graph")][:_MOST_GRAPHS]
        said["graphs"] = {one["id"]: "; ".join(_sample(one["graph"], names)) for one in graphs}
        said["order"] = _sample(draft["order"], names) if draft["order"] else []
    try:
        parameters_of(draft)
        asked_in(draft)
    except InputError as error:
        said["fault"] = describe(error)
    return said


def _sample(stored: Mapping[str, Any], names: Mapping[int, str]) -> list[str]:
    graph = unpacked(stored, names)
    return sample_lines(Preferences(graph)) if graph else []


def _comparisons(request: Request) -> dict[str, Any]:
    draft = request["question"]
    return {"text": typed_order(unpacked(draft["order"], names_of(draft["things"])))}


def _ballot(request: Request) -> dict[str, Any]:
    draft = request["question"]
    names, numbers = names_of(draft["things"]), ballot_numbers(draft, request["numbers"])
    if len(names) < 2:
        raise InputError("Add the things first: a ballot needs two or more.")
    persons = [name for name in names_of(draft["people"]).values() if not name.isdecimal()]
    by_name = {names[one]: number for one, number in numbers.items()}
    page = ballot_html(names.values(), persons, **request["heading"], numbers=by_name)
    return rounds.download(page.encode(errors="replace")) | {"numbers": numbers}


_CALLS: dict[str, Callable[[Request], dict[str, Any]]] = {
    "review": _review,
    "import": preview,
    "comparisons": _comparisons,
    "ballot": _ballot,
    "show": rounds.show,
    "propose": rounds.propose,
    "save": rounds.save,
    "save undivided": rounds.save_undivided,
}


def call(
    name: str,
    payload: str,
    progress: Callable[[str], object] | None = None,
    stop: Event | None = None,
) -> str:
    """The answer to one of `_CALLS`, or to `divide`. A refusal is an answer that has an `error`.

    Once `stop` is set, `divide` answers with the best so far, and any other call gives up.
    """

    def tell(text: str, **timing: object) -> None:
        if progress:
            progress(json.dumps({"text": text, **timing}))

    stop = stop or Event()
    try:
        if name == "divide":
            return json.dumps(rounds.divide(json.loads(payload), tell, stop))
        with waiting.abandoned_on(stop):
            return json.dumps(_CALLS[name](json.loads(payload)))
    except InputError as error:
        return refusal(error)
    except waiting.StoppedError:
        return refusal(InputError("Stopped before anything was divided."))
    except MemoryError:
        return refusal(limits.too_large("only what fits its memory"))
    except Exception as error:
        # The page would otherwise wait for ever.
        _log.exception("the page's call %r failed", name)
        return refusal(InputError(f"A fault in fairposet: {error!r}; please report it"))


def refusal(error: InputError) -> str:
    return json.dumps({"error": describe(error)})
