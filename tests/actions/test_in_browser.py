import pytest
from playwright.sync_api import expect

from apps.failures.models import Action
from tests.failures.conftest import pump

__all__ = ["pump"]
pytestmark = pytest.mark.browser


def test_the_chain_leads_to_cells_and_follows_edits(open_page, api, pump):
    rows = api.rows(pump)
    page = open_page("viewer", f"/worksheets/{pump.pk}/?row={rows[0]['id']}#actions")
    page.get_by_role("tab", name="Chain").click()
    own = page.locator(".chain [aria-current]")
    expect(own).to_have_text(["No flowS 8", "Worn sealO 3D 4"])
    page.locator(".chain").get_by_role("button", name="Wet floor").click()
    expect(page.locator(".chain h2")).to_have_text("Row 3")
    api.edit(pump, (rows[0], "occurrence", 5))
    expect(own).to_have_text(["Wet floorS 4", "Worn sealO 5D 4"])
    expect(page.locator(".chain .review-figures b")).to_have_text(["80"] * 3)


def test_an_action_is_added_rated_and_completed_while_a_colleague_edits(open_page, api_as, pump):
    colleague = api_as("owner")
    rows = colleague.rows(pump)
    page = open_page("editor", f"/worksheets/{pump.pk}/?row={rows[0]['id']}")
    expect(page.locator("#sheet")).to_have_attribute("data-state", "loaded")
    page.keyboard.press("Alt+a")
    page.keyboard.type("Change the seal")
    page.keyboard.press("Enter")
    card = page.locator(".action-card")
    expect(card.get_by_label("Action owner")).to_be_focused()
    page.keyboard.type("Revi")
    path = f"actions/{Action.objects.get().pk}/"
    colleague.patch(path, {"text": "Use a ceramic seal", "expected": {"text": "Change the seal"}})
    expect(card.get_by_label("Recommended action")).to_have_value("Use a ceramic seal")
    page.keyboard.type("ewer")
    colleague.patch(path, {"owner": "Supplier", "expected": {"owner": ""}})
    page.keyboard.press("Tab")
    expect(card.get_by_role("alert")).to_contain_text("Supplier")
    page.reload()
    page.get_by_role("button", name="Keep mine").click()
    expect(card.get_by_role("alert")).to_be_hidden()

    card.get_by_label("Occurrence after").select_option("1")
    expect(card.locator(".action-effect")).to_contain_text("RPN 96 → 32")
    card.get_by_label("Status").select_option("completed")
    page.get_by_role("button", name="Complete", exact=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("Give a note, a link or a file.")
    page.get_by_role("dialog").locator("textarea").fill("javascript:alert(1) and https://plm.example/TR-1.")
    page.get_by_label("Files").set_input_files({"name": "TR-1.txt", "mimeType": "text/plain", "buffer": b"ok"})
    page.get_by_role("button", name="Complete", exact=True).click()
    expect(card.get_by_role("link")).to_have_text(["https://plm.example/TR-1", "TR-1.txt"])
    expect(page.locator(".actions .review-figures b")).to_have_text(["96", "32", "32"])
    assert Action.objects.get().assignee.username == "reviewer"

    page.get_by_role("textbox", name="Add an action").fill("Half a thought")
    page.evaluate(
        "import(document.querySelector('script[src$=\"sheet.js\"]').src).then((m) => (window.grid = m.sheet))"
    )
    page.evaluate("(row) => { grid.focus(); grid.goTo(row); }", rows[4]["id"])
    page.locator(".action-problem", has_text="Half a thought").get_by_role("button", name="Show").click()
    expect(page.get_by_role("textbox", name="Add an action")).to_have_value("Half a thought")
    page.get_by_role("textbox", name="Add an action").press("Enter")
    card.nth(1).get_by_role("button", name="Move up").click(delay=150)
    expect(card.first.get_by_label("Recommended action")).to_have_value("Half a thought")
    card.first.get_by_role("button", name="Delete the action").click()
    expect(card).to_have_count(1)
    page.locator(".notice").get_by_role("button", name="Undo").click()
    expect(card).to_have_count(2)


def test_a_reviewer_completes_their_action_in_my_actions(open_page, api, pump):
    action = {"row": api.rows(pump)[3]["id"], "text": "Torque the bolt", "owner": "reviewer", "due_date": "2020-01-01"}
    api.post(f"worksheets/{pump.pk}/actions/", action)
    page = open_page("reviewer", "/actions/")
    expect(page.locator(".action-counts b")).to_have_text(["1", "1", "0"])
    page.locator("td select").select_option("implementation_pending")
    expect(page.locator("tr[data-status=implementation_pending]")).to_be_visible()
    page.get_by_role("button", name="Complete").click()
    page.get_by_role("dialog").locator("textarea").fill("Work order 7")
    page.get_by_role("dialog").get_by_role("button", name="Complete").click()
    expect(page.locator(".action-counts b")).to_have_text(["0", "0", "1"])
    page.get_by_role("link", name="Completed or dropped").click()
    page.get_by_role("link", name="Torque the bolt").click()
    expect(page.locator(".actions h2")).to_contain_text("Row 4")
    expect(page.locator(".action-card").get_by_label("Evidence")).to_be_editable()
    expect(page.locator(".action-card").get_by_label("Recommended action")).not_to_be_editable()


def test_an_editor_assigns_an_action_to_the_member_whom_it_names(open_page, api, team, pump):
    row = api.rows(pump)[3]["id"]
    made = api.post(f"worksheets/{pump.pk}/actions/", {"row": row, "text": "Torque the bolt", "owner": "Lab"}).json()
    team["reviewer"].name = "Lab"
    team["reviewer"].save()
    page = open_page("editor", f"/worksheets/{pump.pk}/?row={row}")
    expect(page.locator("#sheet")).to_have_attribute("data-state", "loaded")
    page.keyboard.press("Alt+a")
    with page.expect_response(f"**/actions/{made['id']}/"):
        page.get_by_role("button", name="Assign to Lab").click()
    expect(page.get_by_role("button", name="Assign to Lab")).to_be_hidden()
    assert Action.objects.get(pk=made["id"]).assignee == team["reviewer"]
