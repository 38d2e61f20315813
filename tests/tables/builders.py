"""Makes small spreadsheet files in memory."""

import csv
import io
import zipfile

import xlsxwriter


def table(text):
    """Rows from lines with | between cells. A whole number becomes one, and ¶ is a line break."""
    lines = [[cell.strip().replace("¶", "\n") for cell in line.split("|")] for line in text.strip("\n").splitlines()]
    return [[int(cell) if cell.isdigit() else cell for cell in line] for line in lines]


def csv_bytes(rows, encoding="utf-8", delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue().encode(encoding)


def xlsx_bytes(sheets, merges=(), hidden=(), edit=None):
    """`sheets` is rows, or rows by sheet name. `merges` and `edit(book, sheet)` apply to the first sheet."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for place, (name, rows) in enumerate((sheets if isinstance(sheets, dict) else {"FMEA": sheets}).items()):
            sheet = book.add_worksheet(name)
            for merge in merges if place == 0 else ():
                sheet.merge_range(merge, "")
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
            if name in hidden:
                sheet.hide()
            if edit and place == 0:
                edit(book, sheet)
    return out.getvalue()


def zip_bytes(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def repack(data, part, change):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zip_bytes(parts | {part: change(parts[part])})
