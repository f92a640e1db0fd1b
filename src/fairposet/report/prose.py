"""The parts that an explanation is made of, and their plain-text form. The page has its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import indent

from fairposet.report.columns import GUTTER, aligned, cell_len, clipped, wrapped


@dataclass(frozen=True)
class Table:
    """The first `text_columns` columns hold words, and the others figures."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int
    footer: Sequence[str] = ()


@dataclass(frozen=True)
class Bullets:
    lead: str
    lines: Sequence[str]


# A string is a paragraph.
Block = str | Table | Bullets


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


def listed(lead: str, lines: Sequence[str]) -> list[Block]:
    """Bullets, or the lead alone if there are no lines, or nothing if there is neither."""
    if lines:
        return [Bullets(lead, lines)]
    return [lead] if lead else []


def section_text(section: Section, width: int) -> str:
    body = "\n\n".join(block_text(block, width) for block in section.blocks)
    return f"{section.title}\n{'-' * min(width, cell_len(section.title))}\n{body}"


def block_text(block: Block, width: int) -> str:
    if isinstance(block, str):
        return "\n".join(wrapped(block, width))
    if isinstance(block, Bullets):
        bullets = ("- " + "\n  ".join(wrapped(line, width - 2)) for line in block.lines)
        return "\n".join([*filter(None, wrapped(block.lead, width)), *bullets])
    words = block.text_columns
    rows = [
        [*(clipped(cell, width // 2) for cell in row[:words]), *row[words:]]
        for row in (block.headings, *block.rows, block.footer)
        if row
    ]
    return indent("\n".join(aligned(rows, range(words, len(block.headings)))), GUTTER)
