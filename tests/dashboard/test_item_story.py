"""An item's story, on a project small enough to count by hand."""

import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook
from playwright.sync_api import expect

from apps.csp.services.candidates import add_candidates
from apps.csp.services.plans import create_plan
from apps.csp.services.stages import set_list
from apps.dashboard.items import telling
from apps.dashboard.items.story import Section
from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.failures.methods.ratings import Rating
from apps.failures.models import Mode
from apps.functions.models import Item
from apps.growth.api.plans import PAPER
from apps.growth.models import Result
from apps.reports.blocks import Text
from apps.web.ids import uuid7
from tests.csp.conftest import INPUTS
from tests.production.sheets import Production, leak, lot


def row(item, mode, ratings, *actions):
    rated = dict(zip(("severity", "occurrence", "detection"), ratings, strict=True))
    named = {"effect": "Stops", "cause": f"Cause of {mode}", "detection_control": f"{item} test"}
    return RowDraft(item, f"Work as a {item}", mode, actions=list(actions), **named, **rated)


class Pump:
    """A pump with two seals, one of which has a ring, and a motor that stands apart."""

    def __init__(self, api, user, project):
        self.api, self.base = api, f"projects/{project.pk}/"
        late = ActionDraft("Harden it", due_date=date(2020, 1, 1), rating=Rating(None, 2, None))
        done = ActionDraft("Soak test", status="completed", evidence="TR-1")
        rows = [
            row("Seal", "Weeps", (2, 2, 2)),
            row("Seal", "Leaks", (9, 8, 7), late, done),
            row("Ring", "<b>Cracks</b>", (10, 9, 9)),
            row("Motor", "Stalls", (10, 10, 10), late),
        ]
        (self.sheet,) = load_worksheets(user, project, [WorksheetDraft("Design", rows)])
        self.post("items/", records=[{"name": "Pump", "quantity": 3}, {"name": "Spare"}])
        self.ids = {name: str(pk) for name, pk in Item.objects.values_list("name", "id")}
        self.post("items/move/", ids=[self.ids["Seal"]], parent=self.ids["Pump"])
        self.post("items/move/", ids=[self.ids["Ring"]], parent=self.ids["Seal"])
        self.post("items/edits/", edits=[{"id": self.ids["Seal"], "field": "quantity", "value": 2}])

    def post(self, path, **body):
        answer = self.api.post(self.base + path, body)
        assert answer.status_code < 300, answer.content
        return answer.json()

    def story(self, name, query=""):
        """Its figures' values, and its tables as lists of dictionaries, by key."""
        found = {}
        for block in self.api.get(f"items/{self.ids[name]}/story/{query}").json()["blocks"]:
            found |= {each["key"]: each["value"] for each in block.get("figures", ())}
            if block["type"] == "table":
                keys = [each["key"] for each in block["columns"]]
                found[block["key"]] = [dict(zip(keys, each, strict=True)) for each in block["rows"]]
                found[f"{block['key']} omitted"] = block["omitted"]
        return found


@pytest.fixture
def pump(api, team, project):
    return Pump(api, team["editor"], project)


def cells(table, *keys):
    return [tuple(line[key] for key in keys) for line in table]


def test_an_assembly_takes_in_its_parts_and_nothing_else(pump, api):
    story, rows = pump.story("Pump"), f"rows-{pump.sheet.pk}"
    assert [story[key] for key in ("action_required", "highest_rpn", "open_actions", "faults")] == [2, 810, 1, None]
    assert cells(story["parts-table"], "name", "parts", "modes", "action_required") == [("Seal", 1, 3, 2)]
    assert cells(story[rows], "item", "rpn", "rpn_after") == [
        ("Ring", 810, None),
        ("Seal", 504, 126),
        ("Seal", 8, None),
    ]
    assert sorted(cells(story["functions-table"], "item", "modes")) == [("Ring", 1), ("Seal", 2)]
    assert cells(story["actions-table"], "status", "evidence") == [("Overdue", ""), ("Completed", "TR-1")]

    alone = pump.story("Seal", "?parts=false&limit=1")
    assert (alone["highest_rpn"], len(alone[rows]), alone[f"{rows} omitted"]) == (504, 1, 1)
    assert "item" not in alone[rows][0]
    assert alone["actions-table omitted"] == 1

    seal = api.get(f"items/{pump.ids['Seal']}/").json()
    assert [[each["name"] for each in seal[key]] for key in ("path", "parts")] == [["Pump"], ["Ring"]]
    facts = api.get(f"items/{pump.ids['Seal']}/story/").json()["title_block"]
    assert {"label": "Pieces in the product", "value": "6"} in facts

    api.patch(f"worksheets/{pump.sheet.pk}/", {"archived": True})
    assert (pump.story("Pump")["action_required"], rows in pump.story("Pump")) == (None, False)


