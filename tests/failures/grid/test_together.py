import json
import re

import pytest
from playwright.sync_api import expect

from apps.projects.ledger import current_revision
from apps.projects.models import Change
from apps.projects.services import change_role, remove_member

from .pages import GridPage

pytestmark = pytest.mark.browser

WRITES = re.compile(r"/api/v1/worksheets/.*/(edits|undo)/")


def test_two_people_in_one_cell_get_both_values(open_grid, pump, stored):
    mine, theirs = open_grid("editor", pump), open_grid("owner", pump)

    def collide(number, my_text, their_text):
        mine.cell(number, "cause").click()
        mine.type(my_text[:2])
        expect(theirs.cell(number, "cause").locator(".cell-visitor")).to_have_attribute("data-name", "Editor …")
        theirs.enter(number, "cause", their_text)
        expect(mine.page.locator(".assist-warning")).to_contain_text(their_text)
        mine.type(f"{my_text[2:]}\n")
        mine.answered()

    collide(2, "Sand", "Rust")
    expect(mine.tray.locator("dl")).to_have_text("OwnerRustMineSand")
    expect(mine.input).to_be_focused()
    assert stored(pump, "cause")[1] == "Rust"
    mine.press("F8", "Enter")
    expect(theirs.cell(2, "cause")).to_have_text("Sand")

    collide(4, "Heat", "Cold")
    mine.tray.get_by_role("button", name="Keep theirs").click()
    collide(5, "Water", "Water")
    expect(mine.tray).to_be_hidden()
    assert stored(pump, "cause")[3:] == ["Cold", "Water"]

    theirs.enter(2, "cause", "Mud")
    expect(mine.cell(2, "cause")).to_have_text("Mud")
    mine.press("Control+z")
    expect(mine.dialog).to_contain_text("It now holds “Mud”. Undoing would have put “Rust” there.")
    assert stored(pump, "cause")[1] == "Mud"


def test_what_is_typed_into_a_row_that_someone_deletes_is_kept(open_grid, pump, api_as, stored):
    grid = open_grid("editor", pump)
    grid.cell(4, "cause").click()
    grid.type("Frost")
    api_as("owner").post(f"worksheets/{pump.pk}/rows/delete/", {"rows": [stored(pump, "id")[3]]})
    expect(grid.page.locator(".assist-warning")).to_contain_text("deleted this row")
    grid.press("Enter")
    grid.tray.get_by_role("button", name="Add as a new row").click()
    expect(grid.tray).to_be_hidden()
    grid.answered()
    assert stored(pump, "cause")[3:] == ["Short circuit", "Frost"]


def test_edits_made_offline_outlast_a_reload_and_land_once(open_grid, pump, api_as, stored):
    grid, owner = open_grid("editor", pump), api_as("owner")
    context, banner = grid.page.context, grid.page.locator(".sheet-banner")
    # The cookie expires while the socket stays open.
    cookies = context.cookies()
    context.clear_cookies()
    grid.enter(4, "prevention_control", "Review")
    expect(banner.get_by_role("link", name="Sign in again")).to_be_visible()
    context.add_cookies(cookies)
    grid.answered()

    context.set_offline(True)
    expect(banner).to_contain_text("The connection is lost")
    grid.enter(1, "occurrence", "2")
    grid.press("Alt+5")
    grid.type("Offline\t4\n")
    grid.enter(5, "cause", "Regretted")
    grid.press("Control+z")
    expect(banner).to_contain_text("4 edits are waiting.")
    expect(grid.column("rpn")).to_have_text(["96", "96", "", "48", "12", "60"])
    owner.edit(pump, (owner.rows(pump)[4], "effect", "Smoke"))

    context.route(WRITES, lambda route: route.abort())
    context.set_offline(False)
    expect(grid.cell(6, "effect")).to_have_text("Smoke")
    grid.page.reload()
    expect(grid.cell(3, "cause")).to_have_text("Offline")
    second = context.new_page()
    second.goto(pump.get_absolute_url())
    second = GridPage(second)
    assert second.ask("sheet.unsent") == 4

    # The first write arrives, but its answer does not; then both tabs send everything.
    context.unroute(WRITES)
    context.route(WRITES, lambda route: (route.fetch(), route.abort()), times=1)
    for each in (grid, second):
        each.answered()
        expect(each.tray).to_be_hidden()
    expect(banner).to_be_hidden()
    assert stored(pump, "cause", "occurrence")[:5] == [
        *[("Worn vanes", 2), ("Debris", 3), ("Offline", 4)],
        *[("Worn vanes", 2), ("Cracked seal", 2)],
    ]
    assert Change.objects.filter(author__username="editor", action__in=["cells.edit", "rows.add"]).count() == 5


def test_a_silent_socket_is_given_up_and_the_log_read(open_page, pump, api_as):
    page, owner = open_page("editor", "/healthz"), api_as("owner")
    page.clock.install()
    hello = json.dumps(
        {"type": "hello", "connection": "silent", "revision": current_revision(pump.project_id), "people": []}
    )
    page.route_web_socket(re.compile("/ws/"), lambda socket: socket.send(hello))
    page.goto(pump.get_absolute_url())
    grid = GridPage(page)
    owner.edit(pump, (owner.rows(pump)[4], "effect", "Smoke"))
    page.clock.fast_forward(15_000)
    assert grid.ask("[sheet.live.status, sheet.rows[4].effect]") == ["live", "Fire"]
    page.clock.fast_forward(15_000)
    expect(grid.cell(5, "effect")).to_have_text("Smoke")


def test_a_facilitator_is_followed(open_grid, worksheet):
    leader, guest = open_grid("reviewer", worksheet), open_grid("viewer", worksheet)
    expect(leader.page.get_by_role("button", name="Follow Viewer")).to_be_visible()
    leader.tool("Facilitate: invite everyone to follow you")
    expect(guest.page.locator(".presence")).to_contain_text("Reviewer is facilitating")
    guest.tool("Follow")
    leader.heading("rpn").click()
    leader.choose("Sort ascending")
    leader.press("Control+End")
    expect(guest.cell(14, "ap_after")).to_contain_class("is-active")
    expect(guest.cell(14, "ap_after")).to_be_in_viewport()
    expect(guest.heading("rpn")).to_have_attribute("aria-sort", "ascending")

    guest.press("ArrowUp")
    leader.press("Control+Home")
    expect(guest.cell(1, "item").locator(".cell-visitor")).to_be_attached()
    assert guest.cursor == (13, "ap_after")
    leader.page.close()
    expect(guest.page.locator(".presence-avatar")).to_have_count(0)


def test_a_change_of_role_and_a_removal_take_effect_at_once(open_grid, team, project, pump, api_as):
    grid, owner = open_grid("editor", pump), api_as("owner")
    membership = project.memberships.get(user=team["editor"])
    grid.cell(2, "cause").click()
    grid.type("Too late")
    change_role(team["owner"], membership, "viewer")
    expect(grid.page.get_by_text("Read-only")).to_be_visible()
    grid.press("Enter")
    expect(grid.tray).to_contain_text("Too late")

    remove_member(team["owner"], membership)
    owner.edit(pump, (owner.rows(pump)[4], "effect", "Secret"))
    expect(grid.page.locator(".sheet-banner")).to_contain_text("no longer a member")
    assert grid.ask("[sheet.live.status, sheet.rows[4].effect]") == ["removed", "Fire"]
