"""A worksheet page in a real browser, driven as a user drives it."""

import re

from django.templatetags.static import static
from playwright.sync_api import expect

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft

_ANSWERED = re.compile("[Ss]aved|저장됨")


def pump_draft(**options):
    """Five rows that share records: 1-3 a mode, 1-2 an effect, 1 and 3 a cause, and 1-4 an item and a function."""
    lines = [
        ("Pump", "Move coolant", "No flow", "Overheats", 8, "Worn vanes", 5, 6),
        ("Pump", "Move coolant", "No flow", "Overheats", 8, "Debris", 3, 4),
        ("Pump", "Move coolant", "No flow", "Noise", 4, "Worn vanes", 5, 6),
        ("Pump", "Move coolant", "Leaks", "Stains", 3, "Cracked seal", 2, 2),
        ("Motor", "Turn", "Stalls", "Fire", 10, "Short circuit", 2, 3),
    ]
    names = ("item", "function", "failure_mode", "effect", "severity", "cause", "occurrence", "detection")
    rows = [RowDraft(**dict(zip(names, line, strict=True))) for line in lines]
    rows[0].actions = [ActionDraft("Harden the vanes")]
    return WorksheetDraft("Pump", rows, **options)


class GridPage:
    """Rows are counted from 1, as they stand in the view."""

    def __init__(self, page):
        self.page = page
        self.input = page.locator(".grid-input")
        self.tray = page.locator(".tray")
        self.dialog = page.locator("dialog")
        self.bar = page.locator(".cell-bar")
        self.wait()

    def wait(self):
        self.page.wait_for_selector("#sheet[data-state=loaded]")

    def cell(self, number, field):
        return self.page.locator(f'.grid-row[aria-rowindex="{number + 1}"] [data-field="{field}"]')

    def column(self, field):
        return self.page.locator(f'.grid-row:not(.is-blank) [data-field="{field}"]')

    def heading(self, field):
        return self.page.locator(f'.grid-heading[data-field="{field}"]')

    def total(self, name):
        return self.page.locator(f'[data-total="{name}"]')

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        """A tab or a line break in `text` is that key."""
        for at, part in enumerate(text.split("\t")):
            if at:
                self.press("Tab")
            self.page.keyboard.type(part)

    def enter(self, number, field, text):
        self.cell(number, field).click()
        self.type(f"{text}\n")

    def choose(self, name):
        """Presses a button of the open menu."""
        self.page.locator(".sheet-popover button", has_text=name).first.click()

    def tool(self, name):
        self.page.locator(".sheet-toolbar").get_by_role("button", name=name, exact=True).click()

    def paste(self, text, html=""):
        script = """(input, [text, html]) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            clipboardData.setData("text/html", html);
            input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
        }"""
        self.input.evaluate(script, [text, html])

    def ask(self, expression, argument=None, *, module="sheet", name="sheet"):
        """Evaluates JavaScript that can use `argument`, and `name` from a module of the grid."""
        imported = f"const {{ {name} }} = await import('{static(f'js/worksheet/{module}.js')}')"
        return self.page.evaluate(f"async (argument) => {{ {imported}; return {expression}; }}", argument)

    @property
    def cursor(self):
        return tuple(self.ask("[sheet.shownRows.indexOf(sheet.row(sheet.cursor.row)) + 1, sheet.cursor.field]"))

    def answered(self):
        """Waits until the server has answered every write."""
        expect(self.page.locator(".sheet-saving")).to_contain_text(_ANSWERED)
        assert self.ask("sheet.unsent") == 0
