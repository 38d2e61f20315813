"""An item's page and filtered rows in a large project, beside fetching all rows as a script would without them.

Run: .venv/bin/python -m benchmarks.item [ROWS]
"""

import sys
from functools import partial

from .dashboard import large_project, report
from .harness import Api, Server, serving
from .report import fetch

REPEATS = 3


def measure(server: Server, size: int) -> None:
    from apps.functions.models import Item
    from apps.functions.trees import add, move
    from apps.web.ids import uuid7

    user, token = server.user("editor")
    api, top = Api(server, token), uuid7()
    worksheet = large_project(api, user, size)
    parts = list(Item.objects.filter(links__modes__worksheet=worksheet).distinct().values_list("pk", flat=True))
    add(user, worksheet.project, Item, [{"id": top, "name": "Product"}])
    move(user, worksheet.project, Item, parts, parent=top)
    signed_in = {"Cookie": "{name}={value}".format(**server.cookie(user))}
    print(f"{size:,} rows of {len(parts):,} parts")
    for name, pk in (("a part's page", parts[0]), ("the page of the assembly of all", top)):
        report(name, partial(fetch, f"{server.url}/items/{pk}/", signed_in), repeats=REPEATS)
    for name, query in (
        ("a part's rows", f"item={parts[0]}"),
        ("the first 100 rows that require action", "action_required=true&limit=100"),
        ("baseline, all rows", f"limit={size}"),
    ):
        report(name, partial(api.call, "GET", f"worksheets/{worksheet.pk}/rows/?{query}"), repeats=REPEATS)


if __name__ == "__main__":
    with serving() as running:
        measure(running, int(sys.argv[1]) if sys.argv[1:] else 100_000)
