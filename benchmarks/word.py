"""A table of 12 columns as a Word file, beside the same rows written through python-docx's own tables.

Run: .venv/bin/python -m benchmarks.word [ROWS ...]
"""

import io
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import django
import docx

from .harness import HEADER, sheet_lines


def ours(lines: list[list[str]]) -> bytes:
    from apps.reports.blocks import Column, Report, Table
    from apps.reports.docx.report import render_docx

    table = Table(key="rows", columns=[Column(each, each) for each in HEADER], rows=lines)
    return render_docx(Report(title="Rows", blocks=[table]))


def plain(lines: list[list[str]]) -> bytes:
    document = docx.Document()
    table = document.add_table(0, len(HEADER))
    for line in (HEADER, *lines):
        for cell, text in zip(table.add_row().cells, line, strict=True):
            cell.text = text
    document.save(file := io.BytesIO())
    return file.getvalue()


WRITERS = {"Faultsheet": ours, "python-docx, unformatted": plain}


def measure(writer: str, size: int) -> str:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    lines = [list(map(str, line)) for line in sheet_lines(size)]
    start = time.process_time()
    content = WRITERS[writer](lines)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{time.process_time() - start:.1f} s of CPU, {peak:,.0f} MB; file {len(content) / 2**20:.1f} MB"


def main() -> None:
    for size in map(int, sys.argv[1:] or (1_000, 10_000)):
        print(f"{size:,} rows", flush=True)
        for writer in WRITERS:
            with ProcessPoolExecutor(1) as fresh:  # so that each has its own peak
                print(f"  {writer}:", fresh.submit(measure, writer, size).result(), flush=True)


if __name__ == "__main__":
    main()