def test_evidence_spares_and_decisions_reach_their_item(pump, api, api_as, team, project):
    production = Production(api, project)
    figures = {"effect": 4, "failure_rate": 1e-6, "failure_rate_unit": "per_hour"}
    production.post("rows/", 201, records=[{"item": "seal", "failure_mode": "Leaks", **figures}])
    production.send(lot(), leak(field_failures=4, line_defects=1), leak(failure_mode="Melts", complaints=2))

    planned = api.get(f"worksheets/{pump.sheet.pk}/verification/").json()["results"]
    edit = {"id": next(each["id"] for each in planned if each["test"] == "Seal test"), "field": "result"}
    api.post(f"worksheets/{pump.sheet.pk}/verification/edits/", {"edits": [edit | {"value": "failed"}]})

    growth = api.post(f"{pump.base}growth-plans/", {"name": "Flights", **PAPER}).json()["id"]
    leaks = Mode.objects.get(text="Leaks").pk
    for number, counted in enumerate((True, False), 1):
        Result.objects.create(plan_id=growth, number=number, trials=5, failures=3, mode=leaks, counted=counted)

    plan, candidate = create_plan(team["editor"], project, **INPUTS), uuid7()
    add_candidates(
        team["editor"],
        plan,
        [{"id": candidate, "name": "Seal", "unit_price": 1000, "criticality": 5, "failure_rate": 50}],
    )
    plan.candidates.update(item=pump.ids["Seal"])
    set_list(team["editor"], plan, "first", {candidate: 4}, "By hand")
    api.post(f"csp-plans/{plan.pk}/incidents/", {"records": [{"item": "Seal", "description": "Torn"}]})
    stage = f"csp-plans/{plan.pk}/stages/first/"
    for client, step in ((api, "propose"), (api_as("owner"), "decide")):
        client.post(f"{stage}{step}/", {"version": api.get(stage).json()["version"], "note": "Agreed"})

    story = pump.story("Pump")
    assert (story["faults"], story["trial_failures"]) == (7, 3)
    assert cells(story["production-table"], "units", "plant", "field") == [(500, 1, 4)]
    assert cells(story["unmatched-table"], "failure_mode", "complaints") == [("Melts", 2)]
    assert cells(story["verification-table"], "test", "result") == [("Seal test", "Failed")]
    assert cells(story["trials-table"], "failure_mode", "plan", "failures") == [("Leaks", "Flights", 3)]
    assert cells(story[f"spares-{plan.pk}"], "state", "quantity", "cost")[0] == ("Decided", 4, "₩4,000")
    assert cells(story[f"incidents-{plan.pk}"], "description") == [("Torn",)]
    assert cells(story["decisions-table"], "by", "note") == [("Owner", "Agreed")]
    motor = pump.story("Motor")
    assert (motor["faults"], motor["trial_failures"]) == (None, 0)
    assert {key.split("-")[0] for key in motor if key.endswith("omitted")} == {"functions", "rows", "actions"}


def test_queries_do_not_grow_with_the_parts(pump):
    def count():
        with CaptureQueriesContext(connection) as queries:
            pump.story("Pump")
        return len(queries)

    before = count()
    pump.post("items/", records=[{"name": f"Bolt {at}", "parent": pump.ids["Pump"]} for at in range(20)])
    pump.post("items/move/", ids=[pump.ids["Motor"]], parent=pump.ids["Ring"])
    assert count() == before


def test_a_higher_app_adds_to_a_section(pump, team, monkeypatch):
    def told(subject):
        return [Text(key="told", text=f"{len(subject.items)} items, {len(subject.worksheets)} worksheet")]

    monkeypatch.setattr(telling, "story_sections", [Section(95, "decisions", "Ignored", told)])
    heading, text = telling.read_story(team["viewer"], pump.ids["Pump"]).report.blocks[-2:]
    assert (heading.title, text.text) == ("Decisions", "3 items, 1 worksheet")


def test_who_may_read_and_what_is_refused(pump, api_as, client_as):
    path = f"items/{pump.ids['Pump']}/"
    assert [api_as("outsider").get(path + end).status_code for end in ("", "story/")] == [404, 404]
    assert set(api_as("viewer").get(f"{path}story/?limit=0&parts=maybe").json()) == {"limit", "parts"}
    viewer = client_as("viewer")
    assert "&lt;b&gt;Cracks" in viewer.get(f"/{path}").text
    assert "Nothing is known of this item yet" in viewer.get(f"/items/{pump.ids['Spare']}/").text


def test_the_page_follows_the_work_and_is_exported(eager_jobs, pump, api, project, open_page):
    page = open_page("viewer", f"/projects/{project.pk}/items/?item={pump.ids['Seal']}")
    page.locator("#outline[data-ready]").wait_for()
    page.keyboard.press("Control+i")
    expect(page.locator(".report-titles h2")).to_have_text("Seal")
    highest = page.locator("[data-figure=highest_rpn]")
    highest.locator("summary").click()
    api.edit(pump.sheet, (api.rows(pump.sheet)[2], "detection", 10))
    expect(highest.locator(".report-value")).to_have_text("900")
    expect(highest.locator("details")).to_have_attribute("open", "")
    expect(highest.locator("summary")).to_be_focused()

    page.get_by_role("link", name="Harden it").click()
    page.get_by_role("tab", name="Chain").click()
    page.get_by_role("link", name="Item page").click()
    page.get_by_role("link", name="Leave out its parts").click()
    expect(highest.locator(".report-value")).to_have_text("504")
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel report").click()
    book = load_workbook(io.BytesIO(download.value.path().read_bytes()))
    texts = {cell for sheet in book for line in sheet.values for cell in line}
    assert "Leaks" in texts
    assert "<b>Cracks</b>" not in texts

    pump.post("items/merge/", ids=[pump.ids["Seal"]], into=pump.ids["Motor"])
    expect(page.locator("#item-gone")).to_be_visible()
