"""A plan's whole report, and the demo plan."""

import io
from decimal import Decimal
from math import exp

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from apps.csp.reports import views
from apps.csp.services import stages
from apps.csp.services.candidates import add_items
from apps.csp.services.plans import update_plan
from apps.csp.stages.reading import read_stages
from apps.csp.staleness import differences
from apps.demo import services as demo
from apps.demo.parts import case_study, cooling_pump, csp, kinds, structure
from apps.functions import trees
from apps.functions.models import Item


@pytest.fixture
def stocked(team, plan, add_candidate):
    """Stage 2's 20 million buy two pumps. The valve does not fit, and stage 3's 10 million buy it."""
    pump = add_candidate("=Pump", unit_price="8000000", failure_rate=100, criticality=9)
    valve = add_candidate("Valve", unit_price="6000000.5", failure_rate=50, criticality=4)
    seal = add_candidate("Seal", criticality=1)
    stages.set_list(team["editor"], plan, "first", {pump.pk: 2, valve.pk: 1, seal.pk: 3})
    return plan


def blocks_of(api, plan):
    return {each["key"]: each for each in api.get(f"/api/v1/csp-plans/{plan.pk}/report/").json()["blocks"]}


def test_it_opens_with_what_is_bought_and_what_that_achieves(api, stocked):
    blocks = blocks_of(api, stocked)
    figures = {each["key"]: each for each in blocks["budget-figures"]["figures"]}
    # Pipelines of 3 and 1.5, against stocks of 2 and 1, in ten systems.
    availability = 100 * (1 - (1 + 5 * exp(-3)) / 10) * (1 - (0.5 + exp(-1.5)) / 10)

    assert [each["value"] for each in figures.values()] == pytest.approx([30e6, 22000000.5, 7999999.5, availability])
    assert "1" in figures["availability"]["note"]
    assert blocks["budget-purchases"]["rows"] == [
        ["=Pump", "", 8e6, 2, 0, 2, 16e6],
        ["Valve", "", 6000000.5, 0, 1, 1, 6000000.5],
    ]
    assert blocks["budget-purchases"]["note"].startswith("Not yet decided: Stage 2")
    assert blocks["budget-use"]["rows"][2][3:8] == [2, 20e6, 16e6, 4e6, 80]
    best, *_others, both = blocks["budget-curve"]["traces"]
    assert best["points"][0]["y"] == pytest.approx(100 * 0.7 * 0.85)
    assert (both["points"][0]["x"], both["points"][0]["y"]) == pytest.approx((22000000.5, availability))


def test_it_says_when_a_cap_is_passed_or_the_plan_is_out_of_date(api, team, project, stocked):
    stages.override(team["editor"], stages.stage_of(stocked, "delivery"), stocked.candidates.first().pk, 3, "Policy")
    item = Item.objects.create(project=project, name="Fan", unit_cost=5, position=1)
    add_items(team["editor"], stocked, [item.pk])
    trees.edit(team["editor"], project, Item, [{"id": item.pk, "field": "unit_cost", "value": 7}])

    blocks = blocks_of(api, stocked)

    assert "₩4,000,000" in blocks["budget-excess-delivery-0"]["text"]
    assert [row[2:] for row in blocks["plan-differences"]["rows"]] == [["₩5", "₩7"]]


def test_it_says_why_there_is_no_curve(api, plan, add_candidate):
    assert "needs a candidate" in blocks_of(api, plan)["budget-no-curve"]["text"]
    add_candidate("Pump", unit_price=1, failure_rate=10**9)
    assert "too large" in blocks_of(api, plan)["budget-no-curve"]["text"]


def test_a_viewer_gets_it_as_a_workbook_and_a_pdf(api_as, stocked, eager_jobs):
    api, files = api_as("viewer"), {}
    for kind in ("xlsx", "pdf"):
        job = api.post(f"/api/v1/csp-plans/{stocked.pk}/report/exports/", {"format": kind}, format="json").json()["job"]
        files[kind] = api.get(api.get(f"/api/v1/jobs/{job}/").json()["result"]["url"]).getvalue()
    book = CalamineWorkbook.from_filelike(io.BytesIO(files["xlsx"]))
    rows = [
        [x for x in row if x != ""] for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()
    ]
    assert ["=Pump", 8e6, 2, 0, 2, 16e6] in rows
    assert files["pdf"].startswith(b"%PDF")


def test_the_page_draws_the_curve_shortens_long_tables_and_says_when_it_is_behind(
    open_page, team, stocked, monkeypatch
):
    monkeypatch.setattr(views, "MOST_ROWS_ON_SCREEN", 1)
    page = open_page("viewer", f"/csp-plans/{stocked.pk}/report/")
    expect(page.locator("#budget-curve .main-svg").first).to_be_visible()
    expect(page.locator("#budget-purchases")).to_contain_text("The screen shows the first rows")
    expect(page.locator("#budget-purchases")).not_to_contain_text("Valve")
    expect(page.locator("#behind")).to_be_hidden()
    update_plan(team["editor"], stocked, {"systems": 11})
    expect(page.locator("#behind")).to_be_visible()


def test_the_demo_plan_has_the_papers_criticalities_and_a_cut_line(team, monkeypatch):
    monkeypatch.setattr(demo, "PARTS", [each.add for each in (case_study, cooling_pump, structure, kinds, csp)])
    plan = demo.build_demo(team["owner"]).csp_plans.get()
    read = read_stages(plan)

    assert [view.state for view in read.values()] == ["decided", "decided", "proposed", "draft"]
    paper = [8120, 2130, 3090, 9011, 2500, 1010, 3804, 7513, 5500, 7640]
    assert [line.criticality for line in read["delivery"].lines[:10]] == sorted(paper, reverse=True)
    assert read["delivery"].total <= Decimal(2_400_000) < read["updated"].total <= Decimal(3_600_000)
    assert not differences(plan)
