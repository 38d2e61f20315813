import io
import random
import re
import unicodedata
from datetime import date

import psutil
import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

from apps.reports.blocks import Approval, Axis, Category, Chart, Column, Fact, Heading, Report, Series, Table, Text
from apps.reports.pdf import document, fonts, limits
from apps.reports.pdf.charts import ticks
from apps.reports.pdf.report import render_pdf

from .reading import assert_framed, needs_poppler, pages_of, words_of

MARKUP = ['#panic("x")', "$x^2$", "<b>bold</b>", '#read("paint.typ")', "*a* _b_ // c", "a->b -- c...", "\\u{41} @ref"]


def table(rows, columns=("Name", "Value")):
    return Table(key="table", columns=[Column(each, each) for each in columns], rows=rows)


def report(*blocks, **heading):
    return Report(**{"title": "Pump", "marking": "대외비", "revision": "3 · Released"} | heading, blocks=blocks)


def painters():
    return [each for each in psutil.Process().children() if "painter.py" in " ".join(each.cmdline())]


def test_rows_and_page_numbers_run_on_across_parts(monkeypatch):
    monkeypatch.setattr(document, "_PART_BYTES", 12_000)
    shares = []
    rows = [(f"row{number}x", "누유") for number in range(250)]
    content = render_pdf(report(Heading(key="all", title="All rows"), table(rows)), shares.append).content
    pages = pages_of(content)
    assert re.findall(r"row(\d+)x", " ".join(pages)) == list(map(str, range(250)))
    assert_framed(pages, "대외비", "Revision: 3 · Released", "Name Value", "누유")
    assert shares == sorted(shares) and len(set(shares)) > 2
    assert [each.title for each in PdfReader(io.BytesIO(content)).outline] == ["All rows"]


def test_text_stays_text_everywhere():
    text = " ".join(MARKUP[:3])
    blocks = [Heading(key="a", title=text), Text(key="b", text=text), table([(each, "") for each in MARKUP])]
    signed = [Approval("Approved by", MARKUP[0], date(2026, 3, 5))]
    heading = {"title": text, "marking": text, "title_block": [Fact("$", text)], "approvals": signed}
    (page,) = pages_of(render_pdf(report(*blocks, **heading)).content)
    # The title twice, the marking twice, the fact, the heading, the text, and the first three rows.
    assert all(each in page for each in MARKUP) and page.count(text) == 8
    assert '#panic("x") 2026-03-05' in page


def test_untidy_text_reads_like_clean_text():
    rows = [(unicodedata.normalize("NFD", "고장"), "a\tb\r\nc\x00d\u200be\u2028f")]
    rendered = render_pdf(report(table(rows)))
    assert "고장 a b cde f" in pages_of(rendered.content)[0] and not rendered.warnings


def test_a_character_without_a_font_is_named(monkeypatch, tmp_path):
    (tmp_path / "damaged.ttf").write_bytes(b"not a font")
    monkeypatch.setattr(fonts, "installed", lambda: [fonts.Face("Damaged", str(tmp_path / "damaged.ttf"))])
    rendered = render_pdf(report(table([("고장 故障", "")])))
    (page,) = pages_of(rendered.content)
    assert "고장 [U+6545][U+969C]" in page
    assert "U+6545, U+969C" in rendered.warnings[0] and rendered.warnings[0] in page


def test_hanja_comes_from_the_systems_fonts():
    text = "故障 失效模式 ひび割れ"
    if not all(map(fonts.Fallbacks().width, text.replace(" ", ""))):
        pytest.skip("needs a CJK font")
    rendered = render_pdf(report(table([(text, "")])))
    assert text.replace(" ", "") in pages_of(rendered.content)[0].replace(" ", "") and not rendered.warnings


@needs_poppler
def test_long_cells_are_neither_lost_nor_outside_their_column():
    chance = random.Random(4)
    letters = "W", "뷁", "q"

    def cell(letter):
        sizes = chance.choice([[3], [5] * 30, [3000], [7] * 500, [2, 400, 2]])
        return "".join(letter * size + chance.choice("   \n") for size in sizes)

    rows = [[cell(letter) for letter in letters] for _row in range(8)]
    pages = words_of(render_pdf(report(table(rows, "abc"))).content)
    columns = [[word for page in pages for word in page if letter in word.text] for letter in letters]
    for index, (letter, words) in enumerate(zip(letters, columns, strict=True)):
        assert all(set(word.text) == {letter} for word in words)
        # A cell that ends before its row does is repeated on the row's next page.
        assert sum(len(word.text) for word in words) >= sum(row[index].count(letter) for row in rows)
        assert all(word.top > 36 and word.bottom < 595 - 36 for word in words)
    spans = [(min(word.left for word in words), max(word.right for word in words)) for words in columns]
    edges = [28, *(edge for span in spans for edge in span), 842 - 28]
    assert edges == sorted(edges)


def test_a_cell_of_many_pages_has_each_word_once():
    text = " ".join(f"w{number}w" for number in range(4000))
    pages = pages_of(render_pdf(report(table([("before", ""), ("long", text), ("after", "")]))).content)
    assert len(pages) > 2 and re.findall(r"w\d+w", " ".join(pages)) == text.split()
    assert_framed(pages, "Name Value", "long")


def test_columns_that_do_not_fit_go_on_in_parts():
    rows = [[f"key{line}", *(f"r{line}c{place}x" for place in range(70))] for line in range(2)]
    text = " ".join(pages_of(render_pdf(report(table(rows, [f"h{place}" for place in range(71)]))).content))
    assert all(text.count(cell) == 1 for row in rows for cell in row[1:])
    assert text.count("key1") == text.count("This is part") > 1


def test_a_chart_is_vectors_and_text():
    series = [Series("Before", [137, None, -21], "neutral"), Series("Share", [None] * 3, "accent", "line", True)]
    shown = {"description": "Three rows", "category_title": "Row", "axis": Axis("RPN"), "second_axis": Axis("%", 100)}
    charts = [
        Chart(key="full", categories=[Category(each) for each in ("펌프", "b", "c")], series=series, **shown),
        Chart(key="empty", categories=[], series=[], stacked=True, **shown),
    ]
    content = render_pdf(report(*charts)).content
    assert all(each in pages_of(content)[0] for each in ("137", "-21", "펌프", "Before", "Three rows"))
    assert not PdfReader(io.BytesIO(content)).pages[0].images


def test_an_axis_takes_in_every_value():
    assert ticks([240, 27]) == [0, 50, 100, 150, 200, 250] and ticks([1, 2]) == [0, 1, 2]
    chance = random.Random(1)
    for _trial in range(300):
        values = [chance.uniform(-0.3, 1) * 10 ** chance.randint(-4, 7) for _each in range(3)]
        found = ticks(values)
        assert found[0] <= min(0, *values) and found[-1] >= max(0, *values) and 2 <= len(found) <= 8


def test_cancelling_ends_the_child():
    seen = []

    def cancel(share):
        seen.extend(painters())
        if seen:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        render_pdf(report(table([(str(number), "x") for number in range(3000)])), cancel)
    assert not any(each.is_running() for each in seen)


def test_too_many_pages_are_refused_before_any_is_painted(monkeypatch):
    monkeypatch.setattr(limits, "MAX_PAGES", 2)
    monkeypatch.setattr(document, "paint", None)
    with pytest.raises(ValidationError, match="at most 2 pages"):
        render_pdf(report(table([("a", "b")] * 200)))
