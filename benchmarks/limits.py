"""Time and peak memory of refusing a file that is past a limit, in every format.

Each file is read in a process of its own, which reports its time from the first byte to the refusal and its peak
memory, start-up included. The baseline is a small file that is accepted.
"""

import io
import json
import resource
import struct
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat
from pathlib import Path

import xlsxwriter

from apps.tables.cells import column_letter
from apps.tables.workbook import MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES

SECONDS, MEGABYTES = 2, 500
ROOT = Path(__file__).resolve().parents[1]
#: Rows and columns, each just past one limit.
SHAPES = {"rows": (MAX_ROWS + 1, 10), "columns": (20, MAX_COLUMNS + 200), "cells": (MAX_CELLS // 50 + 1, 50)}


def archive(parts: dict[str, Iterable[bytes]]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as out:
        for name, pieces in parts.items():
            with out.open(name, "w") as file:
                for piece in pieces:
                    file.write(piece)
    return packed.getvalue()


def xlsx(rows: Iterable[bytes]) -> bytes:
    empty = io.BytesIO()
    with xlsxwriter.Workbook(empty, {"in_memory": True}) as book:
        book.add_worksheet()
    with zipfile.ZipFile(empty) as source:
        parts: dict[str, Iterable[bytes]] = {name: [source.read(name)] for name in source.namelist()}
    sheet = chain([b"<worksheet><sheetData>"], rows, [b"</sheetData></worksheet>"])
    return archive(parts | {"xl/worksheets/sheet1.xml": sheet})


def xlsx_rows(height: int, width: int) -> Iterator[bytes]:
    cells = "".join(f'<c r="{column_letter(column)}#"><v>1</v></c>' for column in range(width))
    return (f'<row r="#">{cells}</row>'.replace("#", str(row + 1)).encode() for row in range(height))


def ods(rows: Iterable[bytes]) -> bytes:
    content = chain([b'<office:document><table:table table:name="A">'], rows, [b"</table:table></office:document>"])
    return archive({"content.xml": content})


def ods_row(cells: int, down: int = 1, across: int = 1) -> bytes:
    rows = f' table:number-rows-repeated="{down}"' * (down > 1)
    columns = f' table:number-columns-repeated="{across}"' * (across > 1)
    cell = f'<table:table-cell{columns} office:value-type="float" office:value="1"/>'
    return f"<table:table-row{rows}>{cell * cells}</table:table-row>".encode()


def xls(height: int, width: int, sheets: int) -> bytes:
    """A BIFF8 stream in a compound file. A sheet of this format has at most 65,536 rows and 256 columns."""

    def record(code: int, body: bytes = b"") -> bytes:
        return struct.pack("<HH", code, len(body)) + body

    def begin(kind: int) -> bytes:
        return record(0x809, struct.pack("<HHHHII", 0x600, kind, 0, 1997, 0, 6))

    ones = struct.pack("<HI", 0, 1 << 2 | 2) * width + struct.pack("<H", width - 1)
    sheet = begin(0x10) + b"".join(record(0xBD, struct.pack("<HH", row, 0) + ones) for row in range(height))
    sheet += record(0x0A)
    start = begin(5) + record(0xE0, bytes(20))
    first = len(start) + 13 * sheets + 4
    names = (record(0x85, struct.pack("<IHBBB", first + n * len(sheet), 0, 1, 0, 65 + n)) for n in range(sheets))
    return compound(start + b"".join(names) + record(0x0A) + sheet * sheets)


def compound(stream: bytes) -> bytes:
    """In sectors: the stream, the directory, the allocation table, then the list of that table's sectors."""
    size, end = 512, -2
    count = len(stream) // size + 8
    tables = count // 120 + 1
    lists = (tables + 17) // 127
    first_list = count + 1 + tables

    def entry(name: str, kind: int, child: int, first: int, length: int) -> bytes:
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, first, length)
        return struct.pack("<64sHBBiii36xiI4x", *fields)

    directory = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, -1, 0, count * size)
    links = [*range(1, count), end, end, *[-3] * tables, *[-4] * lists]
    places = [*range(count + 1, first_list), *[-1] * 127]
    facts = (0x3E, 3, 0xFFFE, 9, 6, tables, count, 4096, end, 0, first_list if lists else end, lists)
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10xii4x5i109i", *facts, *places[:109])
    table = struct.pack(f"<{len(links)}i", *links).ljust(tables * size, b"\xff")
    for n, following in enumerate([*range(first_list + 1, first_list + lists), end][:lists]):
        table += struct.pack("<128i", *places[109 + 127 * n : 236 + 127 * n], following)
    return header + stream.ljust(count * size, b"\0") + directory.ljust(size, b"\0") + table


def cases() -> Iterator[tuple[str, str, Callable[[], bytes]]]:
    padding = [b" " * 2**20] * (MAX_UNPACKED_BYTES // 2**20 + 1)
    yield "csv", "none", lambda: b"Failure mode,Effect,S,O,D\nLeak,Fire,9,3,4\n"
    yield "any", "size", lambda: b"1," * (MAX_BYTES // 2 + 1)
    yield "xlsx", "unpacked size", lambda: xlsx(padding)
    yield "ods", "unpacked size", lambda: ods(padding)
    yield "xls", "cells", lambda: xls(MAX_CELLS // 1000 + 1, 250, 4)
    for limit, shape in SHAPES.items():
        for kind, make in _makers(*shape).items():
            yield kind, limit, make


def _makers(height: int, width: int) -> dict[str, Callable[[], bytes]]:
    row = b"<Row>" + b'<Cell><Data Type="Number">1</Data></Cell>' * min(width, 4 if height > 20 else width) + b"</Row>"
    makers = {
        "csv": lambda: (b"1," * (width - 1) + b"1\n") * height,
        "csv, quoted": lambda: (b'"1",' * (width - 1) + b'"1"\n') * height,
        "xlsx": lambda: xlsx(xlsx_rows(height, width)),
        "ods": lambda: ods(repeat(ods_row(width), height)),
        "ods, repeated rows": lambda: ods([ods_row(width, down=height)]),
        "ods, repeated columns": lambda: ods(repeat(ods_row(1, across=width), height)),
        "html": lambda: b"<table>" + (b"<tr>" + b"<td>1" * width) * height,
    }
    # In XML Spreadsheet 2003, that many cells are past the limit on size first.
    if height * width < MAX_CELLS:
        makers["xml"] = lambda: b"<Workbook><Worksheet>" + row * height + b"</Worksheet></Workbook>"
    return makers


def measure(path: Path) -> None:
    import django
    from django.conf import settings

    settings.configure()
    django.setup()
    from apps.exchange.reading import open_workbook, read_fmea
    from apps.tables import TableError

    started, worked, outcome = time.perf_counter(), time.process_time(), "accepted"
    try:
        read_fmea(open_workbook(path.read_bytes(), path.name))
    except TableError as error:
        outcome = error.code
    print(json.dumps([outcome, time.perf_counter() - started, time.process_time() - worked, peak_megabytes()]))


def peak_megabytes() -> float:
    """Linux counts the parent's memory in `ru_maxrss`, so its own figure is taken where there is one."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(only: list[str]) -> int:
    missed = 0
    print("| Format | Limit passed | Outcome | Seconds | CPU seconds | Peak MB |\n|---|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for kind, limit, make in cases():
            if only and kind.split(",")[0] not in only:
                continue
            path.write_bytes(make())
            command = [sys.executable, "-m", "benchmarks.limits", "--measure", str(path)]
            outcome, seconds, worked, peak = json.loads(subprocess.check_output(command, cwd=ROOT))
            met = (
                seconds <= SECONDS and peak <= MEGABYTES and outcome == ("accepted" if limit == "none" else "too_large")
            )
            missed += not met
            figures = f"{seconds:.2f} | {worked:.2f} | {peak:.0f}"
            print(f"| {kind} | {limit} | {outcome}{'' if met else ' (missed)'} | {figures} |", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(Path(sys.argv[2]))
    else:
        sys.exit(main(sys.argv[1:]))
