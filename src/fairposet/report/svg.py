"""A diagram as an SVG file, with its own captions and background."""

from typing import NamedTuple

from fairposet.report.diagram import KEY, Node, closing, opening
from fairposet.report.drawing import Drawing, Listing, pictures, text_width
from fairposet.report.markup import fill_template
from fairposet.report.prose import clipped, wrapped
from fairposet.report.subject import Subject
from fairposet.report.verdict import headline

# In pixels, to match the font sizes in the template.
_MARGIN = 24
_NARROWEST, _WIDEST_LIST = 480, 1000
_LINE_HEIGHT, _ENTRY_HEIGHT = 20, 22
_PIXELS_PER_CELL, _PIXELS_PER_TITLE_CELL = 6.8, 9.5
_NAME_SIZE, _OWNER_SIZE = 13, 12
_PLACE_WIDTH, _ENTRY_GAP = 34, 16
_NAME_CELLS, _OWNER_CELLS = 40, 16
_SHORTEST_COLUMN = 10


class _Caption(NamedTuple):
    text: str
    baseline: float
    is_title: bool


class _Entry(NamedTuple):
    place: str
    node: Node
    name: str
    owner: str
    x: float
    y: float
    owner_width: float


class _Columns:
    """A listing in as many columns as fit."""

    def __init__(self, listing: Listing) -> None:
        nodes = listing.nodes
        names = [clipped(node.name, _NAME_CELLS) for node in nodes]
        owners = [clipped(node.owner_name, _OWNER_CELLS) for node in nodes]
        band = 8 + max(text_width(owner, _OWNER_SIZE) for owner in owners)
        step = _PLACE_WIDTH + band + _ENTRY_GAP + max(text_width(n, _NAME_SIZE) for n in names)
        count = max(1, min(int(_WIDEST_LIST // step), len(nodes) // _SHORTEST_COLUMN))
        rows = -(-len(nodes) // count)
        self.width, self.height = count * step, rows * _ENTRY_HEIGHT
        self.entries = [
            _Entry(
                listing.places[index],
                nodes[index],
                names[index],
                owners[index],
                _PLACE_WIDTH + step * (index // rows),
                _ENTRY_HEIGHT * (index % rows),
                band,
            )
            for index in range(len(nodes))
        ]


class _Canvas:
    """Captions and pictures, stacked from the top."""

    def __init__(self, inner_width: float) -> None:
        self.width = inner_width + 2 * _MARGIN
        self.height: float = _MARGIN
        self.captions: list[_Caption] = []
        self.pictures: list[tuple[Drawing | _Columns, float, float]] = []
        self._inner_width = inner_width

    def write(self, text: str, is_title: bool = False) -> None:
        cells = int(self._inner_width / (_PIXELS_PER_TITLE_CELL if is_title else _PIXELS_PER_CELL))
        for line in wrapped(text, cells) if text else ():
            baseline = self.height + 0.7 * _LINE_HEIGHT
            self.captions.append(_Caption(clipped(line, cells), baseline, is_title))
            self.height += _LINE_HEIGHT

    def place(self, picture: Drawing | _Columns) -> None:
        top = self.height + _LINE_HEIGHT
        left = (self.width - picture.width) / 2 if isinstance(picture, Drawing) else _MARGIN
        self.pictures.append((picture, left, top))
        self.height = top + picture.height + _LINE_HEIGHT


def svg_text(subject: Subject) -> str:
    panels, note = pictures(subject)
    placed = [_Columns(panel) if isinstance(panel, Listing) else panel for panel in panels]
    canvas = _Canvas(max(_NARROWEST, *(picture.width for picture in placed)))
    canvas.write(headline(subject.record), is_title=True)
    for text in opening(subject.record):
        canvas.write(text)
    canvas.height += _LINE_HEIGHT / 2
    for panel, picture in zip(panels, placed, strict=True):
        canvas.write(panel.title, is_title=True)
        canvas.write(panel.note)
        canvas.place(picture)
    arrows = KEY if any(isinstance(picture, Drawing) for picture in placed) else ""
    for text in (f"{arrows} The band names the owner. {note}".strip(), *closing(subject)):
        canvas.write(text)
    canvas.height += _MARGIN - _LINE_HEIGHT / 4
    return fill_template(
        "diagram.svg", canvas=canvas, margin=_MARGIN, title=headline(subject.record)
    )
