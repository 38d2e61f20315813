"""100,000 fault records: stored, sent again and re-assessed, beside adding them up from model objects.

Run: .venv/bin/python -m benchmarks.production
"""

import random
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import orjson

from .checks import call, median
from .harness import serving

RECORDS, ROWS, LOTS = 100_000, 1000, 200


def once(work: Callable[[], object]) -> str:
    start = time.perf_counter()
    work()
    return f"{time.perf_counter() - start:.2f} s"


def main() -> None:
    with serving() as server:
        from apps.production.models import COUNTS, Fault

        user, token = server.user("editor")
        worksheet, chance = server.worksheet(user, ROWS), random.Random(0)

        def ask(path: str, body: Any = None) -> bytes:
            return call(server, token, f"projects/{worksheet.project_id}/production/{path}", body)

        names = [{"item": f"Part {at // 5}", "failure_mode": f"Mode {at}"} for at in range(ROWS)]
        rated = {"effect": 3, "failure_rate": 2, "failure_rate_unit": "per_million_hours", "lives": [900, 1500]}
        ask("rows/", {"records": [each | rated for each in names]})
        ask("records/", {"records": [{"lot": f"L{at}", "lot_date": "2026-01-05", "units": 900} for at in range(LOTS)]})
        records = [
            {"lot": f"L{at % LOTS}", "record": f"N{at}", **chance.choice(names), chance.choice(COUNTS): 1}
            for at in range(RECORDS)
        ]
        send, assess = partial(ask, "records/", {"records": records}), partial(ask, "rows/")
        print(f"{RECORDS:,} records, {ROWS:,} rows, {LOTS} lots")
        print(f"stored: {once(send)}; first assessment, which loads SciPy: {once(assess)}; sent again: {once(send)}")
        print(f"every row re-assessed, with intervals: {median(assess)}")
        totals: Counter[object] = Counter()

        def baseline() -> None:
            for fault in Fault.objects.all():
                totals[fault.subject_id] += sum(getattr(fault, name) for name in COUNTS)

        print(f"baseline, only adding up the records as model objects: {once(baseline)}")
        counted = sum(row[name] for row in orjson.loads(assess())["results"] for name in COUNTS)
        assert counted == totals.total() == RECORDS


if __name__ == "__main__":
    main()
