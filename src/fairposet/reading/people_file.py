"""A list of people, one to a line."""

from fairposet.common.notices import Notice
from fairposet.question.people import doubtful_names, names_on_lines, parse_agents
from fairposet.reading.source import Readable, open_source


def read_people(origin: Readable) -> tuple[list[str], list[Notice]]:
    """The names, and what there is to say about how they were read."""
    source = open_source(origin)
    if source.is_workbook:
        raise source.error("this is a workbook; save the column of names as text or CSV")
    names, heading = names_on_lines(source.text)
    if heading:
        source.notice("the first line was taken for a heading, and is not a person")
    if not names:
        raise source.error("there are no names; write one on each line")
    if len(names) == 1 and isinstance(listed := parse_agents(names[0]), list):
        names = listed
    if meant := doubtful_names(source.text):
        source.notice(
            f"this names {len(names):,}. If you meant {len(meant):,} people, give each a line"
        )
    return names, source.notices
