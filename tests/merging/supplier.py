"""Edits an exported file as a supplier would, and returns it through the API."""

import csv
import io
import subprocess

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.merging.models import Export
from tests.exchange.transfers import exported, result_of


class File:
    """Lines count from 0 below the header, and columns go by field."""

    def __init__(self, content, file_format):
        self.format = file_format
        if file_format == "csv":
            self.book = openpyxl.Workbook()
            for row in csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")):
                self.book.active.append(row)
        else:
            self.book = openpyxl.load_workbook(io.BytesIO(content))
        self.sheet = self.book.worksheets[0]
        cells = (cell for row in self.sheet.iter_rows() for cell in row)
        self.stamp = next(cell for cell in cells if str(cell.value).startswith("Faultsheet ID ["))
        column = self.sheet[self.stamp.column_letter]
        self.first = next(cell.row for cell in column[self.stamp.row :] if cell.value)
        self.keys = [key or label for key, label in Export.objects.get(pk=self.stamp.value[15:-1]).columns]

    @classmethod
    def of(cls, api, worksheet, file_format="xlsx", **options):
        return cls(exported(api, worksheet, file_format, **options), file_format)

    def cell(self, line, key):
        return self.sheet.cell(self.first + line, self.keys.index(key) + 1)

    def set(self, line, **values):
        for key, value in values.items():
            self.cell(line, key).value = value
        return self

    def unmerge(self):
        """As Excel does, it leaves the value in the top cell alone. openpyxl cannot move merged cells."""
        for merged in list(self.sheet.merged_cells.ranges):
            if merged.min_row >= self.first:
                self.sheet.unmerge_cells(str(merged))
        return self

    def insert(self, line, copy_of=None, **values):
        self.unmerge()
        copied = [] if copy_of is None else [cell.value for cell in self.sheet[self.first + copy_of]]
        self.sheet.insert_rows(self.first + line)
        for column, value in enumerate(copied, 1):
            self.sheet.cell(self.first + line, column).value = value
        return self.set(line, **values)

    def delete(self, line):
        self.unmerge().sheet.delete_rows(self.first + line)
        return self

    def drop(self, key):
        self.sheet.delete_cols(self.keys.index(key) + 1)
        self.keys.remove(key)
        return self

    def add_column(self, name):
        self.keys.append(name)
        self.sheet.cell(self.first - 1, len(self.keys)).value = name
        return self

    def saved(self, encoding="utf-8-sig"):
        if self.format == "csv":
            text = io.StringIO(newline="")
            csv.writer(text).writerows(self.sheet.iter_rows(values_only=True))
            return text.getvalue().encode(encoding, "replace")
        self.book.save(content := io.BytesIO())
        return content.getvalue()


def resaved(files, folder, target, *options):
    """Each file's content, by its name, after LibreOffice has opened it and saved it as `target`."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", *options, "--convert-to", target, "--outdir", "out", *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=240)
    return {name: (folder / "out" / name).with_suffix(f".{target.split(':')[0]}").read_bytes() for name in files}


def upload(api, worksheet, file, name="returned.xlsx"):
    content = file if isinstance(file, bytes) else file.saved()
    sent = {"file": SimpleUploadedFile(name if isinstance(file, bytes) else f"returned.{file.format}", content)}
    return api.post(f"worksheets/{worksheet.pk}/merges/", sent, format="multipart")


class Returned:
    def __init__(self, api, *sent):
        self.api = api
        self.path = f"merges/{result_of(api, upload(api, *sent))['merge']}/"

    def get(self, what=""):
        return self.api.get(self.path + what).json()

    @property
    def proposals(self):
        return self.get("proposals/?limit=1000")["results"]

    @property
    def problems(self):
        return {each["cell"]: each["message"] for each in self.get("problems/")["results"]}

    @property
    def counts(self):
        return {key: count for key, count in self.get()["counts"].items() if count}

    def choose(self, choice, **which):
        assert self.api.post(f"{self.path}choices/", {"choice": choice, **which}).status_code == 200
        return self

    def apply(self, **body):
        return result_of(self.api, self.api.post(f"{self.path}apply/", body))
