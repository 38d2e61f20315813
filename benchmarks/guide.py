"""The 16 steps, the overview, the trace and the DVP&R, each just after an edit, beside fetching the same rows.

Run: .venv/bin/python -m benchmarks.guide
"""

from functools import partial

from .harness import Api, serving
from .report import SIZES, fetch, seconds

#: Each group of ten requirements shares ten functions. Every row names a test of its own, the DVP&R's worst case.
REQUIREMENTS, GROUPS = 500, 50


def main() -> None:
    with serving() as server:
        user, token = server.user("editor")
        signed_in = {"Cookie": "{name}={value}".format(**server.cookie(user))}
        for size in SIZES:
            worksheet = server.worksheet(user, size)
            project, sheet = f"projects/{worksheet.project_id}", f"worksheets/{worksheet.pk}"
            records = [{"reference": f"R{number}", "text": "It shall work."} for number in range(REQUIREMENTS)]
            api = Api(server, token)
            ids = api.call("POST", f"{project}/requirements/", {"records": records})["ids"]
            functions = [str(pk) for pk in worksheet.project.functions.values_list("pk", flat=True)]
            for at in range(GROUPS):
                links = {"ids": ids[at::GROUPS], "add": functions[at:REQUIREMENTS:GROUPS]}
                api.call("POST", f"{project}/requirements/links/", links)
            paths = {
                "steps": f"api/v1/{project}/steps/",
                "whole overview": f"{project}/",
                "trace": f"{project}/trace/",
                "DVP&R": f"{sheet}/verification/",
                "all rows as JSON": f"api/v1/{sheet}/rows/?limit={size}",
            }
            for name, path in paths.items():
                Api(server, token).call("POST", f"{project}/definitions/", {"records": [{"text": name}]})
                first, again = (seconds(partial(fetch, f"{server.url}/{path}", signed_in)) for _ in range(2))
                print(f"{size:,} rows: {name} {first}, and again {again}", flush=True)


if __name__ == "__main__":
    main()
