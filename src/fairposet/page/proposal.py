"""Scoring a division that someone proposes, beside a result."""

from collections.abc import Hashable
from typing import Any

from fairposet.adjusting import scored
from fairposet.common.errors import InputError
from fairposet.common.words import person_name
from fairposet.page.board import has_board, owners_of
from fairposet.page.controls import describe_notices
from fairposet.page.form import Form, blaming
from fairposet.page.solved import Solved
from fairposet.reading.matching import NameMatcher
from fairposet.reading.tables.per_item import read_division
from fairposet.report.comparison import compare
from fairposet.report.page import comparison_html


def score_proposal(form: Form, solved: Solved) -> dict[str, Any]:
    """The comparison as HTML, and the proposal as the board would hold it."""
    result = solved.result
    with blaming("proposal"):
        upload = form.upload("proposal")
        if upload is None:
            raise InputError("Type an item and its person on each line, or upload such a table.")
        # The report shows the agent 2 as Person 2, so people will type either.
        agents = {person_name(agent): agent for agent in result.allocation}
        agents |= {str(agent): agent for agent in result.allocation}
        names = NameMatcher(agents, "person")
        proposal: dict[Hashable, list[Hashable]] = {}
        division = read_division(upload.file, solved.preferences)
        for typed, items in division.items():
            agent = agents[str(names.match(str(typed), "In the proposal"))]
            proposal.setdefault(agent, []).extend(items)
        comparison = compare(result, solved.preferences, scored(result, proposal)[0])
    return {
        "comparison": comparison_html(comparison),
        "notices": describe_notices(division.notices),
        "owners": owners_of(solved.original, proposal) if has_board(solved.original) else None,
    }
