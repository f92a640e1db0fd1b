"""A diagram as an SVG file, with its own captions and background."""

from itertools import islice
from typing import NamedTuple

from fairposet.model.record import Record
from fairposet.report.diagram import KEY, build_diagram
from fairposet.report.drawing import Drawing, draw_panel
from fairposet.report.markup import fill_template
from fairposet.report.subject import Subject
from fairposet.report.verdict import definition, headline, verdict
from fairposet.text.columns import wrapped
from fairposet.text.words import joined, number, person_name

_MARGIN = 24
_NARROWEST = 480
_LINE_HEIGHT = 20
_PIXELS_PER_CELL = 6.5
_MOST_FIGURES = 12


class _Caption(NamedTuple):
    text: str
    baseline: float
    is_title: bool


class _Canvas:
    """Captions and drawings, stacked from the top."""

    def __init__(self, inner_width: float) -> None:
        self.width = inner_width + 2 * _MARGIN
        self.height: float = _MARGIN
        self.captions: list[_Caption] = []
        self.drawings: list[tuple[Drawing, float, float]] = []
        self._cells = int(inner_width / _PIXELS_PER_CELL)

    def write(self, text: str, is_title: bool = False) -> None:
        for line in wrapped(text, self._cells) if text else ():
            self.captions.append(_Caption(line, self.height + 0.7 * _LINE_HEIGHT, is_title))
            self.height += _LINE_HEIGHT

    def place(self, drawing: Drawing) -> None:
        top = self.height + _LINE_HEIGHT
        self.drawings.append((drawing, (self.width - drawing.width) / 2, top))
        self.height = top + drawing.height + _LINE_HEIGHT


def _figures(record: Record) -> str:
    listed = islice(record.dissatisfaction.items(), _MOST_FIGURES)
    figures = [f"{number(figure)} for {person_name(agent)}" for agent, figure in listed]
    return f"It is {joined(figures, len(record.allocation))}."


def svg_text(subject: Subject) -> str:
    diagram = build_diagram(subject)
    drawings = [draw_panel(panel) for panel in diagram.panels]
    canvas = _Canvas(max(_NARROWEST, *(drawing.width for drawing in drawings)))
    canvas.write(headline(subject.record), is_title=True)
    canvas.write(verdict(subject.record))
    for drawing in drawings:
        canvas.write(drawing.panel.title, is_title=True)
        canvas.write(drawing.panel.note)
        canvas.place(drawing)
    canvas.write(f"{KEY} The band names the owner. {diagram.note}".strip())
    if subject.record.value is not None:
        canvas.write(definition(subject.record))
        canvas.write(_figures(subject.record))
    canvas.height += _MARGIN - _LINE_HEIGHT / 4
    return fill_template(
        "diagram.svg", canvas=canvas, margin=_MARGIN, title=headline(subject.record)
    )
