"""Tells a file's format from its content, and reads it or says why it cannot."""

import csv
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PureWindowsPath
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from django.utils.translation import gettext as _
from python_calamine import CalamineError, PasswordError

from .archive import open_archive, protected
from .decoding import decode
from .delimited import read_delimited
from .excel import read_xlsx
from .legacy import read_xls
from .markup import read_html, read_xml_spreadsheet
from .opendocument import read_ods
from .workbook import MAX_BYTES, TableError, Workbook, damaged

_OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
#: What the document-security products write at the start of a file that they wrap.
_DRM = {
    "Fasoo": rb"DRMONE|Fasoo",
    "SoftCamp": rb"^SCDS[A-Z]|SoftCamp",
    "MarkAny": rb"MarkAny|DOCUMENT ?SAFER",
    "NASCA": rb"NASCA DRM",
}
_SIGNATURES = {
    b"%PDF-": "PDF",
    b"HWP Document File": "HWP",
    b"\x89PNG": "PNG",
    b"\xff\xd8\xff": "JPEG",
    b"GIF8": "GIF",
    b"{\\rtf": "RTF",
    b"\x1f\x8b": "gzip",
    b"7z\xbc\xaf": "7z",
    b"Rar!\x1a": "RAR",
}
_ZIP_PARTS = {
    "word/document.xml": "Word",
    "ppt/presentation.xml": "PowerPoint",
    "Contents/content.hpf": "HWPX",
    "xl/workbook.bin": "xlsb",
    "Index/Document.iwa": "Numbers",
}
_OLE_STREAMS = {"HwpSummaryInformation": "HWP", "WordDocument": "Word", "PowerPoint Document": "PowerPoint"}
_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ExpatError, ParseError, csv.Error),
    *(LookupError, ValueError, EOFError, OSError, OverflowError, NotImplementedError, AssertionError),
)


def read_workbook(
    data: bytes, name: str, encoding: str = "", *, recognise: Callable[[str], int] | None = None, indents: bool = False
) -> Workbook:
    """Reads a spreadsheet, or raises TableError. `encoding` and `recognise` go to `decode` if it is a text file."""
    if len(data) > MAX_BYTES:
        raise TableError(
            _("The file is larger than %(limit)d MB, which is the limit.") % {"limit": MAX_BYTES // 2**20}, "too_large"
        )
    try:
        workbook = _read(data, name, encoding, recognise, indents)
    except PasswordError:
        raise protected() from None
    except BaseException as error:
        # A panic in calamine arrives as a class that cannot be imported and is no Exception.
        if isinstance(error, _DAMAGE) or type(error).__name__ == "PanicException":
            raise damaged() from error
        raise
    if not any(str(cell).strip() for sheet in workbook.sheets for row in sheet.rows for cell in row):
        raise TableError(_("The file is empty."), "empty")
    return workbook


def _read(data: bytes, name: str, encoding: str, recognise: Callable[[str], int] | None, indents: bool) -> Workbook:
    if data.startswith(b"PK") and data[2:4] in (b"\x03\x04", b"\x05\x06"):
        return _read_zip(data, name)
    if data.startswith(_OLE):
        return _read_ole(data, name)
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise _other_format(kind)
    # A csv file may well mention one of these companies, but it is not binary.
    if re.search(rb"[\x00-\x08]", data[:4096]) or data.startswith((b"\x9b DRM", b"SCDSA", b"<## ", b"<DOCUMENT")):
        for product, mark in _DRM.items():
            if re.search(mark, data[:512], re.IGNORECASE):
                raise _wrapped(product)
    content, encoding, warnings = decode(data, encoding, recognise)
    title = PureWindowsPath(name).stem or "Sheet1"
    start = content[:4096].lstrip().lower()
    if start.startswith("mime-version:"):
        raise _other_format("MHTML")
    if start.startswith("<") and re.search(r"<(\w+:)?workbook\b", start) and "<html" not in start:
        kind, grid = "xml", read_xml_spreadsheet(content)
    elif start.startswith("<") and re.search(r"<table[\s>]", content, re.IGNORECASE):
        kind, grid = "html", read_html(content, title)
    elif start.startswith(("<?xml", "<!doctype", "<html")):
        raise _other_format("HTML" if "html" in start else "XML")
    else:
        return Workbook(name, "csv", [read_delimited(content, title, indents=indents)], encoding, warnings)
    return Workbook(name, kind, grid.sheets, encoding, warnings + grid.warnings)


def _read_zip(data: bytes, name: str) -> Workbook:
    with open_archive(data) as archive:
        parts = set(archive.namelist())
        if "xl/workbook.xml" in parts:
            return read_xlsx(data, archive, name)
        if "encrypted-package" in parts:
            raise protected()
        if "content.xml" in parts:
            return read_ods(archive, name)
        raise _other_format(next((kind for part, kind in _ZIP_PARTS.items() if part in parts), "ZIP"))


def _read_ole(data: bytes, name: str) -> Workbook:
    def has(stream: str) -> bool:
        return f"{stream}\0".encode("utf-16-le") in data

    if has("DRMEncryptedTransform") or has("DRMContent"):
        raise _wrapped("Microsoft IRM")
    if has("EncryptedPackage"):
        raise protected()
    if not has("Workbook") and not has("Book"):
        for stream, kind in _OLE_STREAMS.items():
            if has(stream):
                raise _other_format(kind)
    return read_xls(data, name)


def _other_format(kind: str) -> TableError:
    return TableError(
        _("This is a %(kind)s file, which cannot be read. Save the table as xlsx, xls, ods or csv.") % {"kind": kind},
        "format",
    )


def _wrapped(product: str) -> TableError:
    return TableError(
        _("The file is encrypted by document security (DRM, %(product)s). Have it released, then try again.")
        % {"product": product},
        "drm",
    )
