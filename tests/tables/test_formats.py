import io
import random
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from apps.tables import Merge, NoValue, TableError, read_workbook
from apps.tables.cells import text

from .builders import csv_bytes, repack, xlsx_bytes, zip_bytes
from .damage import damaged

FILES = Path(__file__).parent / "files"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)
SHEET = "xl/worksheets/sheet1.xml"
XML_2003 = """<?xml version="1.0"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="표"><Table><Row ss:Index="2"><Cell ss:Index="2"><Data ss:Type="String">품목</Data></Cell>
<Cell><Data ss:Type="String">n</Data></Cell><Cell><Data ss:Type="String">day</Data></Cell></Row>
<Row><Cell ss:Index="2" ss:MergeDown="1"><Data ss:Type="String">Pump  A&#10;left</Data>
<Comment><Data>A comment</Data></Comment></Cell><Cell><Data ss:Type="Number">8</Data></Cell>
<Cell><Data ss:Type="DateTime">2026-03-05T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="Error">#DIV/0!</Data></Cell></Row>
<Row><Cell ss:Index="3"><Data ss:Type="Number">2.5</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Old"><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""


def sample(kind):
    def edit(book, sheet):
        sheet.write_datetime("D3", date(2026, 3, 5), book.add_format({"num_format": "yyyy-mm-dd"}))
        sheet.write_formula("E3", "=1/0", None, "#DIV/0!")

    if kind == "xlsx":
        rows = [[], ["", "품목", "n", "day"], ["", "Pump  A\nleft", 8], ["", "", 2.5]]
        return xlsx_bytes({"표": rows, "Old": [["x"]]}, ["B3:B4"], ["Old"], edit)
    return XML_2003.encode() if kind == "xml" else (FILES / f"sample.{kind}").read_bytes()


def rows_of(data, **options):
    return read_workbook(data, "file.csv", **options).sheets[0].rows


def refusal(data):
    with pytest.raises(TableError) as error:
        read_workbook(data, "file.xlsx")
    return error.value


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "xml"])
def test_every_format_gives_the_same_sheets_whatever_the_name(kind):
    workbook = read_workbook(sample(kind), "wrong.csv")
    assert (workbook.format, [(s.name, s.hidden) for s in workbook.sheets]) == (kind, [("표", False), ("Old", True)])
    sheet = workbook.sheets[0]
    assert [[text(cell) for cell in row[:4]] for row in sheet.rows] == [
        ["", "", "", ""],
        ["", "품목", "n", "day"],
        ["", "Pump  A\nleft", "8", "2026-03-05"],
        ["", "", "2.5", ""],
    ]
    assert sheet.merges == [Merge(2, 1, 3, 1)]
    assert (sheet.rows[2][4], type(sheet.rows[2][4])) == ("#DIV/0!", NoValue)


def test_html_saved_as_xls():
    page = "<html><style>td{}</style><table><tr><th colspan=2>고장 모드"
    page += "<tr><td rowspan=2>a<br>b<td>8<tr><td>x &amp; y</table>"
    sheet = read_workbook(page.encode("cp949"), "export.xls").sheets[0]
    assert sheet.rows == [["고장 모드", ""], ["a\nb", "8"], ["", "x & y"]]
    assert sheet.merges == [Merge(0, 0, 0, 1), Merge(1, 0, 2, 0)]


def test_formulas_without_a_result_are_neither_blank_nor_zero():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append([2, "=A1*2"])
    book.save(out)
    for data in (out.getvalue(), xlsx_bytes([[2, "=A1*2"]])):
        cell = rows_of(data)[0][1]
        assert (cell, type(cell)) == ("=A1*2", NoValue)


def test_a_calculated_zero_is_a_zero():
    def edit(book, sheet):
        sheet.write_formula("B1", "=A1*2", None, 4)
        sheet.write_formula("C1", "=A1*0", None, 0)

    assert rows_of(xlsx_bytes([[2]], edit=edit)) == [[2, 4, 0]]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *(
            (encoding, "전원 공급이 안 됨")
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp949")
        ),
        ("gbk", "电池组无法工作，影响用户使用"),
        ("big5", "設備傳送異常，發生破片"),
        ("shift_jis", "モーターが回転しない"),
        ("cp1252", "Verschleiß der Führungsschiene à côté"),
    ],
)
def test_encodings(encoding, words):
    rows = [["name", "note"], ["a", words]]
    assert rows_of(csv_bytes(rows, encoding)) == rows


def test_a_doubtful_or_broken_encoding_is_named_and_can_be_given():
    data = csv_bytes([["name", "note"], ["a", "船睫炽裁"]], "gbk")
    assert "not certain" in read_workbook(data, "file.csv").warnings[0]
    assert rows_of(data, encoding="gb18030")[1][1] == "船睫炽裁"
    broken = read_workbook("a,b\nçà,éèêë".encode() + b"\xff", "file.csv")
    assert (broken.sheets[0].rows[1][0], "line 2" in broken.warnings[0]) == ("çà", True)


@pytest.mark.parametrize(
    "content", ["a;b\r\n1,5;x, y, z\r\n", "sep=;\na;b\n1,5;x, y, z", "a\tb\r1,5\tx, y, z", 'a, b\n"1,5", "x, y, z"\n\n']
)
def test_delimiters(content):
    assert rows_of(content.encode()) == [["a", "b"], ["1,5", "x, y, z"]]


def test_exactly_the_formula_guard_is_removed():
    assert rows_of(b"'=1+1,'-5 V,''@x,'tis,'',a'=b") == [["=1+1", "-5 V", "'@x", "'tis", "''", "a'=b"]]


@pytest.mark.parametrize("seed", range(40))
def test_any_text_survives_csv(seed):
    rng = random.Random(seed)
    rows = [["one", "two", "three"]]
    rows += [["x" + "".join(rng.choices('ab ,;\t"\n고장', k=rng.randrange(8))) for _ in range(3)] for _ in range(8)]
    assert rows_of(csv_bytes(rows, rng.choice(["utf-8", "utf-16"]), rng.choice(",;\t"))) == rows


@pytest.mark.parametrize(
    ("data", "code", "named"),
    [
        (b"", "empty", "empty"),
        (b" \r\n,,\r\n", "empty", "empty"),
        (b"%PDF-1.7\n", "format", "PDF"),
        (OLE + "HwpSummaryInformation\0".encode("utf-16-le"), "format", "HWP"),
        (zip_bytes({"word/document.xml": ""}), "format", "Word"),
        (OLE + "EncryptedPackage\0".encode("utf-16-le"), "password", "password"),
        (zip_bytes({"content.xml": "x", "META-INF/manifest.xml": "<encryption-data/>"}), "password", "password"),
        (b"\x9b DRMONE  This Document is encrypted and protected by Fasoo DRM", "drm", "Fasoo"),
        (b"SCDSA004" + bytes(99), "drm", "SoftCamp"),
        (b"<DOCUMENT SAFER V2010 R2>" + bytes(99), "drm", "MarkAny"),
        (random.Random(1).randbytes(4000), "format", "DRM"),
        (xlsx_bytes([["a"]])[:2000], "damaged", "damaged"),
        (b'a,b\n1,"open\n2,3', "damaged", "row 2"),
        (b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><Workbook/>', "damaged", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_cause(data, code, named):
    error = refusal(data)
    assert (error.code, named in str(error)) == (code, True)


def test_limits(monkeypatch):
    assert "50 MB" in str(refusal(bytes(50 * 2**20 + 1)))
    assert "200,000 rows" in str(refusal(b"a,b\n" * 200_101))
    assert len(rows_of(b"a,b\n" * 200_100)) == 200_100
    assert "1,000 columns" in str(refusal(b"a," * 2000 + b"a"))
    repeated = b'<table:table-row table:number-rows-repeated="900000" '
    assert (
        refusal(repack(sample("ods"), "content.xml", lambda xml: xml.replace(b"<table:table-row ", repeated))).code
        == "too_large"
    )
    monkeypatch.setattr("apps.tables.archive.MAX_UNPACKED_BYTES", 2**20)
    assert "unpacks" in str(refusal(repack(sample("xlsx"), SHEET, lambda xml: xml + b" " * 2**20)))


@pytest.mark.parametrize("cell", ["XFD1048576", "A1000000", "XFD2", "IV65536"])
def test_a_far_away_cell_is_named_and_the_table_read(cell):
    workbook = read_workbook(xlsx_bytes([["a", "b"], [1, 2]], edit=lambda _, sheet: sheet.write(cell, "x")), "f.xlsx")
    assert workbook.sheets[0].rows == [["a", "b"], [1, 2]]
    assert cell in workbook.warnings[0]


def test_a_far_away_cell_in_xls():
    workbook = read_workbook((FILES / "far.xls").read_bytes(), "far.xls")
    assert (workbook.sheets[0].rows, "IV65536" in workbook.warnings[0]) == ([["a", "b"], [1, 2]], True)


def test_formatting_far_away_is_no_content():
    def edit(book, sheet):
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))

    workbook = read_workbook(xlsx_bytes([["a"]], edit=edit), "file.xlsx")
    assert (workbook.sheets[0].rows, workbook.warnings) == ([["a"]], [])


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "xml"])
def test_damage_anywhere_gives_a_table_or_a_refusal(kind):
    rng, original, outcomes = random.Random(kind), sample(kind), set()
    for _ in range(60):
        try:
            sheets = read_workbook(damaged(rng, original), "file").sheets
        except TableError:
            outcomes.add("refused")
        else:
            assert all(len(row) == sheet.width for sheet in sheets for row in sheet.rows)
    assert outcomes == {"refused"}


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        (b"".join(b'<row r="%d"><c r="A%d" t="s"><v>0</v></c></row>' % (n, n) for n in range(2, 20_000)), "400 MB"),
        (b'<row spans="1:2" r="1000000"><c><v>1</v></c></row>', "200,000 rows"),
        (b'<row r="9"><c r="zz1000000"><v>1</v></c></row>', "damaged"),
    ],
    ids=["a long text in many cells", "a far row of unnumbered cells", "an address in lower case"],
)
def test_a_small_xlsx_that_would_take_gigabytes_is_refused(rows, named):
    data = repack(
        xlsx_bytes([["x" * 32_000]]),
        "xl/worksheets/sheet1.xml",
        lambda sheet: sheet.replace(b"</sheetData>", rows + b"</sheetData>"),
    )
    assert named in str(refusal(data))
