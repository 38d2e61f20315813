"""What is under way when something stops, and what must be true of it afterwards."""

import csv
import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from uuid import uuid4

from tests.config.servers import FMEA_RPN_SUM, eventually


def logged_causes(rig, worksheet, word):
    """Each text with `word` in it that the change log gives a cause, in order."""
    query = "SELECT body FROM projects_change WHERE project_id = %s AND strpos(body, %s) > 0 ORDER BY number"
    operations = [
        each for (body,) in rig.sql(query, worksheet["project"], word) for each in json.loads(body)["operations"]
    ]
    return [value for each in operations for value in (each["new"] or {}).values() if word in str(value)]


@contextmanager
def scripts_editing(rig):
    """Two clients edit a cell each, before, during and after the block. Each answered edit must be there, once."""
    worksheet, stop = rig.made["scripts"], threading.Event()
    path = f"worksheets/{worksheet['id']}"
    rows = rig.api(f"{path}/rows/")["results"][-2:]
    clients = [(row, uuid4().hex, []) for row in rows]

    def edit(row, word, answered):
        while not stop.wait(0.1):
            value = f"{word} {len(answered)}"
            sent = {"row": row["id"], "field": "cause", "value": value, "expected": [row["cause"], *answered][-1]}
            rig.api(f"{path}/edits/", {"edits": [sent]}, Idempotency_Key=value)
            answered.append(value)

    def each_gets_an_answer():
        for future, (_, _, answered) in zip(futures, clients, strict=True):
            eventually(lambda had=len(answered), now=answered, of=future: len(now) > had or of.done())  # noqa: B008

    with ThreadPoolExecutor() as pool:
        futures = [pool.submit(edit, *client) for client in clients]
        try:
            each_gets_an_answer()
            yield
            each_gets_an_answer()
        finally:
            stop.set()
    for future in futures:
        future.result()
    stored = {row["id"]: row["cause"] for row in rig.api(f"{path}/rows/")["results"]}
    for row, word, answered in clients:
        assert logged_causes(rig, worksheet, word) == answered
        assert stored[row["id"]] == answered[-1]


class Import:
    """Two rows, into a new project."""

    def __init__(self, rig):
        self.rig, self.job = rig, rig.server.start_import()
        [(self.project,)] = rig.sql("SELECT project_id FROM jobs_job WHERE id = %s", self.job)

    def stored(self):
        """The numbers of its worksheets, of its items, and of its entries in the log."""
        tables = ("failures_worksheet", "functions_item", "projects_change")
        counts = [self.rig.sql(f"SELECT count(*) FROM {name} WHERE project_id = %s", self.project) for name in tables]
        worksheets, items, changes = (count for [(count,)] in counts)
        return worksheets, items, changes - 1  # The first change made the project.

    def check(self):
        job = self.rig.ended(self.job)
        assert job["state"] == "done", job
        [worksheet] = job["result"]["worksheets"]
        assert self.rig.api(f"worksheets/{worksheet}/summary/")["rpn_sum"] == FMEA_RPN_SUM
        assert self.stored() == (1, 1, 1)


class Export:
    def __init__(self, rig):
        self.rig = rig
        self.job = rig.api(f"worksheets/{rig.made['browsers']['id']}/exports/", {"format": "csv"})["job"]

    def check(self):
        job = self.rig.ended(self.job)
        assert job["state"] == "done", job
        lines = list(csv.reader(io.StringIO(self.rig.server.get(job["result"]["url"].lstrip("/")))))
        assert sum("Pump" in line or "Motor" in line for line in lines) == 5
