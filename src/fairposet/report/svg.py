"""A diagram's panels in pixels, and the SVG file that has them with captions and a background."""

from fairposet.question.record import Record
from fairposet.report.diagram import KEY, Panel, all_panels, captions
from fairposet.report.layout import lay_out
from fairposet.report.markup import fill_template
from fairposet.report.prose import cell_len, clipped, wrapped
from fairposet.report.remarks import preface
from fairposet.report.subject import Subject
from fairposet.report.verdict import headline, verdict

# In pixels, to match the font sizes in the templates.
_PAGE_WIDTH = 1000
_NAME_LINE, _BAND_HEIGHT, _PADDING, _NARROWEST_BOX = 16, 19, 7, 64
_ENTRY_HEIGHT, _PLACE_WIDTH, _ENTRY_GAP = 22, 34, 16
_CAPTION_LINE, _MARGIN, _NARROWEST_FILE = 20, 24, 480
_PIXELS_PER_CELL, _PIXELS_PER_TITLE_CELL = 6.8, 9.5
_CELLS_PER_LINE, _MOST_LINES, _CELLS_PER_ENTRY = 16, 3, 40
_SHORTEST_COLUMN = 10
_NARROW_LETTERS = frozenset("fijlrt.,:;!|' ")
_BROAD_SIGNS = frozenset("<>=+#~^&×÷±")
_WIDE_LETTERS = frozenset("mwMW@%…—æœÆŒжмшщыюфЖМШЩЫЮФ")


def _text_width(text: str, size: float) -> float:
    """The reader's font is not known, so this allows for DejaVu Sans, the widest common one."""

    def ems(letter: str) -> float:
        if letter in _WIDE_LETTERS or cell_len(letter) == 2:
            return 1.02
        if letter in _BROAD_SIGNS:
            return 0.85
        return 0.42 if letter in _NARROW_LETTERS else 0.79 if letter.isupper() else 0.65

    return size * sum(map(ems, text))


def _name_lines(name: str) -> list[str]:
    lines = wrapped(name, _CELLS_PER_LINE)
    lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])]
    return [clipped(line, 2 * _CELLS_PER_LINE) for line in lines if line]


class Boxes:
    """A panel as boxes and arrows. A box has the lines of its name, and a band for its owner."""

    def __init__(self, panel: Panel, page_width: float = _PAGE_WIDTH) -> None:
        self.panel, self.line_height, self.band_height = panel, _NAME_LINE, _BAND_HEIGHT
        self.names = [_name_lines(node.name) for node in panel.nodes]
        self.owners = [clipped(node.owner_name, _CELLS_PER_LINE) for node in panel.nodes]
        self.widths = []
        for lines, owner in zip(self.names, self.owners, strict=True):
            widest = max([_text_width(owner, 13), *(_text_width(line, 14) for line in lines)])
            self.widths.append(max(_NARROWEST_BOX, widest + 2 * _PADDING))
        self.box_height = _NAME_LINE * max([1, *map(len, self.names)]) + 2 * _PADDING + _BAND_HEIGHT
        self.layout = lay_out(self.widths, self.box_height, panel.arcs, page_width)
        self.width, self.height = self.layout.width, self.layout.height


class _Columns:
    """A ranking in as many columns as fit, each `step` wide."""

    def __init__(self, panel: Panel) -> None:
        self.panel, self.entry_height, self.place_width = panel, _ENTRY_HEIGHT, _PLACE_WIDTH
        self.names = [clipped(node.name, _CELLS_PER_ENTRY) for node in panel.nodes]
        self.owners = [clipped(node.owner_name, _CELLS_PER_LINE) for node in panel.nodes]
        self.band_width = 8 + max(_text_width(owner, 12) for owner in self.owners)
        name_width = max(_text_width(name, 13) for name in self.names)
        self.step = _PLACE_WIDTH + self.band_width + _ENTRY_GAP + name_width
        count = max(1, min(int(_PAGE_WIDTH // self.step), len(self.names) // _SHORTEST_COLUMN))
        self.rows = -(-len(self.names) // count)
        self.width, self.height = count * self.step, self.rows * _ENTRY_HEIGHT


class _Canvas:
    """Captions and pictures, stacked from the top."""

    def __init__(self, inner_width: float) -> None:
        self.width = inner_width + 2 * _MARGIN
        self.height: float = _MARGIN
        self.captions: list[tuple[str, float, bool]] = []
        self.pictures: list[tuple[Boxes | _Columns, float, float]] = []

    def write(self, *texts: str, is_title: bool = False) -> None:
        cell_width = _PIXELS_PER_TITLE_CELL if is_title else _PIXELS_PER_CELL
        cells = int((self.width - 2 * _MARGIN) / cell_width)
        for line in (line for text in texts if text for line in wrapped(text, cells)):
            self.captions.append(
                (clipped(line, cells), self.height + 0.7 * _CAPTION_LINE, is_title)
            )
            self.height += _CAPTION_LINE

    def place(self, picture: Boxes | _Columns) -> None:
        self.write(picture.panel.title, is_title=True)
        self.write(picture.panel.note)
        left = _MARGIN if picture.panel.places else (self.width - picture.width) / 2
        self.pictures.append((picture, left, self.height + _CAPTION_LINE))
        self.height += picture.height + 2 * _CAPTION_LINE


def svg_text(record: Record) -> str:
    panels, note = all_panels(subject := Subject(record))
    pictures = [_Columns(panel) if panel.places else Boxes(panel) for panel in panels]
    canvas = _Canvas(max(_NARROWEST_FILE, *(picture.width for picture in pictures)))
    canvas.write(headline(record), is_title=True)
    canvas.write(*preface(record), verdict(record))
    canvas.height += _CAPTION_LINE / 2
    for picture in pictures:
        canvas.place(picture)
    arrows = "" if all(panel.places for panel in panels) else KEY
    canvas.write(f"{arrows} The band names the owner. {note}".strip(), *captions(subject))
    canvas.height += _MARGIN - _CAPTION_LINE / 4
    return fill_template("diagram.svg", canvas=canvas, margin=_MARGIN, title=headline(record))
