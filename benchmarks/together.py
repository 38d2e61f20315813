"""Fifty editors on one worksheet of 10,000 rows: how soon colleagues see an edit, and whether any is lost.

Each editor has a socket and makes an edit every 2 s, at a random phase, moving their cursor as they go. Like a grid in
such a rush, none asks for findings. The baseline is one editor alone. The clients run on the server's machine.

Run: .venv/bin/python -m benchmarks.together
"""

import asyncio
import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import orjson
import psutil
from websockets.asyncio.client import ClientConnection, connect

from .harness import Api, Server, percentile, serving

ROWS = 10_000
EDITORS = 50
INTERVAL = 2.0
EDITS_EACH = 20


class Trial:
    def __init__(self, server: Server, worksheet: Any, tokens: list[str], rows: list[dict[str, Any]]) -> None:
        self.server, self.worksheet, self.tokens, self.rows = server, worksheet, tokens, rows
        self.threads = ThreadPoolExecutor(len(tokens))
        #: By the change's number: when its request was sent, and when each socket got it.
        self.sent: dict[int, float] = {}
        self.seen: dict[int, list[float]] = {}
        self.acknowledged: dict[str, str] = {}

    async def run(self) -> None:
        address = f"ws://127.0.0.1:{self.server.port}/ws/projects/{self.worksheet.project_id}/"
        sockets = [
            await connect(address, additional_headers={"Authorization": f"Bearer {token}"}, proxy=None)
            for token in self.tokens
        ]
        listeners = [asyncio.create_task(self.listen(socket)) for socket in sockets]
        await asyncio.sleep(1)
        await asyncio.gather(*(self.edit(number, socket) for number, socket in enumerate(sockets)))
        await asyncio.sleep(1)
        await asyncio.gather(*(socket.close() for socket in sockets), *listeners)

    async def listen(self, socket: ClientConnection) -> None:
        async for text in socket:
            if str(text).startswith('{"type":"change"'):
                self.seen.setdefault(orjson.loads(text)["change"]["number"], []).append(time.perf_counter())

    async def edit(self, editor: int, socket: ClientConnection) -> None:
        api = Api(self.server, self.tokens[editor])
        start = time.perf_counter() + random.Random(editor).uniform(0, INTERVAL)
        for turn in range(EDITS_EACH if len(self.tokens) > 1 else 5):
            await asyncio.sleep(start + turn * INTERVAL - time.perf_counter())
            row = self.rows[editor * EDITS_EACH + turn]
            await socket.send(json.dumps({"state": {"row": row["id"], "field": "cause"}}))
            edit = {"row": row["id"], "field": "cause", "value": f"{row['cause']} edited", "expected": row["cause"]}
            request = ("POST", f"worksheets/{self.worksheet.pk}/edits/", {"edits": [edit]})
            began = time.perf_counter()
            answer = await asyncio.get_running_loop().run_in_executor(self.threads, api.call, *request)
            self.sent[answer["revision"]] = began
            self.acknowledged[row["id"]] = edit["value"]


def main() -> None:
    with serving() as server:
        from apps.projects.services import add_member

        owner, token = server.user("owner")
        worksheet = server.worksheet(owner, ROWS)
        tokens = [server.user(f"editor{number}")[1] for number in range(EDITORS)]
        for number in range(EDITORS):
            add_member(owner, worksheet.project, f"editor{number}", "editor")

        def stored() -> list[dict[str, Any]]:
            return Api(server, token).call("GET", f"worksheets/{worksheet.pk}/rows/?limit={ROWS}")["results"]

        for count in (1, EDITORS):
            trial = Trial(server, worksheet, tokens[:count], stored())
            psutil.cpu_times_percent()
            asyncio.run(trial.run())
            stolen = getattr(psutil.cpu_times_percent(), "steal", 0)  # what a virtual machine's host kept for others
            delays = [1000 * (at - sent) for number, sent in trial.sent.items() for at in trial.seen.get(number, [])]
            causes = {row["id"]: row["cause"] for row in stored()}
            lost = sum(causes[row] != value for row, value in trial.acknowledged.items())
            print(
                f"{count:2} editors: median {percentile(delays, 0.5):.0f} ms, p95 {percentile(delays, 0.95):.0f} ms; "
                f"{len(delays)} of {len(trial.sent) * count} deliveries; {lost} of {len(trial.sent)} edits lost; "
                f"{stolen:.0f} % of the processor time stolen"
            )


if __name__ == "__main__":
    main()
