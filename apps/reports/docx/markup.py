"""WordprocessingML as text. Lengths are points. Users' text enters only through `escaped`."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from xml.sax.saxutils import escape

_BREAKS = re.compile(r"\r\n|[\r\v\f\x85\u2028\u2029]")
#: XML has no way to write these, and Word refuses a file that holds one.
_FORBIDDEN = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPEN = '<w:t xml:space="preserve">'
_ALIGNS = {"left": "", "centre": '<w:jc w:val="center"/>', "right": '<w:jc w:val="right"/>'}


def twips(points: float) -> int:
    return round(points * 20)


def clean(text: str) -> str:
    """Hangul that macOS has split into letters is joined again, or Word shows the letters."""
    return _FORBIDDEN.sub("", _BREAKS.sub("\n", unicodedata.normalize("NFC", text)))


def escaped(text: str) -> str:
    return escape(clean(text), {'"': "&quot;"})


def run(text: str, *, bold: bool = False, colour: str = "") -> str:
    if not text:
        return ""
    look = "<w:b/>" * bold + (f'<w:color w:val="{colour[1:]}"/>' if colour else "")
    words = escaped(text).replace("\n", f"</w:t><w:br/>{_OPEN}").replace("\t", f"</w:t><w:tab/>{_OPEN}")
    return f"<w:r>{look and f'<w:rPr>{look}</w:rPr>'}{_OPEN}{words}</w:t></w:r>"


def field(name: str) -> str:
    """A value that Word keeps up to date, such as PAGE."""
    return f'<w:fldSimple w:instr="{name}">{run("1")}</w:fldSimple>'


def shading(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill[1:]}"/>' if fill else ""


def paragraph(runs: str, style: str, *, align: str = "left", keep: bool = False, look: str = "") -> str:
    """`keep` holds it on the page of the next. `look` is properties that the schema places before the alignment."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{look}{_ALIGNS[align]}</w:pPr>{runs}</w:p>'


def cell(paragraphs: str, width: float, *, span: int = 1, merge: str = "", fill: str = "", look: str = "") -> str:
    """`merge` is "restart" in the first of cells that are joined downwards, and "continue" in the others."""
    spans = f'<w:gridSpan w:val="{span}"/>' * (span > 1) + f'<w:vMerge w:val="{merge}"/>' * bool(merge)
    size = f'<w:tcW w:w="{twips(width)}" w:type="dxa"/>'
    return f"<w:tc><w:tcPr>{size}{spans}{shading(fill)}{look}</w:tcPr>{paragraphs}</w:tc>"


def row(cells: Iterable[str], *, header: bool = False, whole: bool = True) -> str:
    return f"<w:tr><w:trPr>{'<w:cantSplit/>' * whole}{'<w:tblHeader/>' * header}</w:trPr>{''.join(cells)}</w:tr>"


def table_start(widths: Sequence[float], style: str) -> str:
    """The layout is fixed, since Word measures every cell of any other table before it shows a page."""
    columns = "".join(f'<w:gridCol w:w="{twips(each)}"/>' for each in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(map(twips, widths))}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/></w:tblPr><w:tblGrid>{columns}</w:tblGrid>'
    )


#: Word joins tables that have no paragraph between them.
TABLE_END = "</w:tbl>" + paragraph("", "Gap")
