"""Pages, each with the title, the marking, the revision and its number, and the file that they make."""

import io
from collections.abc import Callable, Iterator
from functools import partial

import orjson
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject, TextStringObject

from ..blocks import Report
from ..files import Rendered
from ..palette import COLOURS
from .canvas import MUTED, Canvas
from .fonts import FAMILY
from .limits import PAPERS, check_pages
from .painting import paint
from .text import PITCH, Typesetter, code_of

Progress = Callable[[float], None]

_MARGIN, _EDGE, _SMALL, _MARKING_SIZE = 28, 18, 7.5, 9
#: Of JSON in a part. The painter's memory grows with it.
_PART_BYTES = 1_000_000
#: The share of the time that goes before painting.
_LAYOUT_SHARE = 0.15
_MOST_CODES = 20


class Document(Canvas):
    def __init__(self, heading: Report, paper: str, progress: Progress, rows: int, *, upright: bool = False) -> None:
        """`rows` is about how many rows its tables will have, by which it tells its progress."""
        self.paper = PAPERS[paper][:: -1 if upright else 1]
        super().__init__(Typesetter(), self.paper[0] - 2 * _MARGIN)
        self.heading, self._progress, self._rows = heading, progress, rows
        self._marking = self.setter.wrap(" ".join(heading.marking.split()), self.width * 0.3, _MARKING_SIZE, True)
        self._top = _EDGE + len(self._marking) * _MARKING_SIZE * PITCH + 10
        self.height = self.paper[1] - 2 * self._top
        self._pages: list[bytes] = []
        self._bookmarks: list[tuple[str, int]] = []

    def new_page(self) -> None:
        self._pages.append(orjson.dumps(self.marks))
        self.marks, self.y = [], 0
        check_pages(len(self._pages))
        if len(self._pages) % 20 == 0:
            self._progress(_LAYOUT_SHARE * min(1, 20 * len(self._pages) / (self._rows + 1)))

    def bookmark(self, title: str) -> None:
        self._bookmarks.append((title, len(self._pages)))

    def finish(self) -> Rendered:
        frame = self._frame()
        warnings = self._warnings()
        for warning in warnings:
            self.y += 6
            self.paragraph(warning, 8, bold=True, colour=COLOURS["warning"].fill)
        self.new_page()
        writer, fallbacks = PdfWriter(), self.setter.fallbacks.families
        language = (get_language() or "en")[:2]
        for part in self._parts():
            pages = [self._page(index, frame) for index in part]
            data = {"paper": self.paper, "fonts": [FAMILY, *fallbacks], "language": language, "pages": pages}
            share = _LAYOUT_SHARE + (1 - _LAYOUT_SHARE) * part.start / len(self._pages)
            painted = paint(orjson.dumps(data), system_fonts=bool(fallbacks), tick=partial(self._progress, share))
            for page in PdfReader(io.BytesIO(painted)).pages:
                writer.add_page(page)
        for title, index in self._bookmarks:
            writer.add_outline_item(title=title, page_number=index)
        writer.pdf_header = "%PDF-1.7"
        writer.root_object[NameObject("/Lang")] = TextStringObject(language)
        writer.add_metadata({"/Title": self.heading.title, "/Subject": self.heading.subtitle, "/Creator": "Faultsheet"})
        writer.write(file := io.BytesIO())
        return Rendered(file.getvalue(), warnings)

    def _warnings(self) -> list[str]:
        if not (missing := sorted(self.setter.missing)):
            return []
        codes = ", ".join(map(code_of, missing[:_MOST_CODES])) + " …" * (len(missing) > _MOST_CODES)
        text = _(
            "No font on the server has these characters, so their codes stand in brackets in their place: %(codes)s. "
            "Install a font that has them, such as Noto Sans CJK for Hanja, and export again."
        )
        return [text % {"codes": codes}]

    def _parts(self) -> Iterator[range]:
        start = size = 0
        for end, page in enumerate(self._pages, 1):
            size += len(page)
            if size >= _PART_BYTES or end == len(self._pages):
                yield range(start, end)
                start, size = end, 0

    def _frame(self) -> Canvas:
        frame, heading = self.panel(), self.heading
        side, foot = self.width * 0.34, self._top + self.height + 10
        frame.label(0, _EDGE + 1, heading.title, _SMALL, side, colour=MUTED)
        frame.label(self.width, _EDGE + 1, heading.subtitle, _SMALL, side, colour=MUTED, align="right")
        for y in (_EDGE, foot):
            red = COLOURS["bad"].fill
            frame.lines(self.width / 2, y, self._marking, _MARKING_SIZE, bold=True, colour=red, align="centre")
        if heading.revision:
            revision = self.setter.wrap(f"{_('Revision')}: {heading.revision}", side, _SMALL)
            frame.lines(0, foot + 1, revision[:2], _SMALL, colour=MUTED)
        return frame

    def _page(self, index: int, frame: Canvas) -> list[object]:
        number, foot = self.panel(), self._top + self.height + 11
        number.lines(self.width, foot, [f"{index + 1} / {len(self._pages)}"], _SMALL, align="right")
        body = ("group", _MARGIN, self._top, False, orjson.Fragment(self._pages[index]))
        return [body, ("group", _MARGIN, 0, False, frame.marks + number.marks)]
