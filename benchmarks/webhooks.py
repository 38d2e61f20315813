"""An edit's round trip in a project with a webhook, beside one without, and how soon its message arrives.

Run: .venv/bin/python -m benchmarks.webhooks
"""

import json
import os
import statistics
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

from .harness import Api, serving

ROUNDS = 100
arrived: dict[int, float] = {}


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        arrived[message["change"]["number"]] = time.perf_counter()
        self.send_response(204)
        self.end_headers()

    def log_message(self, *args: Any) -> None:
        pass


def main() -> None:
    receiver = HTTPServer(("127.0.0.1", 0), Receiver)
    threading.Thread(target=receiver.serve_forever, daemon=True).start()
    url = os.environ["FAULTSHEET_WEBHOOK_TARGETS"] = f"http://127.0.0.1:{receiver.server_port}"
    with serving() as server:
        user, token = server.user("owner")
        api, sheets = Api(server, token), [server.worksheet(user, ROUNDS) for _ in range(2)]
        api.call("POST", f"projects/{sheets[1].project_id}/webhooks/", {"name": "Benchmark", "url": url})
        rows = [api.call("GET", f"worksheets/{sheet.pk}/rows/?limit={ROUNDS}")["results"] for sheet in sheets]
        times: list[list[float]] = [[], []]
        saved = {}
        for pair in zip(*rows, strict=True):
            for sheet, row, taken in zip(sheets, pair, times, strict=True):  # in turns, to meet the same noise
                edit = {"row": row["id"], "field": "cause", "value": f"{row['cause']}.", "expected": row["cause"]}
                began = time.perf_counter()
                answer = api.call("POST", f"worksheets/{sheet.pk}/edits/", {"edits": [edit]})
                taken.append(1000 * (time.perf_counter() - began))
            saved[answer["revision"]] = time.perf_counter()
        deadline = time.monotonic() + 120
        while len(arrived) < ROUNDS and time.monotonic() < deadline:
            time.sleep(0.1)
        assert list(arrived) == list(saved), "a message is missing or out of order"
        without, with_one = map(statistics.median, times)
        print(f"An edit: {without:.1f} ms without a webhook, {with_one:.1f} ms with one, x {with_one / without:.2f}")
        print(f"Its message arrives after a median of {statistics.median(arrived[n] - saved[n] for n in saved):.2f} s")


if __name__ == "__main__":
    main()
