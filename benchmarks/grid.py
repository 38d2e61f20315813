"""The worksheet in real Chromium: opening beside LibreOffice Calc, key to paint, and scrolling.

    .venv/bin/python -m benchmarks.grid [ROWS ...]

Times are the browser's own, counted from the start of the navigation or from the key's time stamp, to just after the
frame that shows the result. A "first" visit has an empty cache.
"""

import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from .harness import Server, percentile, serving, write_xlsx

SIZES = (100, 10_000, 100_000)
#: The size at which LibreOffice is timed too.
COMPARED = 10_000
RUNS = 5

#: Runs before the page's scripts, and notes when each state of the sheet, and each key, has been painted.
PROBE = """
window.painted = { keys: [] };
const afterPaint = (note) => requestAnimationFrame(() => {
  const channel = new MessageChannel();
  channel.port1.onmessage = () => note(performance.now());
  channel.port2.postMessage(null);
});
new MutationObserver((changes) => {
  if (!changes.some((change) => change.target.id === "sheet")) return;
  const { state } = document.getElementById("sheet").dataset;
  afterPaint((now) => {
    painted.editable ??= now;
    painted[state] ??= now;
  });
}).observe(document, { subtree: true, attributeFilter: ["data-state"] });
addEventListener("keydown", (event) => afterPaint((now) => painted.keys.push(now - event.timeStamp)), true);
"""
#: Gives the time between frames while the grid scrolls by `step` pixels in each.
SCROLL = """async (step) => {
  const grid = document.getElementById("grid");
  const frames = [];
  grid.scrollTop = 0;
  for (let last = await new Promise(requestAnimationFrame); frames.length < 120; ) {
    grid.scrollTop += step ?? grid.scrollHeight / 121;
    frames.push(-last + (last = await new Promise(requestAnimationFrame)));
  }
  return frames;
}"""


def libreoffice_seconds(workbook: Path) -> float:
    profile = f"-env:UserInstallation={(workbook.parent / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "csv", "--outdir", str(workbook.parent), str(workbook)]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def visit(page: Page, address: str) -> tuple[float, float]:
    """Seconds until the worksheet is editable, and until it has all its rows."""
    page.goto("about:blank")
    page.goto(address, wait_until="commit")
    while not (painted := page.evaluate("window.painted ?? {}")).get("loaded"):
        time.sleep(0.5)  # asking more often would take time from the page
    return painted["editable"] / 1000, painted["loaded"] / 1000


def key_times(page: Page, keys: list[str]) -> list[float]:
    page.evaluate("painted.keys = []")
    for key in keys:
        page.keyboard.press(key)
        page.wait_for_timeout(80)
    return page.evaluate("painted.keys")


def spread(times: list[float]) -> str:
    return f"{median(times):.0f} ms (p95 {percentile(times, 0.95):.0f})"


def measure_use(page: Page) -> None:
    page.locator('.grid-row[aria-rowindex="2"] [data-field="occurrence"]').click()
    moves = key_times(page, ["ArrowDown"] * 40)
    edits = key_times(page, [key for number in range(20) for key in (str(number % 9 + 1), "Enter")])
    inserts = key_times(page, ["Alt+5"] * 10)[1::2]  # without the presses of Alt itself
    print(f"  key to paint: arrow {spread(moves)}, digit {spread(edits[::2])}, Enter {spread(edits[1::2])}")
    print(f"  key to paint: adding a row {spread(inserts)}")
    wheel, jumps = page.evaluate(SCROLL, 60), page.evaluate(SCROLL, None)
    print(f"  frame to frame: scrolling {spread(wheel)}, dragging the bar from end to end {spread(jumps)}")
    heap = page.context.new_cdp_session(page)
    heap.send("HeapProfiler.collectGarbage")
    print(f"  JavaScript heap: {heap.send('Runtime.getHeapUsage')['usedSize'] / 1e6:.0f} MB")


def measure(server: Server, browser: Browser, user: Any, count: int) -> None:
    address = server.url + server.worksheet(user, count).get_absolute_url()
    workbook = write_xlsx(server.folder / "sheet.xlsx", count) if count == COMPARED else None
    if workbook:
        libreoffice_seconds(workbook)  # its first start makes a profile
    office, first, later = [], [], []
    for run in range(RUNS):
        if workbook:
            office.append(libreoffice_seconds(workbook))
        with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
            context.add_cookies([server.cookie(user)])  # type: ignore[list-item]
            context.add_init_script(PROBE)
            page = context.new_page()
            first.append(visit(page, address))
            later.append(visit(page, address))
            if run < RUNS - 1:
                continue
            print(f"{count:,} rows, median of {RUNS}")
            if office:
                print(f"  LibreOffice, xlsx to csv: {median(office):.2f} s")
            for name, visits in (("first", first), ("later", later)):
                editable, loaded = map(median, zip(*visits, strict=True))
                print(f"  {name} visit: editable {editable:.2f} s, all rows {loaded:.2f} s")
            measure_use(page)


def main() -> None:
    with serving() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        user, _token = server.user("editor")
        for count in map(int, sys.argv[1:] or SIZES):
            measure(server, browser, user, count)


if __name__ == "__main__":
    main()
