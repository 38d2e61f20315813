import csv
import io
from datetime import timedelta

import orjson
import pytest
from django.utils import timezone, translation
from python_calamine import CalamineWorkbook

from apps.dashboard.blocks import sections
from apps.dashboard.figures import read_figures
from apps.dashboard.models import Memo
from apps.demo.services import build_demo
from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.projects.services import create_project
from apps.web.ids import uuid7


def test_totals_add_worksheets_and_withhold_ap_where_no_table_fits(team, project, api):
    ten = [RowDraft(failure_mode="A", severity=9, occurrence=6, detection=2), RowDraft(failure_mode="B", severity=10)]
    four = [RowDraft(failure_mode="C", severity=4, occurrence=4, detection=4)]
    load_worksheets(team["editor"], project, [WorksheetDraft("Ten", ten), WorksheetDraft("Four", four, scale=4)])
    figures = api.get(f"projects/{project.pk}/dashboard/").json()
    wanted = {"rows": 3, "rpn_sum": 108 + 64, "action_required": 2, "ap": {"H": 1, "M": 0, "L": 0}}
    assert wanted.items() <= figures["totals"].items()
    assert figures["worksheets"][1]["totals"]["ap"] is None
    assert [each["failure_mode"] for each in figures["worst_rows"]] == ["A", "B"]
    assert sections(figures)[0][2][0].figures[0].note == "Worksheets left out for want of an AP table: 1"


@pytest.mark.django_db(transaction=True)
def test_an_action_falls_due_without_any_edit(project, worksheet, api, monkeypatch):
    row, now = api.rows(worksheet)[0], timezone.now()
    api.edit(worksheet, (row, "due_date", timezone.localdate().isoformat()), (row, "status", "open"))
    assert read_figures(project)["actions"]["overdue"] == 0
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(days=3))
    assert [each["days_late"] for each in read_figures(project)["actions"]["latest"]] == [3]


def test_bad_choices_are_refused_by_field(project, worksheet, api, client_as):
    path, client = f"projects/{project.pk}/dashboard", client_as("viewer")
    for name, value in (("show", "x"), ("worksheet", uuid7()), ("limit", 0), ("offset", 10**30)):
        answer = api.get(f"{path}/rows/?{name}={value}")
        assert (answer.status_code, list(answer.json())) == (400, [name])
    assert list(api.get(f"{path}/production-rows/?effect=6").json()) == ["effect"]
    beyond = api.get(f"{path}/rows/?show=all&offset=99").json()
    assert (beyond["count"], beyond["results"]) == (14, [])
    assert client.get(f"/{path}/rows/?show=x").status_code == 404
    assert len(client.get(f"/{path}/rows/?show=all&page=99").context["page"]) == 14


def test_the_portfolio_has_only_ones_own_projects(team, project, worksheet, api, client_as):
    create_project(team["outsider"], name="Another team's")
    create_project(team["editor"], name="=Empty")
    assert [each["project"]["name"] for each in api.get("portfolio/").json()["results"]] == ["=Empty", project.name]
    assert "Another team" not in client_as("editor").get("/portfolio/").text
    assert "Compare your projects" not in client_as("outsider").get("/portfolio/").text
    book = CalamineWorkbook.from_filelike(io.BytesIO(api.get("portfolio/export.xlsx").getvalue()))
    lines = {line[0]: line for line in book.get_sheet_by_index(0).to_python()}
    required = sum(row["action_required"] for row in api.rows(worksheet))
    assert ("=Empty" in lines, lines[project.name][1]) == (True, required)
    listed = api.get(f"projects/{project.pk}/dashboard/rows.csv").getvalue().decode("utf-8-sig")
    assert len(list(csv.reader(io.StringIO(listed)))) == 1 + required


def test_the_demo_in_every_part(team, eager_jobs, api_as, client_as):
    project, api, client = build_demo(team["owner"]), api_as("owner"), client_as("owner")
    path, figures = f"projects/{project.pk}/dashboard", read_figures(project)
    with translation.override("ko"):
        Memo.objects.all().delete()
        assert orjson.loads(orjson.dumps(read_figures(project))) == figures
    parts = {key: blocks for key, _title, blocks in sections(figures)}
    assert parts.keys() >= {"summary", "trend", "risk", "production", "growth", "spares", "stale"}
    cells = [cell for line in parts["production"][0].cells for cell in line if cell.count]
    assert sum(cell.count for cell in cells) == figures["production"]["rows"] - figures["production"]["unassessed"]
    required, high, _index, overdue, production, _stale = parts["summary"][0].figures
    for link, count in [
        (cells[0].link, cells[0].count),
        *((x.link, x.value) for x in (required, high, overdue, production)),
    ]:
        assert client.get(link).context["page"].paginator.count == count

    def stale():
        """What was carried over from the last reading is what a fresh one finds."""
        followed = read_figures(project)
        Memo.objects.all().delete()
        assert followed == read_figures(project)
        return {each["kind"] for each in followed["stale"]}

    before = stale()
    weighted = project.worksheets.get(sensitivity__isnull=False)
    assert api.edit(weighted, (api.rows(weighted)[0], "occurrence", 10)).status_code == 200
    for plan in figures["growth"]:
        assert api.patch(f"growth-plans/{plan['id']}/", {"goal": plan["goal"] * 0.999}).status_code == 200
    assert api.patch(f"csp-plans/{figures['spares'][0]['id']}/", {"systems": 77}).status_code == 200
    assert stale() - before >= {"weight_sensitivity", "growth_study", "spares_stock"}
    job = api.get(f"jobs/{api.post(f'{path}/exports/', {'format': 'xlsx'}).json()['job']}/").json()
    assert api.get(job["result"]["url"]).getvalue().startswith(b"PK")


def test_the_page_follows_an_edit_and_opens_the_rows(project, worksheet, api, open_page):
    from playwright.sync_api import expect

    rows = api.rows(worksheet)
    required = sum(row["action_required"] for row in rows)
    page = open_page("viewer", f"/projects/{project.pk}/dashboard/")
    figure = page.locator("[data-figure=action_required] .report-value a")
    expect(figure).to_have_text(str(required))
    figure.focus()
    calm = next(row for row in rows if not row["action_required"])
    api.edit(worksheet, (calm, "occurrence", 10), (calm, "detection", 10))
    expect(figure).to_have_text(str(required + 1))
    expect(page.locator("#trend-ap .report-drawn tbody tr")).to_have_count(2)
    page.keyboard.press("Enter")
    expect(page.locator("#rows tbody tr")).to_have_count(required + 1)
    expect(page.locator(f"#rows a[href$='{calm['id']}']")).to_be_visible()
