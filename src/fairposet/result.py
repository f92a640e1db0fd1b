"""The result that `solve` returns: a record that can show, save and load itself.

Each method imports what it needs, so that a run starts quickly.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, Self

from fairposet.common.files import written_whole
from fairposet.question.asking import question_of
from fairposet.question.orders.graph import Graphs
from fairposet.question.parts import parts_of
from fairposet.question.record import Record


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Record):
    """An allocation, its figures, and what is proved about it. docs/python.md lists the fields."""

    @classmethod
    def load(cls, path: str | os.PathLike[str], graph: Graphs | None = None) -> Self:
        """Open a result, or a saved question's. A result needs its `graph` to be explained."""
        from fairposet.reading.source import open_source
        from fairposet.stored.saved_question import record_in

        return cls(**vars(record_in(open_source(PurePath(path)))))._beside(graph)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], graph: Graphs | None = None) -> Self:
        from fairposet.stored import result_file

        return cls(**vars(result_file.from_dict(data)))._beside(graph)

    def _beside(self, graph: Graphs | None) -> Self:
        if graph is None:
            return self
        parts = parts_of(graph)
        parts = parts.by_own() if parts.preferences.own and (self.input or {}).get("own") else parts
        return replace(self, _question=question_of(self, parts.preferences), _origin=parts.origin)

    @property
    def notices(self) -> tuple[str, ...]:
        """What the reader had to assume, and which parts of the question did not fit."""
        return self._origin.notices

    def to_dict(self) -> dict[str, Any]:
        from fairposet.stored import result_file

        return result_file.to_dict(self)

    def to_json(self) -> str:
        from fairposet.stored import result_file

        return result_file.to_json(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write any kind of output, by its extension, whole or not at all."""
        from fairposet.report.outputs import output_kind, render

        content = render(output_kind(path), self)
        with written_whole(path) as stream:
            stream.write(content)

    def explain(self) -> str:
        """Each person's share, and what is proved, in plain words."""
        from fairposet.report.explanation import explain

        return explain(self)

    def rows(self) -> list[dict[str, Any]]:
        """A row for each item, as a data frame's constructor takes them."""
        from fairposet.report.sheets import rows

        return rows(self)

    def __str__(self) -> str:
        from fairposet.report.terminal import summary

        return summary(self)

    def __repr__(self) -> str:
        return f"<Result {self.status}: value {self.value}, lower bound {self.lower_bound}>"

    def _repr_html_(self) -> str:
        from fairposet.report.page import notebook_html

        return notebook_html(self)
