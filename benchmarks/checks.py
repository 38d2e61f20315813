"""The checks of a large worksheet, beside fetching its rows.

Run: .venv/bin/python -m benchmarks.checks
"""

import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.request import Request, urlopen

import orjson

from .harness import Server, serving

ROWS, LINKS = 10_000, 2000


def call(server: Server, token: str, path: str, body: Any = None) -> bytes:
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    with urlopen(Request(f"{server.url}/api/v1/{path}", body and orjson.dumps(body), headers)) as response:
        return bytes(response.read())


def median(
    work: Callable[[], object],
    before: Callable[[], object] = lambda: None,
    clock: Callable[[], float] = time.perf_counter,
) -> str:
    times = []
    for _ in range(5):
        before()
        start = clock()
        work()
        times.append(clock() - start)
    return f"{statistics.median(times):.3f} s"


class Sheet:
    def __init__(self, server: Server, token: str, pk: object) -> None:
        self.get = lambda path, body=None: call(server, token, f"worksheets/{pk}/{path}", body)
        self.row = orjson.loads(self.get("rows/?limit=1"))["results"][0]

    def edit(self) -> None:
        old = self.row["occurrence"]
        self.row["occurrence"] = old % 10 + 1
        edit = {"row": self.row["id"], "field": "occurrence", "value": old % 10 + 1, "expected": old}
        self.get("edits/", {"edits": [edit]})


def main() -> None:
    with serving() as server:
        from apps.checks.methods.rules import check_rows
        from apps.checks.results import check_worksheet
        from apps.failures.rows import read_rows
        from apps.net.services import link_modes

        user, token = server.user("editor")
        worksheet = server.worksheet(user, ROWS)
        sheet, rows = Sheet(server, token, worksheet.pk), read_rows(worksheet)
        marks = partial(sheet.get, "findings/marks/")
        print(f"{ROWS:,} rows, {orjson.loads(marks())['open']:,} findings")
        print(f"baseline, all rows as JSON: {median(partial(sheet.get, f'rows/?limit={ROWS}'), sheet.edit)}")
        print(f"checks after an edit: {median(marks, sheet.edit)}; asked again: {median(marks)}")
        cpu = partial(median, clock=time.process_time)
        print(f"Python's CPU time: reading the rows {cpu(partial(read_rows, worksheet))}", end="; ")
        print(f"with the checks {cpu(partial(check_worksheet, worksheet))}")
        # The worst case for near-duplicates: one item, a mode a row, and no number to tell them apart.
        chance = random.Random(0)
        texts = (" ".join("".join(chance.choices("aeioubcdfglmnprst", k=7)) for _ in range(3)) for _ in rows)
        crowded = [row | {"item_id": "one", "mode_id": row["id"], "failure_mode": next(texts)} for row in rows]
        print(f"CPU time of the rules, {ROWS:,} modes of one item: {cpu(partial(check_rows, crowded))}")
        modes = list(dict.fromkeys(row["mode_id"] for row in rows))
        link_modes(user, worksheet, [(modes[at], modes[(at - 1) // 4]) for at in range(1, LINKS + 1)])
        print(f"checks after an edit, with a net of {LINKS:,} links: {median(marks, sheet.edit)}")
        print(f"that net, drawn around its top: {median(partial(sheet.get, f'net/?mode={modes[0]}'), sheet.edit)}")


if __name__ == "__main__":
    main()
