"""A submitted form, held in memory."""

from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.page import limits
from fairposet.question.parts import SourceFile

TOO_LARGE = (
    f"The page takes up to {limits.UPLOAD_MEGABYTES} MB. For more, use 'fairposet solve' in a "
    "terminal."
)
INCOMPLETE = "the form is incomplete; reload the page"
# The file name of typed text, which messages leave out.
TYPED = "<typed>"
# A wide table sends two fields for each column.
_MOST_FIELDS = 50_000


class Upload(NamedTuple):
    """`filename` only tells the format and names the input in messages; it is never opened."""

    content: bytes
    filename: str

    @property
    def file(self) -> SourceFile:
        return SourceFile(self.filename, self.content)


class FieldError(InputError):
    """Bad input, with the control of the page that it came from."""

    def __init__(self, field: str, cause: InputError) -> None:
        super().__init__(cause.notice)
        self.field = field


@contextmanager
def blaming(field: str) -> Iterator[None]:
    try:
        yield
    except FieldError:
        raise
    except InputError as error:
        raise FieldError(field, error) from None


class Form:
    def __init__(self, texts: dict[str, list[str]], uploads: dict[str, list[Upload]]) -> None:
        self._texts, self._uploads = texts, uploads

    def text(self, field: str) -> str:
        return self._texts.get(field, [""])[0].strip()

    def rows(self, *fields: str, optional: tuple[str, ...] = ()) -> list[tuple[str, ...]]:
        """Repeated fields, side by side. An optional field that was not sent is blank."""
        columns = [self._texts.get(field, []) for field in fields]
        columns += [self._texts.get(field, [""] * len(columns[0])) for field in optional]
        if len(set(map(len, columns))) > 1:
            raise InputError(INCOMPLETE)
        return list(zip(*columns, strict=True))

    def whole_number(self, field: str) -> int | None:
        with blaming(field):
            return as_whole_number(text) if (text := self.text(field)) else None

    def uploads(self, field: str) -> list[Upload]:
        """The chosen files, or else what was typed in their place."""
        if field in self._uploads:
            return self._uploads[field]
        return [Upload(self._texts[field][0].encode(), TYPED)] if self.text(field) else []

    def upload(self, field: str) -> Upload | None:
        return next(reversed(self.uploads(field)), None)


def as_whole_number(text: str, place: str = "") -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise InputError(f"{place}{quoted(text)} must be a whole number, 0 or more")
    return int(text)


class _MemoryParser(MultiPartParser):
    # Starlette moves a larger upload to a temporary file.
    spool_max_size = limits.UPLOAD_BYTES + 1


async def receive_form(request: Request) -> Form:
    if not request.headers.get("content-type", "").startswith("multipart/form-data"):
        raise HTTPException(415, "Send the form as multipart/form-data.")
    parser = _MemoryParser(
        request.headers,
        _bounded_body(request),
        max_fields=_MOST_FIELDS,
        max_part_size=limits.UPLOAD_BYTES,
    )
    try:
        parts = await parser.parse()
    except (MultiPartException, ClientDisconnect, ValueError):
        raise HTTPException(400, "The form did not arrive whole. Try again.") from None
    texts: dict[str, list[str]] = {}
    uploads: dict[str, list[Upload]] = {}
    for field, part in parts.multi_items():
        if isinstance(part, UploadFile):
            uploads.setdefault(field, []).append(Upload(await part.read(), part.filename or ""))
        else:
            texts.setdefault(field, []).append(part)
    await parts.close()
    return Form(texts, uploads)


async def _bounded_body(request: Request) -> AsyncGenerator[bytes, None]:
    received = 0
    async for chunk in request.stream():
        received += len(chunk)
        if received > limits.UPLOAD_BYTES:
            raise HTTPException(413, TOO_LARGE)
        yield chunk
