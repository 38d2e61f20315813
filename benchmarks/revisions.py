"""Submitting and comparing revisions, beside fetching the same rows; and the slowest edit during a submission.

Run: .venv/bin/python -m benchmarks.revisions
"""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from .harness import Api, serving
from .report import SIZES, fetch, seconds


def slowest_edit_while_submitting(submitter: Api, editor: Api, path: str, reviewer: str) -> tuple[str, float]:
    [row] = editor.call("GET", f"{path}/rows/?limit=1")["results"]
    cause = row["cause"]
    waits: list[float] = []
    with ThreadPoolExecutor(1) as pool:
        body = {"reviewers": [reviewer]}
        submission = pool.submit(seconds, partial(submitter.call, "POST", f"{path}/revisions/", body))
        while not submission.done():
            edit = {"row": row["id"], "field": "cause", "expected": cause, "value": (cause := f"Cause {len(waits)}")}
            start = time.perf_counter()
            editor.call("POST", f"{path}/edits/", {"edits": [edit]})
            waits.append(time.perf_counter() - start)
            time.sleep(0.1)
    return submission.result(), max(waits)


def main() -> None:
    with serving() as server:
        user, token = server.user("editor")
        api, signed_in = Api(server, token), {"Cookie": "{name}={value}".format(**server.cookie(user))}
        for size in SIZES:
            path = f"worksheets/{server.worksheet(user, size).pk}"
            submitted, wait = slowest_edit_while_submitting(api, Api(server, token), path, str(user.pk))
            print(f"{size:,} rows: submit {submitted}; slowest edit meanwhile {wait:.2f} s", flush=True)
            revision = api.call("GET", f"{path}/revisions/")["results"][0]["id"]
            pages = {
                "all live rows as JSON": f"api/v1/{path}/rows/?limit={size}",
                "a page of frozen rows": f"revisions/{revision}/rows/?page=50",
                "comparison with today": f"{path}/comparison/",
                "Revisions tab": f"{path}/revisions/",
            }
            for name, page in pages.items():
                print(f"{size:,} rows: {name} {seconds(partial(fetch, f'{server.url}/{page}', signed_in))}", flush=True)


if __name__ == "__main__":
    main()
