"""The PDFs of a worksheet and of its report, beside the same rows as one plain typst table and as xlsx.

Run: .venv/bin/python -m benchmarks.pdf [ROWS ...]
"""

import io
import json
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from urllib.request import Request, urlopen

import psutil
from pypdf import PdfReader

from .harness import HEADER, Api, Server, serving, sheet_lines

_PLAIN = """
import sys, typst
source = b'''#set page("a3", flipped: true, numbering: "1 / 1", margin: 1cm)
#set text(font: "Pretendard", size: 7pt)
#let (head, ..rows) = json(bytes(sys.inputs.rows))
#table(columns: (1fr,) * head.len(), table.header(..head), ..rows.flatten().map(str))'''
typst.compile(source, font_paths=[sys.argv[1]], sys_inputs={"rows": open(sys.argv[2]).read()})
"""


def watched(pid: int, finished: Callable[[], object]) -> str:
    """The time until `finished`, and the most memory held by any one Python process at or under `pid`."""
    start, peaks = time.perf_counter(), {"process": 0, "painter": 0}
    while not finished():
        with suppress(psutil.Error):
            for each in (root := psutil.Process(pid), *root.children(recursive=True)):
                if "postgres" not in each.name():
                    kind = "painter" if "painter.py" in " ".join(each.cmdline()) else "process"
                    peaks[kind] = max(peaks[kind], each.memory_info().rss)
        time.sleep(0.2)
    memory = ", ".join(f"{kind} {peak / 2**20:,.0f} MB" for kind, peak in peaks.items() if peak)
    return f"{time.perf_counter() - start:.1f} s, {memory}"


def export(server: Server, api: Api, path: str, **body: str) -> str:
    job = f"jobs/{api.call('POST', f'{path}/exports/', body)['job']}/"
    measured = watched(server.pid, lambda: api.call("GET", job)["state"] not in ("queued", "running"))
    done = api.call("GET", job)
    assert done["state"] == "done", done
    with urlopen(Request(server.url + done["result"]["url"], headers={"Authorization": f"Bearer {api.token}"})) as file:
        content = file.read()
    pages = f", {len(PdfReader(io.BytesIO(content)).pages):,} pages" if body["format"] == "pdf" else ""
    return f"{measured}; file {len(content) / 2**20:.1f} MB{pages}"


def plain(server: Server, size: int) -> str:
    from apps.reports.pdf.fonts import folder

    rows = server.folder / "rows.json"
    rows.write_text(json.dumps([HEADER, *sheet_lines(size)]))
    with subprocess.Popen([sys.executable, "-c", _PLAIN, folder(), rows]) as child:
        measured = watched(child.pid, lambda: child.poll() is not None)
    assert child.returncode == 0
    return measured


def main() -> None:
    with serving() as server:
        user, token = server.user("editor")
        api = Api(server, token)
        for size in map(int, sys.argv[1:] or (1_000, 10_000)):
            path = f"worksheets/{server.worksheet(user, size).pk}"
            print(f"{size:,} rows", flush=True)
            print("  worksheet, PDF:", export(server, api, path, format="pdf", form="defence"), flush=True)
            print("  report, PDF:", export(server, api, f"{path}/report", format="pdf"), flush=True)
            print("  worksheet, xlsx:", export(server, api, path, format="xlsx", form="defence"), flush=True)
            print("  one plain typst table of 12 columns:", plain(server, size), flush=True)


if __name__ == "__main__":
    main()
