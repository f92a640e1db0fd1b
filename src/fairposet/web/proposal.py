"""Scoring a division that someone proposes, beside a result."""

from collections.abc import Hashable

from fairposet.errors import InputError
from fairposet.formats import NameMatcher, read_division
from fairposet.report import compare, comparison_html
from fairposet.text.words import person_name
from fairposet.web.form import Form, blaming
from fairposet.web.solves import Solved


def score_proposal(form: Form, solved: Solved) -> str:
    """The comparison, as HTML."""
    with blaming("proposal"):
        upload = form.upload("proposal")
        if upload is None:
            raise InputError("Type an item and its person on each line, or upload such a table.")
        # The report shows the agent 2 as Person 2, so people will type either.
        agents = {person_name(agent): agent for agent in solved.record.allocation}
        agents |= {str(agent): agent for agent in solved.record.allocation}
        names = NameMatcher(agents, "person")
        proposal: dict[Hashable, list[Hashable]] = {}
        for typed, items in read_division(upload.stream(), solved.preferences).items():
            agent = agents[str(names.match(str(typed), "In the proposal"))]
            proposal.setdefault(agent, []).extend(items)
        return comparison_html(compare(solved.record, solved.preferences, proposal))
