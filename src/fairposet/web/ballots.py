"""The ballot for the question on the page."""

from fairposet.model.people import name_agents, parse_agents
from fairposet.report.ballot import ballot_html
from fairposet.web.form import Form, blaming
from fairposet.web.options import note_text
from fairposet.web.reading import read_preferences


def ballot_page(form: Form) -> bytes:
    preferences = read_preferences(form)
    with blaming("agents"):
        agents = parse_agents(typed) if (typed := form.text("agents")) else None
        people = name_agents(agents) if isinstance(agents, list) else ()
    page = ballot_html(preferences, people, form.text("title"), note_text(form))
    return page.encode(errors="replace")
