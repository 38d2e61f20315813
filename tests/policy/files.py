"""Asks for every export of the URL map, and reads what a marked text has become in it."""

import csv
import io
import re
from zipfile import ZipFile

from lxml import etree
from pypdf import PdfReader

from .markup import START, altered
from .pages import addresses, routes

FORMATS = ("xlsx", "csv", "pdf", "docx")
#: What some exports need besides a format.
OPTIONS = {
    "comparison/exports/": {"old": "1"},
    "ap-disagreement/": {"first": "aiag-vda-2017-draft", "second": "aiag-vda-2019"},
}


def export_routes():
    """A project's archive is no document: only Faultsheet reads it."""
    exports = re.compile(r"(?<!/archive)/exports/$|/export\.<|\.xlsx$")
    return [route for route, _name in routes() if exports.search(route)]


def fetch(client, route, file_format):
    """The files of all records; of the first that has one, where it takes a job. Jobs must be eager."""
    if route.endswith(".xlsx") and file_format != "xlsx":
        return []
    options = next((each for part, each in OPTIONS.items() if part in route), {})
    paths = addresses(route, {"extension": file_format, "ending": file_format})
    if not route.endswith("/"):
        return [each.getvalue() for path in paths if (each := client.get(path, options)).status_code == 200]
    for path in paths:
        started = client.post(path, {"format": file_format, **options})
        if started.status_code == 202 and (result := client.get(f"jobs/{started.json()['job']}/").json()["result"]):
            return [client.get(result["url"]).getvalue()]
    return []


def read(content, file_format):
    """The file's text, and the formulas in it."""
    if file_format == "pdf":
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages), []
    if file_format == "csv":
        cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
        return " ".join(cells), [cell for cell in cells if cell.lstrip().startswith("=")]
    texts, formulas = [], []
    with ZipFile(io.BytesIO(content)) as package:
        for name in package.namelist():
            if name.endswith(".xlsx"):  # the data of a chart in Word
                text, inner = read(package.read(name), "xlsx")
                texts.append(text)
                formulas += inner
            elif name.endswith(".xml"):
                root = etree.fromstring(package.read(name))
                texts += ["".join(each.itertext()) for each in root.iter("{*}t", "{*}v")]
                # In a page's header, & begins a code unless it is doubled.
                texts += [re.sub("&(.)", _header_code, each.text) for each in root.iter("{*}oddHeader", "{*}oddFooter")]
                formulas += [each.text or "" for each in root.iter("{*}f", "{*}instrText")]
    return " ".join(texts), formulas


def _header_code(code):
    return "&" if code[1] == "&" else ""


def faults_of(content, file_format):
    """What is wrong, and whether the file holds a marked text at all."""
    text, formulas = read(content, file_format)
    runs = [f"runs {each}" for each in formulas if each.lstrip("= ").startswith(START.lstrip("="))]
    return [*runs, *(f"reads {each}" for each in altered(text))][:3], START in text
