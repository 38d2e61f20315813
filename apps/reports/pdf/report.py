"""Renders any report as a PDF."""

from collections.abc import Iterator, Sequence

from ..blocks import Block, Chart, Figure, Figures, Heading, Matrix, Plot, Report, Table, Text
from ..files import Rendered
from ..palette import COLOURS
from ..wording import show
from .canvas import INK, MUTED, SHADE, Canvas
from .charts import draw_chart
from .document import Document, Progress
from .plots import draw_plot
from .tables import derivation_grid, draw_fitted, draw_matrix, draw_table, draw_title_block
from .text import PITCH

_GAP, _BODY = 12, 9.5
_CARDS_ACROSS = 6
#: A table with more rows is not tried in one piece. Its heading needs this much room for the first few.
_SHORT_TABLE, _FIRST_ROWS = 12, 130


def render_pdf(
    report: Report, progress: Progress = lambda share: None, paper: str = "a4", *, upright: bool = False
) -> Rendered:
    rows = sum(len(block.rows) for block in report.blocks if isinstance(block, Table))
    document = Document(report, paper, progress, rows, upright=upright)
    draw_title_block(document, report)
    for heading, blocks in report.sections():
        for group in _groups(blocks) if blocks else [[]]:
            _place(document, heading, group)
            heading = None
    return document.finish()


def _groups(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """Each block alone, or two halves together."""
    waiting = list(blocks)
    while waiting:
        count = 2 if len(waiting) > 1 and waiting[0].half and waiting[1].half else 1
        yield waiting[:count]
        del waiting[:count]


def _place(document: Document, heading: Heading | None, group: list[Block]) -> None:
    """Keeps a heading with what follows it, and that on one page where it can be."""
    width = (document.width + _GAP) / max(1, len(group)) - _GAP
    lead, panels = document.panel(), []
    if heading:
        _heading(lead, heading)
    if not any(isinstance(block, Table) and len(block.rows) > _SHORT_TABLE for block in group):
        for block in group:
            panels.append(panel := document.panel(width))
            _draw(panel, block)
    height = max((panel.y for panel in panels), default=0)
    whole = bool(panels) and lead.y + height <= document.height
    document.need(lead.y + (height if whole else _FIRST_ROWS))
    if heading:
        document.bookmark(heading.title)
        _heading(document, heading)
    if whole:
        for index, panel in enumerate(panels):
            document.place(panel, index * (width + _GAP), document.y)
        document.y += height
    else:
        for block in group:
            document.need(_FIRST_ROWS)
            _draw(document, block)


def _heading(canvas: Canvas, heading: Heading) -> None:
    canvas.y += 4
    canvas.paragraph(heading.title, 13, bold=True)
    canvas.strokes([((0, canvas.y), (canvas.width, canvas.y))], INK, 0.8)
    canvas.y += 4
    canvas.paragraph(heading.note, 8, colour=MUTED)
    canvas.y += 4


def _draw(canvas: Canvas, block: Block) -> None:
    canvas.paragraph(block.title, _BODY, bold=True)
    canvas.paragraph(block.note, 8, colour=MUTED)
    match block:
        case Text():
            _text(canvas, block)
        case Figures():
            _figures(canvas, block.figures)
        case Table():
            draw_table(canvas, block)
        case Chart():
            draw_chart(canvas, block)
        case Plot():
            draw_plot(canvas, block)
        case Matrix():
            draw_matrix(canvas, block)
    canvas.y += 4 if isinstance(block, Text) else _GAP


def _text(canvas: Canvas, block: Text) -> None:
    if not block.tone:
        canvas.paragraph(block.text, _BODY)
        return
    colours, pitch = COLOURS[block.tone], _BODY * PITCH
    lines = canvas.setter.wrap(block.text, canvas.width - 18, _BODY)
    while lines:
        canvas.need(pitch + 10)
        count = int(min(len(lines), max(1, (canvas.height - canvas.y - 10) / pitch)))
        height = count * pitch + 10
        canvas.box(0, canvas.y, canvas.width, height, colours.wash)
        canvas.box(0, canvas.y, 3, height, colours.fill)
        canvas.lines(11, canvas.y + 5, lines[:count], _BODY)
        canvas.y += height
        del lines[:count]


def _figures(canvas: Canvas, figures: Sequence[Figure]) -> None:
    """Cards, and under them how each figure came about."""
    if not figures:
        return
    across = min(len(figures), _CARDS_ACROSS, max(1, int(canvas.width // 120)))
    width = (canvas.width + 6) / across - 6
    for start in range(0, len(figures), across):
        cards = [_card(canvas.panel(width - 16), figure) for figure in figures[start : start + across]]
        height = max(card.y for card in cards) + 12
        canvas.need(height)
        for index, card in enumerate(cards):
            tone, left = figures[start + index].tone, index * (width + 6)
            canvas.box(left, canvas.y, width, height, COLOURS[tone].wash if tone else SHADE)
            canvas.place(card, left + 8, canvas.y + 6)
        canvas.y += height + 6
    draw_fitted(canvas, *derivation_grid(figures))


def _card(card: Canvas, figure: Figure) -> Canvas:
    unit = "" if figure.value is None else figure.unit
    card.paragraph(figure.label, 8, colour=MUTED, after=0)
    card.paragraph(f"{show(figure.value, figure.decimals)} {unit}", 17, bold=True, after=0)
    card.paragraph(figure.note, 7.5, colour=MUTED, after=0)
    return card
