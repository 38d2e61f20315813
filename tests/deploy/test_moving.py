"""An installation moves from the embedded database to the stack, and people go on working there."""

import pytest
from playwright.sync_api import expect

from tests.config.servers import FMEA_RPN_SUM, Server, eventually, run
from tests.deploy.visitor import PASSWORD, Visitor
from tests.failures.grid.pages import GridPage

pytestmark = [pytest.mark.thorough, pytest.mark.slow, pytest.mark.redis, pytest.mark.browser]

_ADMINISTRATOR = (
    "from apps.accounts.models import User; user = User.objects.get(); user.is_superuser = True;"
    f"user.set_password({PASSWORD!r}); user.save()"
)


def test_data_moves_to_the_stack_and_browsers_edit_it_together(stores, chromium, tmp_path):
    stack = stores
    token, worksheet = _embedded_backup(tmp_path)
    restored = stack.run("worker", "faultsheet", "restore", str(tmp_path / "move.zip"))
    assert restored.returncode == 0, restored.stderr
    stack.start_application()
    summary = Visitor(stack).api(
        "GET", f"worksheets/{worksheet}/summary/", headers={"Authorization": f"Bearer {token}"}
    )
    assert summary["rpn_sum"] == FMEA_RPN_SUM
    _edit_in_two_browsers(stack, chromium, worksheet)


def _embedded_backup(folder):
    server = Server(folder / "embedded", folder / "embedded.log")
    try:
        server.wait_until_ready()
        server.sign_in()
        [worksheet] = _finished(server, server.start_import())["worksheets"]
        assert server.run("manage", "shell", "-c", _ADMINISTRATOR).returncode == 0
        assert server.stop() == 0
    finally:
        server.clean_up()
    assert run("backup", folder / "move.zip", "--data-dir", server.data_dir).returncode == 0
    return server.token, worksheet


def _finished(server, job):
    return eventually(lambda: server.api(f"jobs/{job}/")["result"], 120)


def _edit_in_two_browsers(stack, chromium, worksheet):
    # The certificate is the test's own.
    with chromium.new_context(base_url=stack.url, ignore_https_errors=True, locale="en") as context:
        context.set_default_timeout(90_000)
        page, other = context.new_page(), context.new_page()
        page.goto(f"/worksheets/{worksheet}/")
        page.locator("[name=username]").fill("engineer")
        page.locator("[name=password]").fill(PASSWORD)
        page.keyboard.press("Enter")
        mine = GridPage(page)
        other.goto(page.url)
        theirs = GridPage(other)
        mine.enter(1, "cause", "Sand")
        expect(theirs.cell(1, "cause")).to_have_text("Sand", timeout=60_000)
        # Whichever socket was on this process finds the other by itself.
        assert stack.stop("web") == 0
        theirs.enter(2, "cause", "Rust")
        expect(mine.cell(2, "cause")).to_have_text("Rust", timeout=60_000)
        mine.enter(1, "cause", "Grit")
        expect(theirs.cell(1, "cause")).to_have_text("Grit", timeout=60_000)
