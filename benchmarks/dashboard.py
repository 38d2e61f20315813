"""The dashboard of a large project, unchanged and just after an edit, beside totalling the same rows afresh.

Run: .venv/bin/python -m benchmarks.dashboard [ROWS]
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from .harness import HEADER, Api, Server, serving, sheet_lines
from .report import fetch

REPEATS = 15


def report(name: str, read: Callable[[], object], before: Callable[[], object] = str, repeats: int = REPEATS) -> None:
    times = []
    for _ in range(repeats):
        before()
        start = time.perf_counter()
        read()
        times.append(1000 * (time.perf_counter() - start))
    print(f"{name}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms of {repeats}", flush=True)


def large_project(api: Api, user: Any, size: int) -> Any:
    """The demo, for its production, growth and spares, with one more worksheet. Half its actions rate again."""
    from datetime import date

    from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
    from apps.failures.loading import load_worksheets
    from apps.failures.methods.ratings import Rating
    from apps.projects.models import Project

    names = [name.lower().replace(" ", "_") for name in HEADER[:10]]
    rows = [RowDraft(**dict(zip(names, line, strict=False))) for line in sheet_lines(size)]
    for at, row in enumerate(rows[::3]):
        status, rating = ("open", "completed")[at % 4 == 1], Rating(None, at % 2 * (1 + at % 3) or None, None)
        row.actions = [ActionDraft(f"Action {at}", "Design", date(2020 + at % 20, 1, 1), status, rating=rating)]
    project = Project.objects.get(pk=api.call("POST", "demo/")["id"])
    return load_worksheets(user, project, [WorksheetDraft(f"{size} rows", rows)])[0]


def measure(server: Server, size: int) -> None:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from apps.dashboard.figures import read_figures
    from apps.dashboard.models import Memo

    user, token = server.user("editor")
    api = Api(server, token)
    worksheet = large_project(api, user, size)
    project, sheet = f"projects/{worksheet.project_id}/dashboard", f"worksheets/{worksheet.pk}"
    signed_in = {"Cookie": "{name}={value}".format(**server.cookie(user))}
    page = partial(fetch, f"{server.url}/{project}/", signed_in)
    figures = partial(api.call, "GET", f"{project}/")
    row = api.call("GET", f"{sheet}/rows/?limit=1")["results"][0]

    def edit(field: str) -> None:
        expected, row[field] = row[field], row[field] % 10 + 1
        cell = {"row": row["id"], "field": field, "value": row[field], "expected": expected}
        api.call("POST", f"{sheet}/edits/", {"edits": [cell]})

    print(f"{size:,} rows, and the demo's")
    report("page, the server's first", page, repeats=1)
    report("page, unchanged", page)
    report("page, after a rating is edited", page, partial(edit, "occurrence"))
    report("page, after an action is edited", page, partial(edit, "detection_after"))
    report("JSON, unchanged", figures)
    report("JSON, after a rating is edited", figures, partial(edit, "severity"))
    report("JSON, with nothing remembered", figures, lambda: Memo.objects.all().delete(), 3)
    report("rows that require action, first 100", partial(api.call, "GET", f"{project}/rows/"), repeats=3)
    report("baseline, the worksheet's totals afresh", partial(api.call, "GET", f"{sheet}/summary/"), repeats=3)
    for name, prepare in (("unchanged", str), ("after an edit", partial(edit, "occurrence"))):
        prepare()
        with CaptureQueriesContext(connection) as queries:
            read = read_figures(worksheet.project)
        print(f"statements, {name}: {len(queries)}")
    assert read["worksheets"][-1]["totals"].items() <= api.call("GET", f"{sheet}/summary/").items()


if __name__ == "__main__":
    with serving() as running:
        measure(running, int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
