"""Renders any report as a Word file."""

from collections.abc import Callable, Iterator
from itertools import count, zip_longest

from ..blocks import Block, Chart, Figures, Heading, Matrix, Plot, Report, Table, Text
from ..palette import COLOURS
from ..pdf.tables import derivation_grid, table_grid
from ..wording import omission
from .charts import chart_paragraph
from .document import Document
from .markup import clean, paragraph, run, shading
from .tables import Tables

_PROGRESS_EVERY = 500


def render_docx(
    report: Report, progress: Callable[[float], None] = lambda share: None, *, upright: bool = False
) -> bytes:
    total, written = sum(len(each.rows) for each in report.blocks if isinstance(each, Table)) or 1, count()

    def advance() -> None:
        if (done := next(written)) % _PROGRESS_EVERY == 0:
            progress(min(1, done / total))

    document = Document(report, upright=upright)
    return document.finish(_body(document, report, Tables(document.width, advance)))


def _body(document: Document, report: Report, tables: Tables) -> Iterator[str]:
    yield _words(report.subtitle, "Subtitle")
    yield paragraph(run(report.title), "Title")
    yield from tables.title_block(report)
    for block, following in zip_longest(report.blocks, report.blocks[1:]):
        yield _words(block.title, "Heading1" if isinstance(block, Heading) else "Heading2")
        yield _words(block.note, "Note", keep=True)
        if isinstance(block, Text):
            yield _text(block, leads=isinstance(following, Table) and not following.title)
        else:
            yield from _content(document, report, tables, block)


def _content(document: Document, report: Report, tables: Tables, block: Block) -> Iterator[str]:
    match block:
        case Figures() if block.figures:
            yield from tables.cards(block.figures)
            yield from tables.fitted(*derivation_grid(block.figures))
        case Table():
            yield from tables.fitted(*table_grid(block))
            yield _words(omission(block), "Note")
        case Matrix():
            yield from tables.matrix(block)
        case Chart() | Plot():
            yield chart_paragraph(document, report, block)
            yield _words(block.description, "Caption")


def _words(text: str, style: str, *, keep: bool = False) -> str:
    return paragraph(run(text), style, keep=keep) if text else ""


def _text(block: Text, *, leads: bool) -> str:
    """One that `leads` into a table stays on its page."""
    if not block.tone:
        return "".join(_words(line, "BodyText", keep=leads) for line in clean(block.text).split("\n"))
    colours = COLOURS[block.tone]
    bar = f'<w:pBdr><w:left w:val="single" w:sz="24" w:space="6" w:color="{colours.fill[1:]}"/></w:pBdr>'
    return paragraph(run(block.text), "Callout", keep=leads, look=bar + shading(colours.wash))
