"""A diagram measured and placed, ready for the SVG templates."""

from dataclasses import dataclass

from fairposet.report.columns import cell_len, clipped, wrapped
from fairposet.report.diagram import Node, Panel
from fairposet.report.layout import PAGE_WIDTH, Link, lay_out

# In pixels, to match the font sizes in the template.
_NAME_SIZE, _OWNER_SIZE = 14, 12
_LINE_HEIGHT, _BAND_HEIGHT, _PADDING = 16, 19, 7
_NARROWEST_BOX = 64
_CELLS_PER_LINE, _MOST_LINES = 16, 3
_NARROW_LETTERS = frozenset("fijlrt.,:;!|' ")
_BROAD_SIGNS = frozenset("<>=+#~^&×÷±")
_WIDE_LETTERS = frozenset("mwMW@%…—æœÆŒжмшщыюфЖМШЩЫЮФ")


@dataclass(frozen=True)
class Box:
    node: Node
    # Each line of the name, with the height of its baseline in the box.
    lines: list[tuple[str, float]]
    owner_label: str
    x: float
    y: float
    width: float
    has_parent: bool


@dataclass(frozen=True)
class Drawing(Panel):
    boxes: list[Box]
    links: list[Link]
    width: float
    height: float
    box_height: float
    band_height: float = _BAND_HEIGHT


def text_width(text: str, size: float) -> float:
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


def draw_panel(panel: Panel, page_width: float = PAGE_WIDTH) -> Drawing:
    names = [_name_lines(node.name) for node in panel.nodes]
    owners = [clipped(node.owner_name, _CELLS_PER_LINE) for node in panel.nodes]
    widths = [
        2 * _PADDING
        + max(
            _NARROWEST_BOX - 2 * _PADDING,
            text_width(owner, _OWNER_SIZE + 1),
            *(text_width(line, _NAME_SIZE) for line in lines),
        )
        for lines, owner in zip(names, owners, strict=True)
    ]
    name_height = _LINE_HEIGHT * max([1, *map(len, names)]) + 2 * _PADDING
    layout = lay_out(widths, name_height + _BAND_HEIGHT, panel.arcs, page_width)
    heads = {worse for _, worse in panel.arcs}
    boxes = []
    for index, (node, lines) in enumerate(zip(panel.nodes, names, strict=True)):
        first_baseline = (name_height - _LINE_HEIGHT * len(lines)) / 2 + _NAME_SIZE - 1
        placed = [(line, first_baseline + _LINE_HEIGHT * row) for row, line in enumerate(lines)]
        x, y = layout.tops[index]
        boxes.append(Box(node, placed, owners[index], x, y, widths[index], index in heads))
    height = name_height + _BAND_HEIGHT
    return Drawing(
        **vars(panel),
        boxes=boxes,
        links=layout.links,
        width=layout.width,
        height=layout.height,
        box_height=height,
    )
