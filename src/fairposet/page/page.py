"""The page's HTML, filled in with the choices and limits that the server has."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from fairposet.page import limits
from fairposet.page.controls import COLUMN_ROLES, IDS, PLACED, READING, SOLVING
from fairposet.page.form import TOO_LARGE
from fairposet.page.rule_rows import FOR_EVERYONE
from fairposet.question.aims import DEFAULT_WITHIN
from fairposet.question.rules.table import KINDS
from fairposet.solver.parameters import DEFAULT_TIME_LIMIT

_DOWNLOADS = {
    "html": "Report",
    "xlsx": "Workbook",
    "csv": "Table",
    "svg": "Diagram",
    "dot": "Graphviz",
    "json": "Data",
}


def page_html() -> str:
    loader = PackageLoader("fairposet.page")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return environment.get_template("page.html").render(
        reading=READING,
        column_roles=COLUMN_ROLES,
        ids=IDS,
        placed=PLACED,
        solving=SOLVING,
        kinds=KINDS,
        for_everyone=FOR_EVERYONE,
        downloads=_DOWNLOADS,
        limits=limits,
        usual_seconds=DEFAULT_TIME_LIMIT,
        usual_within=DEFAULT_WITHIN,
        too_large=TOO_LARGE,
    )
