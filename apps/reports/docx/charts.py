"""Charts of Word's own, with their data inside, so that Edit Data works.

Word and Excel share one format for a chart. So it is written as for the workbook, and lifted out of that.
"""

import io
import zipfile
from dataclasses import replace
from typing import Any

from docx.oxml.ns import nsdecls, nsmap, qn
from docx.shared import Pt
from lxml import etree

from ..blocks import Chart, Plot, Point, Report, Scale
from ..pdf.canvas import MUTED
from ..plotting import Span, lay_out
from ..xlsx.charts import add_chart
from ..xlsx.plots import add_plot
from ..xlsx.sheets import Book
from .document import Document
from .markup import escaped, paragraph
from .styles import FONT

_HEIGHT, _TALL = 190, 290
_CHART = "xl/charts/chart1.xml"
_PREFIXES = {"c": nsmap["c"]}
_SHOWN = ("showLegendKey", "showVal", "showCatName", "showSerName", "showPercent", "showBubbleSize")
_AFTER_SHOWN = ("separator", "showLeaderLines", "leaderLines")
#: XlsxWriter leaves out what Excel 2007 took to be off, and other readers take to be on.
#: For each: a path, the child that it needs, that child's value, and the children that follow that one.
_SPELT_OUT: tuple[tuple[str, str, str, tuple[str, ...]], ...] = (
    (".", "roundedCorners", "0", ("style", "chart")),
    ("c:chart", "dispBlanksAs", "gap", ()),
    ("//c:barChart | //c:lineChart | //c:scatterChart", "varyColors", "0", ("ser",)),
    ("//c:barChart/c:ser", "invertIfNegative", "0", ("dPt", "dLbls", "cat", "val")),
    ("//c:lineChart/c:ser | //c:scatterChart/c:ser", "smooth", "0", ()),
    ("//c:catAx | //c:valAx", "delete", "0", ("axPos",)),
    ("//c:catAx | //c:valAx", "minorTickMark", "none", ("tickLblPos",)),
    ("//c:catAx | //c:valAx", "majorTickMark", "none", ("minorTickMark",)),
    ("//c:legend | //c:title", "overlay", "0", ("spPr", "txPr")),
    *(
        ("//c:dLbls | //c:dLbl[not(c:delete)]", name, "0", (*_SHOWN[index + 1 :], *_AFTER_SHOWN))
        for index, name in enumerate(_SHOWN)
    ),
)
_LOOK = f"""<c:chartSpace {nsdecls("c", "a", "r")}>
<c:spPr><a:noFill/><a:ln><a:noFill/></a:ln></c:spPr>
<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="800"><a:solidFill><a:srgbClr val="{MUTED[1:]}"/></a:solidFill>
<a:latin typeface="{FONT}"/><a:ea typeface="{FONT}"/></a:defRPr></a:pPr><a:endParaRPr/></a:p></c:txPr>
<c:externalData r:id="rId1"><c:autoUpdate val="0"/></c:externalData></c:chartSpace>""".replace("\n", "")


def chart_paragraph(document: Document, report: Report, block: Chart | Plot) -> str:
    """Empty, if there is nothing to draw."""
    workbook = io.BytesIO()
    with Book(workbook, report) as book:
        sheet = book.sheet(block.title, "", name="Chart")
        if isinstance(block, Chart):
            add_chart(sheet, block)
        else:
            add_plot(sheet, _prepared(block))
    parts = zipfile.ZipFile(workbook)
    if _CHART not in parts.namelist():
        return ""
    number, reference = document.add_chart(_for_word(parts.read(_CHART)), workbook.getvalue())
    width, height = _size(block, document.width)
    drawing = (
        f'<w:r><w:drawing><wp:inline {nsdecls("wp", "a", "c", "r")}><wp:extent cx="{Pt(width)}" cy="{Pt(height)}"/>'
        f'<wp:docPr id="{number}" name="Chart {number}" descr="{escaped(block.description)}"/><a:graphic>'
        f'<a:graphicData uri="{nsmap["c"]}"><c:chart r:id="{reference}"/></a:graphicData></a:graphic>'
        "</wp:inline></w:drawing></w:r>"
    )
    return paragraph(drawing, "Normal", align="centre", keep=True)


def _prepared(plot: Plot) -> Plot:
    layout = lay_out(plot)
    if not plot.equal_scale:
        plot = replace(plot, x_axis=_from_round(layout.x), y_axis=_from_round(layout.y))
    if not (traces := [each for each in plot.traces if each.points]):
        return plot
    # LibreOffice loses the series that precede a longer one, so gaps make the first as long as any.
    lengths = [2, *(len(each.points) for each in traces), *(2 * len(each.x) + 1 for each in plot.bands)]
    first, longest = traces[0], max(*lengths, len(plot.x_axis.ticks), len(plot.y_axis.ticks))
    gaps = [Point(first.points[-1].x, None)] * (longest - len(first.points))
    return replace(plot, traces=[replace(first, points=[*first.points, *gaps]), *traces[1:]])


def _from_round(span: Span) -> Scale:
    """Word counts its ticks from the start of an axis, so one that starts at 0.7118 has no round tick."""
    scale, ticks = span.scale, span.ticks
    if scale.logarithmic or scale.ticks or len(ticks) < 2 or span.low in (ticks[0].value, round(span.low)):
        return scale
    return replace(scale, minimum=float(f"{2 * ticks[0].value - ticks[1].value:.12g}"))


def _size(block: Chart | Plot, width: float) -> tuple[float, float]:
    if isinstance(block, Chart):
        return width, _HEIGHT
    height = _TALL if block.tall else _HEIGHT
    if not block.equal_scale:
        return width, height
    layout = lay_out(block)
    unit = min(width / layout.x.length, height / layout.y.length)
    return unit * layout.x.length, unit * layout.y.length


def _for_word(chart: bytes) -> bytes:
    root = etree.fromstring(chart)
    for path, name, value, later in _SPELT_OUT:
        for parent in root.xpath(path, namespaces=_PREFIXES):
            _ensure(parent, name, value, later)
    _keep_categories_text(root)
    for position in root.iter(qn("c:legendPos")):  # the labels of rules stand above the plot
        position.set("val", "b")
    for unwanted in root.findall(qn("c:printSettings")):
        root.remove(unwanted)
    root.extend(etree.fromstring(_LOOK))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def _keep_categories_text(root: Any) -> None:
    """Word draws from the copies of the cells alone. XlsxWriter takes one such as "007" for a number."""
    for cache in root.xpath("//c:cat//c:numCache", namespaces=_PREFIXES):
        cache.tag, cache.getparent().tag = qn("c:strCache"), qn("c:strRef")
        cache.remove(cache.find(qn("c:formatCode")))


def _ensure(parent: Any, name: str, value: str, later: tuple[str, ...]) -> None:
    if parent.find(qn(f"c:{name}")) is None:
        place = next((index for index, each in enumerate(parent) if etree.QName(each).localname in later), len(parent))
        parent.insert(place, parent.makeelement(qn(f"c:{name}"), val=value))
