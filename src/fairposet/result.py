"""The result that `solve` returns: a record that can show, save and load itself."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from fairposet.errors import InputError, printable
from fairposet.files import written_whole
from fairposet.model.graph import Preferences
from fairposet.model.record import Record
from fairposet.stored import result_file


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Record):
    """An allocation, its figures, and what is proved about it. docs/python.md lists the fields."""

    _preferences: Preferences | None = field(default=None, compare=False)

    @classmethod
    def load(cls, path: str | os.PathLike[str], graph: Preferences | None = None) -> Self:
        """Open a saved result. Give its `graph` to explain it or to save more than JSON."""
        place = printable(os.fspath(path))
        try:
            content = Path(path).read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {place}: {error.strerror}; check the path") from None
        return cls.from_dict(result_file.parse_json(content, place), graph)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any], graph: Preferences | None = None) -> Self:
        return cls(**vars(result_file.from_dict(data)), _preferences=graph)

    def to_dict(self) -> dict[str, Any]:
        return result_file.to_dict(self)

    def to_json(self) -> str:
        return result_file.to_json(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv, .xlsx, .html, .svg or .dot file, whole or not at all."""
        from fairposet import report

        kind = report.output_kind(path)
        content = (
            self.to_json().encode() if kind == "json" else report.render(kind, self, self._graph())
        )
        with written_whole(path) as stream:
            stream.write(content)

    def explain(self) -> str:
        """Each person's share, and why no division is fairer, in plain words."""
        from fairposet import report

        return report.explain(self, self._graph())

    def __str__(self) -> str:
        from fairposet import report

        return report.summary(self)

    def __repr__(self) -> str:
        return f"<Result {self.status}: value {self.value}, lower bound {self.lower_bound}>"

    def _repr_html_(self) -> str:
        from fairposet import report

        return report.notebook_html(self, self._preferences)

    def _graph(self) -> Preferences:
        if self._preferences is None:
            raise InputError("this needs the result's graph; use Result.load(path, graph)")
        return self._preferences
