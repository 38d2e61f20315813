"""An edit's round trip and its queries at 10,000 rows, beside the same edit at 100 rows.

Run: .venv/bin/python -m benchmarks.editing
"""

import statistics
import time
from typing import Any

from .harness import Api, serving

SIZES = (100, 10_000)
ROUNDS = 90
EDITS = {"occurrence": lambda old: old % 10 + 1, "cause": lambda old: f"{old}.", "action": lambda old: f"{old}."}


def queries(user: Any, worksheet: Any, row: dict[str, Any], field: str) -> int:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from apps.failures.services.editing import Edit, edit_worksheet

    with CaptureQueriesContext(connection) as captured:
        edit_worksheet(
            user, worksheet, [Edit(worksheet.rows.get(pk=row["id"]).pk, field, EDITS[field](row[field]), row[field])]
        )
    return len(captured) - 1


def main() -> None:
    with serving() as server:
        user, token = server.user("editor")
        api = Api(server, token)
        sheets = {size: server.worksheet(user, size) for size in SIZES}
        rows = {size: api.call("GET", f"worksheets/{sheets[size].pk}/rows/?limit=100")["results"] for size in SIZES}
        for field, next_value in EDITS.items():
            times: dict[int, list[float]] = {size: [] for size in SIZES}
            for number in range(ROUNDS):
                for size in SIZES:  # in turns, so that both meet the same noise
                    row = rows[size][number]
                    edit = {"row": row["id"], "field": field, "value": next_value(row[field]), "expected": row[field]}
                    began = time.perf_counter()
                    api.call("POST", f"worksheets/{sheets[size].pk}/edits/", {"edits": [edit]})
                    times[size].append(1000 * (time.perf_counter() - began))
            small, large = (statistics.median(times[size]) for size in SIZES)
            counts = [queries(user, sheets[size], rows[size][99], field) for size in SIZES]
            print(
                f"{field:12}{small:6.1f} ms at 100 rows {large:6.1f} at 10,000 x {large / small:.2f} queries {counts}"
            )


if __name__ == "__main__":
    main()
