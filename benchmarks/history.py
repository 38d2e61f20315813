"""Reading history from 10,000 rows with 10,000 changes and a paste of 10,000 cells, beside fetching the rows.

Run: .venv/bin/python -m benchmarks.history
"""

import random
import statistics
import time
from typing import Any

from .harness import Api, serving

ROWS = CHANGES = 10_000
#: This share of the changes goes to one cell.
BUSY = 0.1


def make_changes(user: Any, worksheet: Any, busy_cause: str) -> None:
    """Writes the entries that single edits would, in bulk: a request for each would take minutes."""
    from django.db import connection
    from django.utils import timezone

    from apps.failures.models import Cause
    from apps.projects import chain
    from apps.projects.models import Change, Project

    chance, project = random.Random(0), Project.objects.get(pk=worksheet.project_id)
    causes = {str(cause.pk): cause for cause in worksheet.causes.all()}
    ids, changes = list(causes), []
    same = {"format": chain.FORMAT, "project": str(project.pk), "scope": str(worksheet.pk), "detail": {}}
    same |= {"action": "cells.edit", "author": {"id": str(user.pk), "name": str(user)}}
    for number in range(project.revision + 1, project.revision + 1 + CHANGES):
        pk = busy_cause if chance.random() < BUSY else chance.choice(ids)
        old, new = ({"detection_control": text} for text in (causes[pk].detection_control, f"Test {number}"))
        causes[pk].detection_control = new["detection_control"]
        entry = {"number": number, "previous": project.head, "at": timezone.now().isoformat()}
        body = chain.canonical(same | entry | {"operations": [{"type": "cause", "id": pk, "old": old, "new": new}]})
        project.revision, project.head = number, chain.digest(body)
        index = {"author": user, "action": "cells.edit", "scope": worksheet.pk, "records": [pk]}
        changes.append(Change(project=project, number=number, body=body, hash=project.head, **index))
    Change.objects.bulk_create(changes, 2000)
    upsert: Any = {"update_conflicts": True, "update_fields": ["detection_control"], "unique_fields": ["id"]}
    Cause.objects.bulk_create(causes.values(), 2000, **upsert)
    project.save()
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")


def milliseconds(api: Api, path: str) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        api.call("GET", path)
        times.append(time.perf_counter() - start)
    return statistics.median(times) * 1000


def main() -> None:
    with serving() as server:
        user, token = server.user("editor")
        api, worksheet = Api(server, token), server.worksheet(user, ROWS)
        path = f"worksheets/{worksheet.pk}"
        rows = api.call("GET", f"{path}/rows/?limit={ROWS}")["results"]
        make_changes(user, worksheet, rows[0]["cause_id"])
        edits = [{"row": row["id"], "field": "cause", "expected": row["cause"], "value": row["id"]} for row in rows]
        paste = api.call("POST", f"{path}/edits/", {"edits": edits})["revision"]
        cases = {
            "baseline: all rows as JSON": f"rows/?limit={ROWS}",
            "a cell": f"history/?row={rows[5000]['id']}&field=cause",
            "a row": f"history/?row={rows[5000]['id']}",
            "a cell changed 1,000 times": f"history/?row={rows[0]['id']}&field=detection_control",
            "the newest page, with the paste": "history/",
            "the oldest page": "history/?before=30",
            "100 rows of the paste": f"history/{paste}/?offset=5000",
        }
        for name, query in cases.items():
            print(f"{name}: {milliseconds(api, f'{path}/{query}'):.0f} ms", flush=True)
        start = time.perf_counter()
        job = api.call("POST", f"{path}/history/exports/", {"format": "csv"})["job"]
        while (state := api.call("GET", f"jobs/{job}/")["state"]) in ("queued", "running"):
            time.sleep(0.2)
        print(f"export as csv: {state} in {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
