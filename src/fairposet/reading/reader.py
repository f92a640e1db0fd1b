"""Reading preferences from a file, a stream or bytes, in any format."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any

from fairposet.common.errors import InputError
from fairposet.question.orders.graph import AgentGraphs, PreferenceGraph
from fairposet.question.orders.reading import SourceFile
from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.misreadings import judge
from fairposet.reading.options import FORMAT_VERSION, checked_options
from fairposet.reading.registry import FORMATS
from fairposet.reading.source import Readable, Source, open_source
from fairposet.reading.summary import finish


def read(
    source: Readable | Sequence[Readable],
    *,
    format: str | None = None,
    better: str | None = None,
    worse: str | None = None,
    maximize: str | Sequence[str] = (),
    minimize: str | Sequence[str] = (),
    name: str | None = None,
    missing: str = "error",
    cycles: str = "error",
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    unranked: str = "bottom",
    exact_names: bool = False,
    own: bool = False,
    grades: Mapping[str, Sequence[str]] | str | None = None,
    quantity: str | None = None,
    values: str | None = None,
    best: str | None = None,
    rankers: str | None = None,
    add: Mapping[str, str | None] | Sequence[str] | None = None,
    format_version: int = FORMAT_VERSION,
) -> PreferenceGraph | Any:
    """Read preferences from a path, from "-" for standard input, or from an open stream.

    A list of them is read as one poll, with somebody's ranking in each. Each argument mirrors the
    flag of the same name; `format_version=1` reads as the writer of version 1 results did.

    The graph's `notices` say what the reader had to assume, and its `input` how to read the file
    the same way again. Preferences that differ by person give a dict from person to graph, which
    is what `Any` stands for.

    >>> import io
    >>> read(io.StringIO("piano > sofa, lamp")).items
    ('piano', 'sofa', 'lamp')
    """
    given = {key: value for key, value in locals().items() if key != "source"}
    is_several = isinstance(source, list | tuple) and not isinstance(source, SourceFile)
    origins: Any = source if is_several else [source]
    return read_files(origins, **given)


def read_bytes(content: bytes, filename: str, **options: Any) -> PreferenceGraph | AgentGraphs:
    """`read` from memory. The file name gives only the extension and the label in messages."""
    return read_files([SourceFile(filename, content)], **options)


def read_files(files: Sequence[Readable], **options: Any) -> PreferenceGraph | AgentGraphs:
    """`read` for one file or several. A `SourceFile` that holds bytes opens nothing."""
    checked = checked_options(options)
    if not files:
        raise InputError("there is no file to read; give one")
    sources = [open_source(file, checked) for file in files]
    if len(sources) == 1:
        source = sources[0]
        chosen, preferences = _read_one(source)
    else:
        from fairposet.reading.rankings.files import read_several

        source, chosen = Source(f"the {len(sources)} files", checked), "rankings"
        _require_fitting_options(source, chosen)
        preferences = read_several(source, sources)
    require_people(source, preferences)
    if not source.is_literal and not FORMATS[chosen].is_formal:
        judge(source, preferences)
    preferences.input = {**source.options.given(), "format": chosen, "detected": source.detected}
    kept = tuple(each.file for each in sources if each.file)
    finish(source, preferences, FORMATS[chosen].description, kept)
    if not checked.add:
        return preferences
    from fairposet.reading.additions import with_added

    return with_added(preferences, checked.add)


def _read_one(source: Source) -> tuple[str, PreferenceGraph | AgentGraphs]:
    stated = source.options.format
    try:
        chosen = stated or detect_format(source)
        row = FORMATS[chosen]
        _require_fitting_options(source, chosen)
        preferences = importlib.import_module(f"fairposet.reading.{row.module}").read(source)
    except ReadError:
        if not stated:
            _refuse_foreign(source)
        raise
    # Nearly anything can be read as typed text, or as a table.
    if not (stated or row.is_formal or source.extension in row.extensions):
        _refuse_foreign(source)
    return chosen, preferences


def _refuse_foreign(source: Source) -> None:
    from fairposet.reading.foreign import refuse_foreign

    refuse_foreign(source)


def require_people(source: Source, preferences: PreferenceGraph | AgentGraphs) -> None:
    if source.options.own and not isinstance(preferences, AgentGraphs):
        raise source.error(
            "--own needs a ranking for each person, and this holds one order for all; leave it out"
        )


def _require_fitting_options(source: Source, chosen: str) -> None:
    unfit = source.options.columns_chosen - FORMATS[chosen].chooses
    if unfit - {"name"}:
        flags = " and ".join(f"--{option}" for option in sorted(unfit))
        raise source.error(
            f"the {chosen} format has no columns to choose with {flags}; leave that out, or give "
            "--format csv"
        )
    if unfit:
        raise source.error(
            "--name is for a table of criteria or a graph file; add --maximize or --minimize"
        )
