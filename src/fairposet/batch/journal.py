"""The file of rows, which also tells a later run what is left to do."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NoReturn

from fairposet.batch.cases import DIGEST_LENGTH
from fairposet.batch.rows import CSV, ERROR, JSON_LINES, Key, Layout, Row
from fairposet.common.errors import InputError
from fairposet.common.files import require_writable, written_whole
from fairposet.common.notices import printable

_LAYOUTS = {".csv": CSV, ".jsonl": JSON_LINES, ".ndjson": JSON_LINES}
_JSON_ROW_START = '{"file": "'


class Journal:
    """Rows are appended, and each is on the disk before the next is taken."""

    def __init__(self, path: str, stream: BinaryIO, layout: Layout) -> None:
        self._path, self._stream, self._layout = path, stream, layout
        self._rows = self._recover()
        self._solved = {row.key for row in self._rows if row.status != ERROR}

    def has(self, key: Key) -> bool:
        """Whether the case is done. An error is not: its cause may have gone since."""
        return key in self._solved

    def add(self, row: Row) -> None:
        self._append(self._layout.encode(row))
        self._rows.append(row)

    def drop_outdated_errors(self) -> None:
        """Let a later attempt at a case take the place of its error row."""
        kept: list[Row] = []
        place_of_error: dict[Key, int] = {}
        for row in self._rows:
            case = row.key._replace(digest="")
            place = place_of_error.pop(case, len(kept))
            kept[place : place + 1] = [row]
            if row.status == ERROR:
                place_of_error[case] = place
        if len(kept) < len(self._rows):
            with written_whole(self._path) as draft:
                draft.write(self._layout.header.encode())
                draft.writelines(self._layout.encode(row).encode() for row in kept)
                # Windows cannot replace a file that is open.
                self._stream.close()

    def _append(self, text: str) -> None:
        unwritten = text.encode()
        try:
            while unwritten:
                unwritten = unwritten[self._stream.write(unwritten) :]
            os.fsync(self._stream.fileno())
        except OSError as error:
            raise InputError(
                f"cannot write {printable(self._path)}: {error.strerror}; "
                "make room, then run the same command to go on"
            ) from None

    def _recover(self) -> list[Row]:
        """The rows already there. A last line that a crash cut short is taken off."""
        self._stream.seek(0)
        content = self._stream.read()
        *lines, tail = content.decode("utf-8-sig", errors="replace").split("\n")
        header = self._layout.header
        if not lines and not self._could_begin_the_file(tail):
            self._refuse(1)
        rows = []
        for number, line in enumerate(lines, 1):
            if header and number == 1:
                if line.rstrip("\r") != header.rstrip("\n"):
                    self._refuse(1)
            elif line.strip():
                rows.append(self._layout.decode(line) or self._refuse(number))
        # An editor may have saved a whole row without its line end.
        if (last := self._layout.decode(tail)) and len(last.digest) == DIGEST_LENGTH:
            self._append("\n")
            return [*rows, last]
        self._stream.truncate(content.rfind(b"\n") + 1)
        if not lines:
            self._append(header)
        return rows

    def _could_begin_the_file(self, text: str) -> bool:
        if self._layout.header:
            return self._layout.header.startswith(text)
        if text.endswith("}"):
            return '"digest": "' in text
        return _JSON_ROW_START.startswith(text[: len(_JSON_ROW_START)])

    def _refuse(self, line: int) -> NoReturn:
        raise InputError(
            f"{printable(self._path)}, line {line}: fairposet batch did not write this line, so "
            "the file is left as it is; choose another --output, or remove the line"
        )


@contextmanager
def open_journal(path: str) -> Iterator[Journal]:
    layout = _LAYOUTS.get(Path(path).suffix.lower())
    if layout is None:
        raise InputError(f"--output {printable(path)}: rows go to a .csv or a .jsonl file")
    require_writable(path)
    with open(path, "a+b", buffering=0) as stream:
        _lock(stream, path)
        journal = Journal(path, stream, layout)
        try:
            yield journal
        finally:
            journal.drop_outdated_errors()


def _lock(stream: BinaryIO, path: str) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(
            f"another batch is writing {printable(path)}; wait for it, or choose another --output"
        ) from None
    except OSError:
        # Some network file systems have no locks, and a batch is still welcome there.
        return
