"""Who takes part: a count, or names."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from numbers import Integral

from fairposet.errors import InputError, quoted
from fairposet.model.limits import MAX_AGENTS, require_within


def parse_agents(text: str) -> int | list[str]:
    """A count such as `3`, or names such as `Ann, Bo, Cy`."""
    if re.fullmatch(r"\s*[+-]?[0-9]{1,100}\s*", text):
        return int(text)
    if re.fullmatch(r"\s*[+-]?[0-9]*\.[.0-9]+\s*", text):
        raise InputError(f"--agents is {quoted(text)}; give a whole number, or names with commas")
    names = [unicodedata.normalize("NFC", name.strip()) for name in text.split(",")]
    return names if names[-1] else names[:-1]


def name_agents(agents: int | Iterable[Hashable] | None) -> tuple[Hashable, ...]:
    if isinstance(agents, Integral) and not isinstance(agents, bool):
        require_within(int(agents), MAX_AGENTS, "agents")
        people: tuple[Hashable, ...] = tuple(map(str, range(1, int(agents) + 1)))
    elif isinstance(agents, Iterable) and not isinstance(agents, str | bytes):
        people = tuple(agents)
        require_within(len(people), MAX_AGENTS, "agents")
        seen: set[str] = set()
        for person in people:
            if not isinstance(person, Hashable) or not str(person).strip():
                raise InputError(f"{quoted(person)} cannot name an agent; give each a name")
            if str(person) in seen:
                raise InputError(f"the agent {quoted(person)} is named twice; rename one of them")
            seen.add(str(person))
        if len(set(people)) < len(people):
            raise InputError("two agents have equal names; rename one of them")
    else:
        raise InputError("say who the agents are: a count such as 3, or a list of names")
    if not people:
        raise InputError("there must be at least one agent; give a count such as 3, or names")
    return people
