"""The ballot for a draft, whose numbers keep their meaning as things come and go."""

import base64
from collections.abc import Mapping
from itertools import count
from typing import Any

from fairposet.common.errors import InputError
from fairposet.page.draft import Draft, names_of
from fairposet.report.ballot import ballot_html, numbering


def ballot_numbers(draft: Draft, sent: Mapping[str, int]) -> dict[int, int]:
    """Each thing's number by its id. Those on a ballot that was `sent` keep theirs."""
    names = names_of(draft["things"])
    usual = numbering(names.values())
    if not usual:
        return {}
    fresh = count(max(sent.values(), default=0) + 1)
    in_order = sorted(names, key=lambda one: usual[names[one]])
    return {one: sent.get(str(one)) or next(fresh) for one in in_order}


def ballot(request: Mapping[str, Any]) -> dict[str, Any]:
    draft = request["question"]
    names, numbers = names_of(draft["things"]), ballot_numbers(draft, request["numbers"])
    if len(names) < 2:
        raise InputError("Add the things first: a ballot needs two or more.")
    persons = [name for name in names_of(draft["people"]).values() if not name.isdecimal()]
    by_name = {names[one]: number for one, number in numbers.items()}
    page = ballot_html(names.values(), persons, **request["heading"], numbers=by_name)
    return {"file": base64.b64encode(page.encode(errors="replace")).decode(), "numbers": numbers}
