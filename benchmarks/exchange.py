"""An import from upload to committed, beside openpyxl merely loading the file; then its preview and its exports.

Run: .venv/bin/python -m benchmarks.exchange [ROWS ...]
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import openpyxl
import psutil

from .harness import Api, Server, serving, write_xlsx

SIZES = (10_000, 100_000)
EXPORTED_UP_TO = 10_000


@contextmanager
def timed(label: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"  {label}: {time.perf_counter() - start:.2f} s", flush=True)


def finish(api: Api, started: dict[str, str]) -> Any:
    while (job := api.call("GET", f"jobs/{started['job']}/"))["state"] in ("queued", "running"):
        time.sleep(0.05)
    assert job["state"] == "done", job
    return job["result"]


def import_file(api: Api, file: Path) -> Any:
    project = api.call("POST", "projects/", {"name": "Benchmark"})["id"]
    field = "--faultsheet\r\nContent-Disposition: form-data; name="
    head = f'{field}"accept"\r\n\r\ntrue\r\n{field}"file"; filename="{file.name}"\r\n\r\n'
    body = head.encode() + file.read_bytes() + b"\r\n--faultsheet--\r\n"
    return finish(
        api, api.call("POST", f"projects/{project}/imports/", body, "multipart/form-data; boundary=faultsheet")
    )


def worker_peak(server: Server) -> int:
    """Since its start, as Linux reports it."""
    [worker] = (each for each in psutil.Process(server.pid).children() if "config.runtime.worker" in each.cmdline())
    return int(Path(f"/proc/{worker.pid}/status").read_text().split("VmHWM:")[1].split()[0]) // 1024


def main() -> None:
    with serving() as server:
        api = Api(server, server.user("editor")[1])
        import_file(api, write_xlsx(server.folder / "warm-up.xlsx", 10))
        for size in list(map(int, sys.argv[1:])) or SIZES:
            print(f"{size:,} rows")
            file = write_xlsx(server.folder / "dfmea.xlsx", size)
            with timed("openpyxl.load_workbook"):
                openpyxl.load_workbook(file)
            with timed("import, from upload to committed"):
                result = import_file(api, file)
            print(f"  the worker's peak memory: {worker_peak(server)} MB")
            if size > EXPORTED_UP_TO:
                continue
            with timed("the preview and its last page"):
                api.call("GET", f"imports/{result['import']}/")
                api.call("GET", f"imports/{result['import']}/rows/?sheet=0&page={size // 100 - 1}")
            for name in ("csv", "xlsx"):
                with timed(f"export as {name}"):
                    finish(api, api.call("POST", f"worksheets/{result['worksheets'][0]}/exports/", {"format": name}))
            for form in ("defence", "aiag-4", "aiag-vda"):
                with timed(f"export as xlsx, in the form {form}"):
                    asked = {"format": "xlsx", "form": form}
                    finish(api, api.call("POST", f"worksheets/{result['worksheets'][0]}/exports/", asked))


if __name__ == "__main__":
    main()
