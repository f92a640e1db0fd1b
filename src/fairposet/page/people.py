"""The people box."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from fairposet.common.errors import InputError
from fairposet.page.controls import describe_notices
from fairposet.page.form import TYPED, Form, blaming
from fairposet.question.orders.graph import Preferences
from fairposet.question.orders.reading import reading_of
from fairposet.question.people import doubtful_names, name_agents, parse_agents
from fairposet.reading.matching import NameMatcher
from fairposet.reading.people_file import read_people

_SUGGESTED = 1000


def rankers(preferences: Preferences) -> list[Hashable]:
    """The people whose own preferences were read."""
    own = preferences if isinstance(preferences, Mapping) else reading_of(preferences).rankings
    return list(own or ())


def chosen_people(form: Form, preferences: Preferences) -> tuple[Hashable, ...] | None:
    """None leaves it to those who ranked, each by their own ranking."""
    typed, own = form.text("agents"), rankers(preferences)
    with blaming("agents"):
        if not typed and not own:
            raise InputError("Name the people, as in Ann, Bo, Cy, or say how many they are.")
        agents = parse_agents(typed) if typed else None
        known = NameMatcher(own, "person")
        if isinstance(preferences, Mapping):
            if isinstance(agents, list):
                return name_agents(_with_preferences(name, known) for name in agents)
            if agents not in (None, len(own)):
                raise InputError(
                    f"The preferences are those of {len(own)} people. Leave this empty, or "
                    "name those who take part."
                )
            return tuple(own)
        if isinstance(agents, list):
            return name_agents((known.candidates(name) or [name])[0] for name in agents)
        return None if agents is None else name_agents(agents)


def _with_preferences(name: str, known: NameMatcher) -> Hashable:
    try:
        return known.match(name, "In the preferences")
    except InputError as error:
        raise InputError(f"{error}. Add their list, or mend the name here.") from None


def say_back(form: Form) -> dict[str, Any]:
    """Who the box names, and who is more likely meant. For a file, also the text for the box."""
    with blaming("agents"):
        upload, text, notices = form.upload("agents"), form.text("agents"), list[str]()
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
