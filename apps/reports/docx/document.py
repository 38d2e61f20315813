"""The file: its paper, what every page carries, and its parts.

python-docx keeps the package. The body is streamed into it as text, since a tree of a large table takes gigabytes.
"""

import io
import shutil
import zipfile
from collections.abc import Iterable
from typing import Any

import docx
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from docx.enum.section import WD_ORIENT
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt

from ..blocks import Report
from ..pdf.limits import PAPERS
from ..wording import cut
from .markup import clean, field, paragraph, run, twips
from .styles import styles

_MARGIN, _TOP, _EDGE = 36, 54, 20
_BODY = "word/document.xml"
#: What python-docx's template brings, and we have no use for.
_UNUSED = ("thumbnail", "stylesWithEffects", "customXml", "numbering")
#: Without this, Word opens the file in its compatibility mode.
_SETTINGS = (
    f"<w:settings {nsdecls('w')}><w:compat><w:compatSetting w:name='compatibilityMode' "
    "w:uri='http://schemas.microsoft.com/office/word' w:val='15'/></w:compat></w:settings>"
)


class Document:
    def __init__(self, report: Report, *, upright: bool) -> None:
        self._native = native = docx.Document()
        self._charts = 0
        language = "ko-KR" if (get_language() or "").startswith("ko") else "en-GB"
        native.styles.element[:] = parse_xml(styles())
        native.settings.element[:] = parse_xml(_SETTINGS)
        for owner in (native.part, native.part.package):
            for key in [key for key, each in owner.rels.items() if each.reltype.endswith(_UNUSED)]:
                del owner.rels[key]
        about = native.core_properties
        about.title, about.subject = (cut(clean(each), 255) for each in (report.title, report.subtitle))
        about.author, about.comments, about.language = "Faultsheet", "", language
        about.created = about.modified = timezone.now()

        width, height = PAPERS["a4"][:: -1 if upright else 1]
        self.width = width - 2 * _MARGIN
        section = native.sections[0]
        section.orientation = WD_ORIENT.PORTRAIT if upright else WD_ORIENT.LANDSCAPE
        section.page_width, section.page_height = Pt(width), Pt(height)
        section.left_margin = section.right_margin = Pt(_MARGIN)
        section.top_margin = section.bottom_margin = Pt(_TOP)
        section.header_distance = section.footer_distance = Pt(_EDGE)
        marking = paragraph(run(" ".join(report.marking.split())), "Marking") if report.marking else ""
        revision = f"{_('Revision')}: {report.revision}" if report.revision else ""
        _fill(section.header, marking + self._line(report.title, run(_short(report.subtitle)), "Header"))
        _fill(section.footer, self._line(revision, field("PAGE") + run(" / ") + field("NUMPAGES"), "Footer") + marking)

    def _line(self, left: str, right: str, style: str) -> str:
        tabs = f'<w:tabs><w:tab w:val="right" w:pos="{twips(self.width)}"/></w:tabs>'
        return paragraph(run(f"{_short(left)}\t") + right, style, look=tabs)

    def add_chart(self, chart: bytes, workbook: bytes) -> tuple[int, str]:
        """The chart's number and the id to refer to it by. Its XML must refer to its workbook as rId1."""
        package = self._native.part.package
        self._charts += 1
        part = Part(PackURI(f"/word/charts/chart{self._charts}.xml"), CONTENT_TYPE.DML_CHART, chart, package)
        data = Part(PackURI(f"/word/embeddings/data{self._charts}.xlsx"), CONTENT_TYPE.SML_SHEET, workbook, package)
        part.relate_to(data, RELATIONSHIP_TYPE.PACKAGE)
        return self._charts, self._native.part.relate_to(part, RELATIONSHIP_TYPE.CHART)

    def finish(self, body: Iterable[str]) -> bytes:
        """`body` may add charts as it is read, so the other parts are written after it."""
        start, end = self._native.part.blob.split(b"<w:body>")
        with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as text, text.open(_BODY, "w") as stream:
            stream.write(start + b"<w:body>")
            for piece in body:
                stream.write(piece.encode())
            stream.write(end)
        self._native.save(shell := io.BytesIO())
        # Programs that tell a file's type by its content expect the list of types first.
        with zipfile.ZipFile(result := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as whole:
            parts, written = zipfile.ZipFile(shell), zipfile.ZipFile(file)
            for name in parts.namelist():
                with (written if name == _BODY else parts).open(name) as source, whole.open(name, "w") as target:
                    shutil.copyfileobj(source, target)
        return result.getvalue()


def _short(text: str) -> str:
    return cut(" ".join(text.split()), 60)


def _fill(margin: Any, paragraphs: str) -> None:
    margin.is_linked_to_previous = False
    margin.part.element[:] = parse_xml(f"<w:body {nsdecls('w')}>{paragraphs}</w:body>")
