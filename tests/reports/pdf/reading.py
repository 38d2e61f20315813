"""Reads a PDF back."""

import io
import shutil
import subprocess
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float


def pages_of(content):
    """Each page's text, with one space for any gap."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content), strict=True).pages]


def words_of(content):
    """Each page's words, where another program finds them."""
    found = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=content, capture_output=True, check=True).stdout
    return [
        [Word(word.text, *(float(word.get(side)) for side in ("xMin", "yMin", "xMax", "yMax"))) for word in page]
        for page in ElementTree.fromstring(found).findall(".//{*}page")
    ]


def assert_framed(pages, *texts):
    for number, page in enumerate(pages, 1):
        assert page.endswith(f"{number} / {len(pages)}")
        assert all(text in page for text in texts), page
