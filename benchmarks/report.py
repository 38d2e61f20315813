"""The report's page and its workbook, beside fetching the same rows and writing them as a plain sheet.

Run: .venv/bin/python -m benchmarks.report
"""

import time
from collections.abc import Callable
from functools import partial
from urllib.request import Request, urlopen

from .harness import Api, serving, write_xlsx

SIZES = (10_000, 100_000)


def seconds(work: Callable[[], object]) -> str:
    start = time.perf_counter()
    work()
    return f"{time.perf_counter() - start:.2f} s"


def fetch(url: str, headers: dict[str, str]) -> None:
    with urlopen(Request(url, headers=headers)) as response:
        response.read()


def export(api: Api, path: str) -> None:
    job = api.call("POST", f"{path}/report/exports/", {"format": "xlsx"})["job"]
    while (state := api.call("GET", f"jobs/{job}/")["state"]) in ("queued", "running"):
        time.sleep(0.2)
    assert state == "done", state


def main() -> None:
    with serving() as server:
        user, token = server.user("editor")
        signed_in = {"Cookie": "{name}={value}".format(**server.cookie(user))}
        for size in SIZES:
            path = f"worksheets/{server.worksheet(user, size).pk}"
            page, again = (seconds(partial(fetch, f"{server.url}/{path}/report/", signed_in)) for _ in range(2))
            rows = seconds(partial(fetch, f"{server.url}/api/v1/{path}/rows/?limit={size}", signed_in))
            print(f"{size:,} rows: report page {page}, and again {again}; all rows as JSON {rows}", flush=True)
            workbook = seconds(partial(export, Api(server, token), path))
            plain = seconds(partial(write_xlsx, server.folder / "plain.xlsx", size))
            print(f"{size:,} rows: Excel report {workbook}; one plain sheet of 12 columns {plain}", flush=True)


if __name__ == "__main__":
    main()
