"""The sensitivity job on 10,000 rows and 2,000 draws, beside a plain loop over the same draws.

Run: .venv/bin/python -m benchmarks.sensitivity
"""

import random
import statistics
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from apps.ahp.methods.resampling import draw_weights, spreads
from apps.ahp.methods.weighted import ranks, score

from .harness import Api, serving

ROWS, DRAWS, TOP = 10_000, 2000, 100
JUDGES: list[list[float]] = [[7, 9, 5], [9, 7, 1 / 3], [7, 5, 0.2], [0.2, 5, 7], [0.2, 3, 5], [9, 9, 3], [7, 9, 5]]


def timed(label: str, work: Callable[[], Any], runs: int = 5) -> Any:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    print(f"{label}: median {statistics.median(times):.3f} s, slowest {max(times):.3f} s of {runs}")
    return result


def mathematics() -> None:
    chance = random.Random(1)
    rows = [(chance.randint(1, 10), chance.randint(1, 10), chance.randint(1, 10)) for _ in range(ROWS)]

    def drawn() -> Any:
        return draw_weights(JUDGES, "column-mean", "mean-of-weights", rounded=False, draws=DRAWS, seed=1)

    def loop() -> list[float]:
        """It only counts the top places, and keeps no ranks for the intervals."""
        hits = [0] * ROWS
        for weights in drawn().tolist():
            for at, rank in enumerate(ranks([score(weights, row) for row in rows])):
                hits[at] += rank <= TOP
        return [each / DRAWS for each in hits]

    found = timed(f"Resampling, {len(set(rows))} distinct ratings", lambda: spreads(drawn(), Counter(rows), TOP))
    assert timed("A plain loop", loop, 1) == [found[row].top_chance for row in rows]


def whole_job() -> None:
    with serving() as server:
        user, token = server.user("facilitator")
        worksheet, api = server.worksheet(user, ROWS), Api(server, token)
        survey = api.call("POST", f"projects/{worksheet.project_id}/surveys/", {"name": "Benchmark"})["id"]
        for number, judgements in enumerate(JUDGES):
            api.call("POST", f"surveys/{survey}/answers/", {"name": str(number), "judgements": judgements})
        api.call("POST", f"surveys/{survey}/close/")
        path = f"worksheets/{worksheet.pk}/weights/"
        api.call("PUT", path, {"survey": survey})

        def job() -> None:
            pk = api.call("POST", f"{path}sensitivity/", {"draws": DRAWS, "top": TOP})["job"]
            while (state := api.call("GET", f"jobs/{pk}/")["state"]) != "done":
                assert state in ("queued", "running"), state
                time.sleep(0.03)

        timed("The job, from its request to done", job)
        timed("The report's blocks", lambda: api.call("GET", f"{path}report/"))
        timed("Every row by REST", lambda: api.call("GET", path))


if __name__ == "__main__":
    whole_job()
    mathematics()
