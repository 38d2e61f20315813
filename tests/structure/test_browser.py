import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def press(page, *keys):
    for key in keys:
        page.keyboard.type(key[1:]) if key.startswith("'") else page.keyboard.press(key)


def test_an_item_tree_is_typed_beside_a_colleague(open_page, trees):
    page = open_page("owner", f"/{trees.base}/items/")
    page.wait_for_selector("#outline[data-ready]")
    names, invalid = page.locator("[data-key=name]:not(:has(.te-hint))"), page.locator("[aria-invalid]")

    def saved(*shown):
        expect(names).to_have_text(list(shown))
        expect(page.locator("[aria-busy]")).to_have_count(0)

    ime = page.context.new_cdp_session(page)
    for text in ("ㅍ", "퍼", "펌"):
        ime.send("Input.imeSetComposition", {"text": text, "selectionStart": 1, "selectionEnd": 1})
    ime.send("Input.insertText", {"text": "펌"})
    press(page, "'프", "Tab", "'P-1", "Tab", "'2", "Tab", "'12", "Tab")
    expect(invalid).to_have_text("12")
    press(page, "'fi", "Enter", "Home")
    expect(invalid).to_have_count(0)
    page.evaluate(PASTE, "Motor\tM-1\t1\t\t\t₩1,200\r\nSeal\tS-1\t4\r\n")
    saved("펌프", "Motor", "Seal")
    press(page, "Alt+Shift+ArrowRight")
    expect(page.locator(".te-fold")).to_have_count(1)
    press(page, "Control+Shift+Enter", "'Rotor", "Enter")
    saved("펌프", "Motor", "Rotor", "Seal")
    assert trees.shape() == "펌프 .Motor ..Rotor Seal"
    pump, motor, _rotor, seal = trees.nodes()
    assert (pump["quantity"], pump["failure_rate"], pump["failure_rate_unit"], motor["unit_cost"]) == (
        2,
        12,
        "fit",
        "1200",
    )

    press(page, "'Gas")
    trees.edit(seal["id"], name="Ring")
    trees.post("items/move", ids=[seal["id"]], step="up")
    expect(names.first).to_have_text("Ring")
    press(page, "'ket", "Enter", "ArrowUp")
    expect(invalid).to_have_text("Gasket")
    expect(page.locator(".te-note")).to_contain_text("“Ring”")
    page.get_by_role("button", name="Use mine").click()
    saved("Gasket", "펌프", "Motor", "Rotor")

    page.locator(".te-grip").first.hover()
    page.mouse.down()
    names.nth(3).hover()
    page.mouse.up()
    saved("펌프", "Motor", "Rotor", "Gasket")
    press(page, "ArrowUp", "Control+Delete")
    saved("펌프", "Motor")
    press(page, "Control+z")
    saved("펌프", "Motor", "Rotor", "Gasket")
    assert trees.shape() == "펌프 .Motor ..Rotor ...Gasket"
    page.get_by_role("button", name="Diagram").click()
    expect(page.locator("#diagram g text")).to_have_text(["펌프", "Motor", "Rotor", "Gasket"])


def test_marks_lead_to_rows_which_follow_a_merge(open_page, trees):
    (pump, fan), (move, _seal) = trees.grow("Pump Fan"), trees.grow("Move Seal", "functions")
    page = open_page("owner", f"/{trees.base}/matrix/")
    page.wait_for_selector("#matrix[data-ready]")
    press(page, "Shift+ArrowRight", "e", "ArrowRight", "n")
    cells = page.locator(".mx-body .mx-cell:not([aria-busy])")
    expect(cells).to_have_text(["E0", "N0"])
    trees.mark((fan, move, "essential"))
    expect(cells).to_have_text(["E0", "N0", "E0"])

    page.get_by_role("link", name="Draft missing failure modes").click()
    page.locator("tbody").get_by_role("button", name="Dismiss").nth(3).click()
    expect(page.locator(".draft-text")).to_have_count(11)
    page.locator(".draft-text").first.fill("No flow")
    page.get_by_label("Select all drafts").check()
    page.locator("#bar").get_by_role("button", name="Accept").click()
    page.get_by_label("Name of the new worksheet").fill("Drafted")
    press(page, "Enter")
    expect(page.get_by_text("No drafts here")).to_be_visible()

    page.locator(".tabs").get_by_role("link", name="Relationship matrix").click()
    expect(cells).to_have_text(["E3", "N4", "E4"])
    page.get_by_role("link", name="No flow").click()
    expect(page.locator("#grid")).to_contain_text("Pump")
    trees.post("items/merge", ids=[pump], into=fan)
    trees.edit(fan, name="Blower")
    expect(page.locator("#grid [role=row]", has_text="No flow")).to_contain_text("Blower")
    # The grid's panels read again after a change, and emptying the database under them can deadlock.
    page.goto(f"/{trees.base}/items/", wait_until="networkidle")
