"""The people box."""

from collections.abc import Hashable, Sequence
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import Notice
from fairposet.page.controls import describe_notices
from fairposet.page.form import TYPED, Form, blaming
from fairposet.question.asking import people_of
from fairposet.question.matching import Matcher
from fairposet.question.parts import Preferences
from fairposet.question.people import doubtful_names, name_agents, parse_agents
from fairposet.reading.people_file import read_people

_SUGGESTED = 1000


def chosen_people(form: Form, preferences: Preferences) -> tuple[Hashable, ...] | None:
    """None leaves it to those who ranked, each by their own ranking."""
    with blaming("agents"):
        if not (typed := form.text("agents")):
            if preferences.own:
                return None
            raise InputError("Name the people, as in Ann, Bo, Cy, or say how many they are.")
        people = people_of(preferences, parse_agents(typed))
        # What the page shows of a list and of its person must bear one name.
        spelling = Matcher(list(preferences.own)).paired(people)
        return tuple(spelling.get(person, person) for person in people)


def say_back(form: Form) -> dict[str, Any]:
    """Who the box names, and who is more likely meant. For a file, also the text for the box."""
    with blaming("agents"):
        upload, text, notices = form.upload("agents"), form.text("agents"), list[Notice]()
        if upload and upload.filename != TYPED:
            names, notices = read_people(upload.file)
            text = typed_people(names)
        agents = parse_agents(text)
        people = name_agents(agents)
        meant = doubtful_names(text)
    return {
        "text": text,
        "count": len(people),
        "is_named": isinstance(agents, list),
        "names": people[:_SUGGESTED],
        "meant": meant and {"names": meant, "text": typed_people(meant)},
        "notices": describe_notices(notices),
    }


def typed_people(people: Sequence[Hashable]) -> str:
    """The shortest text for the box that gives these people back."""
    names = list(map(str, people))
    spellings = [str(len(names)), ", ".join(names), "\n".join(names)]
    for text in spellings:
        try:
            if name_agents(parse_agents(text)) == tuple(names) and not doubtful_names(text):
                return text
        except InputError:
            continue
    # Under a heading and in quotes, no name is taken for a heading, a list mark or a count.
    return "\n".join(["Name", *('"' + name.replace('"', '""') + '"' for name in names)])
