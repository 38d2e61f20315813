"""Fitting the score to a project's rows, and adopting it."""

import json
import re

import pytest

from apps.production.assessing import mass_rows, read_sheet
from apps.production.calibration.blocks import calibration_blocks
from apps.production.calibration.fitting import calibrate
from apps.production.services import evidence, rows
from apps.production.services.settings import read_settings
from apps.reports.blocks import Report
from apps.reports.files import render_file
from tests.reports.pdf.reading import pages_of

#: Faults in 1,000 units. The scores are 2 + 400 x plant + 100 x field, plus misses that are orthogonal to all three.
PLANT, FIELD = [0, 0, 10, 10] * 2, [0, 10, 0, 10] * 2
SCORES = [2.5, 3.5, 6.5, 7.5, 1.5, 2.5, 5.5, 6.5]
LEVELS = [1, 2, 4, 5] * 2


def fill(user, project, plant=PLANT, field=FIELD, entered=True):
    part = {"item": "Pump", "effect": 3, "failure_rate": 0.01, "failure_rate_unit": "per_million_hours"}
    records, faults = [], []
    for index, (made, used) in enumerate(zip(plant, field, strict=True)):
        known = {"entered_score": SCORES[index], "known_level": LEVELS[index]} if entered else {}
        records.append({"reference": f"P{index}", "failure_mode": f"<b>Mode</b> {index}", **part, **known})
        lot = {"lot": "L1", "lot_date": "2026-03-02", "units": 1000}
        faults.append({**lot, "row": f"P{index}", "line_defects": made, "field_failures": used})
    rows.add(user, project, records)
    evidence.send(user, project, faults)


@pytest.fixture
def route(project):
    return f"projects/{project.pk}/production/calibration/"


def test_the_fit_is_adopted_as_one_logged_change(team, project, api, api_as, route):
    fill(team["editor"], project)
    found = api_as("viewer").get(route).json()
    assert [each["value"] for each in found["fit"]["coefficients"]] == pytest.approx([2, 400, 100])
    assert found["fit"]["r_squared"] == pytest.approx(34 / 36)
    assert found["fit"]["residuals"] == pytest.approx([0.5] * 4 + [-0.5] * 4)
    assert (found["calibrated"], found["difference"], found["refitted"]["difference"]) == (False, 16, 0)
    values = found["refitted"]["values"]
    assert [api_as(role).post(route, values).status_code for role in ("reviewer", "outsider")] == [403, 404]

    before = [each.mass.risk for each in mass_rows(project.pk)]
    answers = [api.post(route, values, headers={"Idempotency-Key": "once"}).json() for _ in range(2)]
    assert answers[0] == answers[1] and answers[0]["revision"] == found["revision"] + 1
    assert answers[0]["change"]["action"] == "production.calibrate"
    after = [each.mass for each in mass_rows(project.pk)]
    assert [each.method_2_level for each in after] == LEVELS
    assert found["refitted"]["changed_risks"] == sum(a != b.risk for a, b in zip(before, after, strict=True)) == 2
    assert api.get(route).json()["calibrated"]


def test_a_fit_that_has_moved_is_not_adopted(team, project, api, client_as, route):
    fill(team["editor"], project)
    values = api.get(route).json()["refitted"]["values"]
    evidence.send(team["editor"], project, [{"lot": "L2", "lot_date": "2026-04-01", "units": 500}])
    assert api.post(route, values).status_code == 409
    assert "have changed since" in client_as("editor").post(f"/{route}", {"values": json.dumps(values)}).text
    assert api.post(route, values | {"score_cuts": [1]}).status_code == 400
    assert client_as("viewer").post(f"/{route}", {"values": json.dumps(values)}).status_code == 403
    assert read_settings(project.pk).own == {}


def test_collinear_rows_get_an_explanation_and_can_still_have_cuts(team, project, api, client_as, route):
    assert "Nothing to fit yet" in client_as("viewer").get(f"/{route}").text
    assert api.get(route).json()["obstacles"][0]["reason"] == "too_few_rows"
    fill(team["editor"], project, [0, 0, 2, 3, 20, 30], [0, 0, 4, 6, 40, 60], entered=False)
    found = api.get(route).json()
    assert (found["fit"], found["refitted"], found["obstacles"][0]["reason"]) == (None, None, "collinear")
    assert [each["target"] for each in found["rows"]] == [3, 3, 12, 12, 15, 15]
    page = client_as("viewer").get(f"/{route}").text
    assert "collinear" in page and "uncalibrated" in page and "Adopt" not in page
    assert api.post(route, found["recut"]["values"]).status_code == 200
    assert list(read_settings(project.pk).own) == ["score_cuts"]
    assert [each.mass.method_2_level for each in mass_rows(project.pk)] == [1, 1, 4, 4, 5, 5]


def test_the_blocks_join_the_report_and_print(team, project, client_as):
    fill(team["editor"], project)
    assert 'id="residuals"' in client_as("viewer").get(f"/projects/{project.pk}/production/report/").text
    report = Report(title="Calibration", blocks=calibration_blocks(calibrate(read_sheet(project.pk)), limit=3))
    text = " ".join(pages_of(render_file(report, "pdf", lambda share: None).content))
    assert all(each in text for each in ("94.4 %", "400.000", "< 0.001", "Residuals", "5 more rows are not shown."))


@pytest.mark.browser
def test_an_editor_reads_the_plots_and_adopts_the_fit(team, project, route, open_page):
    from playwright.sync_api import expect

    fill(team["editor"], project)
    page = open_page("editor", f"/{route}")
    expect(page.locator("#calibration_status")).to_contain_text("uncalibrated")
    page.get_by_role("button", name="Adopt the coefficients and cuts").click()
    expect(page.locator("#calibration_status")).to_contain_text("Score = 2 + 400 × plant faults + 100 × field faults")
    expect(page.get_by_role("button", name="Adopt")).to_have_count(0)
    expect(page.locator(".report-drawn")).to_have_count(2)

    points = page.locator("#residuals .report-plot .trace:not(:has(.textpoint)) .point")
    expect(points).to_have_count(8)
    points.first.scroll_into_view_if_needed()
    points.first.hover(force=True)
    expect(page.locator("#residuals .hovertext")).to_contain_text("<b>Mode</b>")
    points.first.click(force=True)
    expect(page).not_to_have_url(re.compile("calibration"))
