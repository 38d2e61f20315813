"""Short ways to read a table and look at the result."""

from apps.exchange.reading import SheetChoice, open_workbook, read_fmea
from tests.tables.builders import csv_bytes, table, xlsx_bytes


def read_all(data, choices=None, **options):
    return read_fmea(open_workbook(data, "FMEA.csv"), choices, **options)


def read(text, merges=None, **choice):
    """The main sheet of a table: saved as xlsx where merges are given, else as csv."""
    data = csv_bytes(table(text)) if merges is None else xlsx_bytes(table(text), merges.split())
    return read_all(data, {"FMEA": SheetChoice(**choice)}).sheets[0]


def fields(sheet):
    return [column.field for column in sheet.columns]


def ratings(sheet):
    return [(row.severity, row.occurrence, row.detection) for row in sheet.draft.rows]


def values(sheet, key):
    return [getattr(row, key) for row in sheet.draft.rows]


def cells(sheet, code):
    return [finding.cell for finding in sheet.findings if finding.code == code]


def custom(sheet):
    return [{sheet.draft.columns[place]: text for place, text in row.custom.items()} for row in sheet.draft.rows]


def asked(sheet):
    return {question.key: question.default for question in sheet.questions}
