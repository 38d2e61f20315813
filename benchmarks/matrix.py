"""The relationship matrix at 500 x 200 beside a plain HTML table of the same cells, and a tree of 5,000 items.

    .venv/bin/python -m benchmarks.matrix

One cell in twenty is marked. Key times run from the key's time stamp to just after the next frame.
"""

import random
import shutil
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from playwright.sync_api import Page, sync_playwright

from .harness import Api, percentile, serving

ITEMS, FUNCTIONS, TREE = 500, 200, 5000

PROBE = """
window.keys = [];
addEventListener("keydown", (event) => requestAnimationFrame(() => {
  const channel = new MessageChannel();
  channel.port1.onmessage = () => keys.push(performance.now() - event.timeStamp);
  channel.port2.postMessage(null);
}), true);
"""
SCROLL = """async (selector) => {
  const port = document.querySelector(selector);
  const frames = [];
  for (let last = await new Promise(requestAnimationFrame); frames.length < 120; ) {
    port.scrollBy(40, 60);
    frames.push(-last + (last = await new Promise(requestAnimationFrame)));
  }
  return frames;
}"""
PAINTED = "() => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def timed(label: str, run: Callable[[], Any]) -> None:
    start = time.perf_counter()
    run()
    print(f"{label}: {time.perf_counter() - start:.2f} s")


def spread(label: str, times: list[float]) -> None:
    print(f"{label}: median {median(times):.0f} ms, 95th percentile {percentile(times, 0.95):.0f} ms")


def measure(page: Page, label: str, load: Callable[[], Any], port: str, keys: list[str]) -> None:
    timed(f"{label}, open", lambda: (load(), page.wait_for_selector(port), page.evaluate(PAINTED)))
    page.evaluate(PROBE)
    for key in keys * 20:
        page.keyboard.press(key)
        page.wait_for_timeout(80)
    spread(f"{label}, key to paint", page.evaluate("keys"))
    spread(f"{label}, frames while scrolling", page.evaluate(SCROLL, port))


def grow(api: Api, path: str, count: int) -> list[str]:
    """Ten parts under each line."""
    from apps.web.ids import uuid7

    ids = [str(uuid7()) for _ in range(count)]
    records = [{"id": pk, "name": f"부품 {n}", "parent": ids[(n - 1) // 10] if n else None} for n, pk in enumerate(ids)]
    api.call("POST", path, {"records": records})
    return ids


def plain_table(marked: set[int]) -> str:
    cell = '<td style="min-width:40px;border:1px solid #ddd">'
    rows = "".join(
        f'<tr><th style="position:sticky;left:0">부품{row}'
        + "".join(cell + "E" * (row * FUNCTIONS + column in marked) for column in range(FUNCTIONS))
        for row in range(ITEMS)
    )
    marking = "document.querySelector('td').textContent += 'E'"
    return f'<body onkeydown="{marking}"><div id="port" style="height:700px;overflow:auto"><table>{rows}</table></div>'


def main() -> None:
    with serving() as server, sync_playwright() as playwright:
        user, token = server.user("engineer")
        api = Api(server, token)
        small, large = (f"projects/{api.call('POST', 'projects/', {'name': name})['id']}" for name in "AB")
        items, functions = grow(api, f"{small}/items/", ITEMS), grow(api, f"{small}/functions/", FUNCTIONS)
        marked = set(random.Random(1).sample(range(ITEMS * FUNCTIONS), ITEMS * FUNCTIONS // 20))
        cells = [
            {"item": items[n // FUNCTIONS], "function": functions[n % FUNCTIONS], "mark": "essential"} for n in marked
        ]
        timed(f"Mark {len(cells):,} cells", lambda: api.call("POST", f"{small}/matrix/marks/", {"cells": cells}))
        timed("List their drafts", lambda: api.call("GET", f"{small}/mode-drafts/"))
        timed(f"Add {TREE:,} items", lambda: grow(api, f"{large}/items/", TREE))
        last = api.call("GET", f"{large}/items/")["results"][-1]["id"]
        timed("Move one of them", lambda: api.call("POST", f"{large}/items/move/", {"ids": [last], "step": "outdent"}))

        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.url)
        context.add_cookies([server.cookie(user)])  # type: ignore[list-item]
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.goto("/")
        measure(page, "Matrix", lambda: page.goto(f"/{small}/matrix/"), "[data-ready] .mx-port", ["e", "ArrowDown"])
        measure(page, "Tree", lambda: page.goto(f"/{large}/items/"), "[data-ready] .te-port", ["x", "Enter"])
        plain = context.new_page()
        measure(plain, "Plain table", lambda: plain.set_content(plain_table(marked)), "#port", ["e"])


if __name__ == "__main__":
    main()
