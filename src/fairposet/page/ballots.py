"""The ballot for the question on the page."""

from fairposet.page.form import Form, blaming
from fairposet.page.options import note_text
from fairposet.page.reading import read_preferences
from fairposet.question.people import name_agents, parse_agents
from fairposet.report.ballot import ballot_html


def ballot_page(form: Form) -> bytes:
    preferences = read_preferences(form)
    with blaming("agents"):
        agents = parse_agents(typed) if (typed := form.text("agents")) else None
        people = name_agents(agents) if isinstance(agents, list) else ()
    page = ballot_html(preferences, people, form.text("title"), note_text(form))
    return page.encode(errors="replace")
