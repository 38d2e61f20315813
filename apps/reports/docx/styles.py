"""The styles of a document. Changing one in Word changes all that is set in it."""

from docx.oxml.ns import nsdecls

from ..palette import COLOURS
from ..pdf.canvas import INK, MUTED, RULE
from ..pdf.columns import PADDING
from .markup import twips

#: Every Windows since Vista has it, with Hangul, Hanja and Latin. It is named and not embedded.
FONT = "Malgun Gothic"
#: Of a table's type, the largest first.
SIZES = (8.5, 8, 7.5, 7, 6.5)
_SIDES = ("top", "left", "bottom", "right", "insideH", "insideV")


def cell_style(size: float) -> str:
    return f"TableText{round(size * 10)}"


def _spacing(before: float, after: float, size: float = 0) -> str:
    """Malgun Gothic's own line is very tall, so tables are given theirs by `size`."""
    line = f' w:line="{twips(size * 1.35)}" w:lineRule="exact"' if size else ""
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}"{line}/>'


def _paragraph(name: str, size: float, layout: str, *, bold: bool = False, colour: str = INK) -> str:
    following = '<w:next w:val="BodyText"/>' if name.startswith("heading") else ""
    return (
        f'<w:style w:type="paragraph" w:styleId="{name.title().replace(" ", "")}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="Normal"/>{following}<w:qFormat/>'
        f'<w:pPr>{layout}</w:pPr><w:rPr>{"<w:b/>" * bold}<w:color w:val="{colour[1:]}"/>'
        f'<w:sz w:val="{round(size * 2)}"/></w:rPr></w:style>'
    )


def _table(name: str, colour: str, eighths: int, padding: tuple[float, float]) -> str:
    borders = "".join(f'<w:{side} w:val="single" w:sz="{eighths}" w:color="{colour[1:]}"/>' for side in _SIDES)
    margins = "".join(
        f'<w:{side} w:w="{twips(each)}" w:type="dxa"/>' for side, each in zip(_SIDES, padding * 2, strict=False)
    )
    return (
        f'<w:style w:type="table" w:styleId="{name.replace(" ", "")}"><w:name w:val="{name}"/><w:tblPr>'
        f"<w:tblBorders>{borders}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>"
    )


def styles() -> str:
    keep = "<w:keepNext/><w:keepLines/>"
    rule = f'<w:pBdr><w:bottom w:val="single" w:sz="6" w:space="1" w:color="{INK[1:]}"/></w:pBdr>'
    defined = [
        _paragraph("Title", 17, keep + _spacing(0, 5), bold=True),
        _paragraph("Subtitle", 9, keep + _spacing(0, 0), colour=MUTED),
        _paragraph("heading 1", 13, f'{keep}{rule}{_spacing(10, 5)}<w:outlineLvl w:val="0"/>', bold=True),
        _paragraph("heading 2", 10, f'{keep}{_spacing(5, 3)}<w:outlineLvl w:val="1"/>', bold=True),
        _paragraph("Body Text", 9.5, _spacing(0, 5)),
        _paragraph("Callout", 9.5, f'<w:keepLines/>{_spacing(2, 7)}<w:ind w:left="{twips(9)}"/>'),
        _paragraph("Note", 8, _spacing(0, 3), colour=MUTED),
        _paragraph("caption", 8, _spacing(2, 8), colour=MUTED),
        _paragraph("Key Figure", 15, _spacing(0, 0, 15), bold=True),
        _paragraph("Key Label", 8, _spacing(0, 0, 8), colour=MUTED),
        _paragraph("Gap", 4, _spacing(0, 0, 5)),
        _paragraph("Marking", 9, f'{_spacing(0, 0)}<w:jc w:val="center"/>', bold=True, colour=COLOURS["bad"].fill),
        _paragraph("header", 7.5, _spacing(0, 0), colour=MUTED),
        _paragraph("footer", 7.5, _spacing(0, 0), colour=MUTED),
        *(_paragraph(f"Table Text {round(size * 10)}", size, _spacing(0, 0, size)) for size in SIZES),
        _table("Table Grid", RULE, 4, (2, PADDING)),
        _table("Key Figures", "#ffffff", 24, (5, 8)),
    ]
    fonts = " ".join(f'w:{script}="{FONT}"' for script in ("ascii", "hAnsi", "eastAsia", "cs"))
    return (
        f"<w:styles {nsdecls('w')}><w:docDefaults><w:rPrDefault><w:rPr><w:rFonts {fonts}/>"
        f'<w:sz w:val="19"/><w:lang w:val="en-GB" w:eastAsia="ko-KR"/></w:rPr></w:rPrDefault>'
        '</w:docDefaults><w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/>'
        # Word would put a gap between a Hangul syllable and a digit or letter, as in Japanese.
        '<w:qFormat/><w:pPr><w:autoSpaceDE w:val="0"/><w:autoSpaceDN w:val="0"/></w:pPr></w:style>'
        f"{''.join(defined)}</w:styles>"
    )
