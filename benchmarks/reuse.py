"""Suggestions and search over many rows, beside the plain query that one would write first; and a foundation's offers.

Run: .venv/bin/python -m benchmarks.reuse [ROWS]
"""

import random
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

from .exchange import timed
from .harness import Api, Server, percentile, serving, sheet_lines

PROJECTS, REPEATS, EDITORS = 10, 15, 3
TYPED = {
    "in every text": "Cause",
    "a common word": "bear",
    "two words": "seal 마모",
    "half a syllable": "부시",
    "one syllable": "맘",
    "a rare word": "7777",
    "no match": "zebra",
    "no match, Korean": "절연파",
}


def spent(work: Callable[[], Any], repeats: int = REPEATS) -> list[float]:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append((time.perf_counter() - start) * 1000)
    return times


def plain(user: Any, typed: str) -> list[Any]:
    """Without HTTP, Korean spacing, ranking or origins."""
    from django.db.models import Count

    from apps.failures.models import Cause
    from apps.projects.access import visible

    found = visible(Cause.objects.filter(text__icontains=typed), user, via="worksheet__project")
    return list(found.values("text").annotate(uses=Count("pk")).order_by("-uses")[:6])


def suggestions(api: Api, user: Any, line: list[Any]) -> None:
    print(f"  {'ms':18} {'median':>7} {'p95':>7} {'icontains':>10}")
    for name, typed in TYPED.items():
        query = urlencode({"field": "cause", "q": typed, "item": line[0], "failure_mode": line[2]})
        times = spent(partial(api.call, "GET", f"suggestions/?{query}"))
        baseline = percentile(spent(partial(plain, user, typed), 3), 0.5)
        print(f"  {name:18} {percentile(times, 0.5):7.0f} {percentile(times, 0.95):7.0f} {baseline:10.0f}")


def edit(api: Api, sheet: Any, stop: threading.Event) -> None:
    """Two causes a second, which is faster than anyone types."""
    rows = api.call("GET", f"worksheets/{sheet.pk}/rows/?limit=200")["results"]
    while not stop.wait(random.uniform(0.3, 0.7)):
        row = random.choice(rows)
        change = {"row": row["id"], "field": "cause", "expected": row["cause"], "value": f"{row['cause']} x"}
        api.call("POST", f"worksheets/{sheet.pk}/edits/", {"edits": [change]})
        row["cause"] = change["value"]


def foundation(api: Api, user: Any, sheet: Any) -> None:
    def release() -> str:
        made = api.call("POST", f"worksheets/{sheet.pk}/revisions/", {"reviewers": [str(user.pk)]})["id"]
        api.call("POST", f"revisions/{made}/approve/", {})
        return made

    api.call("PUT", f"worksheets/{sheet.pk}/foundation/", {"is_foundation": True})
    start = {"revision": release(), "name": "Child"}
    with timed("starting a worksheet from it"):
        child = api.call("POST", f"projects/{sheet.project_id}/worksheets/from-foundation/", start)["id"]
    rows = api.call("GET", f"worksheets/{sheet.pk}/rows/?limit=1000")["results"]
    edits = [{"row": row["id"], "field": "cause", "expected": row["cause"], "value": row["id"]} for row in rows]
    api.call("POST", f"worksheets/{sheet.pk}/edits/", {"edits": edits})
    release()
    with timed(f"listing {len(edits):,} offers"):
        version = api.call("GET", f"worksheets/{child}/foundation/offers/")["version"]
    with timed("accepting them"):
        api.call("POST", f"worksheets/{child}/foundation/offers/accept/", {"group": "all", "version": version})


def measure(server: Server, size: int) -> None:
    user, token = server.user("editor")
    sheets = [server.worksheet(user, size // PROJECTS) for _ in range(PROJECTS)]
    api, line = Api(server, token), sheet_lines(size // PROJECTS)[-1]
    print(f"Suggested causes from {size:,} rows in {PROJECTS} projects, over HTTP")
    suggestions(api, user, line)
    print(f"While {EDITORS} people edit causes")
    stop = threading.Event()
    editors = [threading.Thread(target=edit, args=(Api(server, token), each, stop)) for each in sheets[:EDITORS]]
    for each in editors:
        each.start()
    try:
        suggestions(api, user, line)
    finally:
        stop.set()
        for each in editors:
            each.join()
    print("Search in every column, median ms")
    for words in ("7777", "zebra", "마모가 seal"):
        times = spent(partial(api.call, "GET", f"search/?{urlencode({'q': words})}"), 3)
        print(f"  {words:18} {percentile(times, 0.5):7.0f}")
    print(f"A foundation of {size // PROJECTS:,} rows")
    foundation(api, user, sheets[-1])


if __name__ == "__main__":
    with serving() as running:
        measure(running, int(sys.argv[1]) if sys.argv[1:] else 100_000)
