import shutil
import sys

import pytest

from tests.failures.grid.pages import GridPage

from .rig import Rig


@pytest.fixture(scope="module")
def rig(tmp_path_factory, migrated):
    if sys.platform == "win32" or not shutil.which("redis-server"):
        pytest.skip("these tests need POSIX signals and redis-server")
    made = Rig(tmp_path_factory.mktemp("faults"), migrated)
    try:
        made.start()
        yield made
    finally:
        made.clean_up()


@pytest.fixture(scope="module")
def visit(chromium, rig):
    """Opens a path in a browser of its own. A script error on any page fails the module."""
    contexts, errors = [], []

    def open_path(path, **options):
        contexts.append(context := chromium.new_context(base_url=rig.server.url, **options))
        context.add_cookies([{"name": k, "value": v, "url": rig.server.url} for k, v in rig.made["cookies"].items()])
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error.stack or str(error)))
        page.goto(path)
        return page

    yield open_path
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture(scope="module")
def grids(rig, visit):
    """One who types and one who watches. No test reloads them."""
    return [GridPage(visit(f"/worksheets/{rig.made['browsers']['id']}/")) for _ in range(2)]
