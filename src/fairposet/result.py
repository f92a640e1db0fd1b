"""The result that `solve` returns: a record that can show, save and load itself."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any, NamedTuple, Self

from fairposet.common.errors import InputError
from fairposet.common.figures import Figure
from fairposet.common.files import written_whole
from fairposet.question.orders.graph import Preferences
from fairposet.question.record import Record

DEFAULT_TIME_LIMIT = 60


class Asked(NamedTuple):
    """The part of a question that its result does not record."""

    method: str = "auto"
    time_limit: Figure | None = DEFAULT_TIME_LIMIT


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Record):
    """An allocation, its figures, and what is proved about it. docs/python.md lists the fields."""

    _preferences: Preferences | None = field(default=None, compare=False)
    _asked: Asked = field(default_factory=Asked, compare=False)

    @classmethod
    def load(cls, path: str | os.PathLike[str], graph: Preferences | None = None) -> Self:
        """Open a result, or a saved question's. A result needs its `graph` to be explained."""
        from fairposet.reading.saved_input import preferences_in, take_in
        from fairposet.stored import question, result_file

        source = take_in(PurePath(path))
        if not question.is_question(source.content, source.label):
            return cls.from_dict(result_file.parse_json(source.content, source.label), graph)
        stored = question.from_bytes(source.content, source.label)
        return cls(
            **vars(stored.record),
            _preferences=preferences_in(stored) if graph is None else graph,
            _asked=Asked(stored.method, stored.time_limit),
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], graph: Preferences | None = None) -> Self:
        from fairposet.stored import result_file

        return cls(**vars(result_file.from_dict(data)), _preferences=graph)

    def to_dict(self) -> dict[str, Any]:
        from fairposet.stored import result_file

        return result_file.to_dict(self)

    def to_json(self) -> str:
        from fairposet.stored import result_file

        return result_file.to_json(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write any kind of output, by its extension, whole or not at all."""
        from fairposet.report.outputs import output_kind, render
        from fairposet.stored import question

        kind = output_kind(path)
        if kind == "json":
            content = self.to_json().encode()
        elif f".{kind}" == question.EXTENSION:
            content = question.to_bytes(self, self._graph(), *self._asked)
        else:
            content = render(kind, self, self._graph())
        with written_whole(path) as stream:
            stream.write(content)

    def explain(self) -> str:
        """Each person's share, and what is proved, in plain words."""

        from fairposet.report.explanation import explain

        return explain(self, self._graph())

    def rows(self) -> list[dict[str, Any]]:
        """A row for each item, as a data frame's constructor takes them."""

        from fairposet.report.item_rows import rows

        return rows(self, self._preferences)

    def __str__(self) -> str:

        from fairposet.report.terminal import summary

        return summary(self, None, self._preferences)

    def __repr__(self) -> str:
        return f"<Result {self.status}: value {self.value}, lower bound {self.lower_bound}>"

    def _repr_html_(self) -> str:

        from fairposet.report.page import notebook_html

        return notebook_html(self, self._preferences)

    def _graph(self) -> Preferences:
        if self._preferences is None:
            raise InputError("this needs the result's graph; use Result.load(path, graph)")
        return self._preferences
