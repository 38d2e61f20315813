"""Plans through REST and their pages: the calculators, writes, files and the report."""

import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from apps.growth.models import Plan, Result
from apps.tables import read_workbook
from apps.web.ids import uuid7

CASES = json.loads((Path(__file__).parents[1] / "files/calculators.json").read_text(encoding="utf-8"))
CASES = [each for each in CASES if each["method"].startswith("pm2-")]
PAPER = CASES[0]["input"]
PHASES = [{"name": "=DT", "end": 5, "lag": 1}, {"name": "운용시험", "end": 15, "lag": 2}]
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


@pytest.fixture
def plan(api, project):
    """Its address under /api/v1/, which is also that of its page."""
    made = api.post(f"projects/{project.pk}/growth-plans/", {"name": "Flight tests", "phases": PHASES, **PAPER})
    assert made.status_code == 201, made.json()
    return f"growth-plans/{made.json()['id']}/"


def test_the_calculators_give_the_reference_answers(api):
    assert len(CASES) == 7
    for case in CASES:
        answer = api.post(f"calc/{case['method']}/", case["input"]).json()
        for name, value in case.get("expect", {}).items():
            assert answer[name] == pytest.approx(value, rel=1e-6), name
        if "refused_field" in case:
            # 0.95 ** (1 / 0.335) = 0.85803, and (1 - ln 0.95 / ln 0.64) / 0.95 = 0.93165.
            for part in ("0.861133", "RI ≥ 0.8581", "d ≥ 0.9317", "even at 1: MS"):
                assert part in answer[case["refused_field"]][0]


def test_bad_input_is_refused_at_its_field(api, project, plan):
    wild = ["NaN", "inf", 1e308, -1, 0, True, None, [], 10**400]
    late, unordered = [{"end": 16}], [{"end": 5}, {"end": 5}]
    refused = {
        "initial": [*wild, 1],
        "goal": [*wild, 0.64, 0.87],
        "trials": [*wild, 1, 2.5, 10_001],
        "fix_effectiveness": [*wild, 1.01],
        "phases": ["x", [1], [{}], late, unordered, [{"end": 2.5}], [{"end": 3, "lag": 4}], [{"end": 1}] * 51],
    }
    for name, values in refused.items():
        for value in values:
            for answer in (api.post("calc/pm2-discrete/", PAPER | {name: value}), api.patch(plan, {name: value})):
                assert (answer.status_code, list(answer.json())) == (400, [name]), value
    own = {"name": "a\0", "item": str(uuid7()), "model": "continuous", "duration": 5}
    for name, value in own.items():
        assert list(api.patch(plan, {name: value}).json()) == [name]
    assert list(api.patch(plan, {"trials": 10}).json()) == ["phases"]
    unbounded = CASES[-1]["input"] | {"management_strategy": 1, "fix_effectiveness": 1}
    assert list(api.post("calc/pm2-continuous/", unbounded).json()) == ["fix_effectiveness"]
    assert api.get(plan).json().items() >= PAPER.items()


def test_roles_and_stale_edits(api, api_as, plan):
    assert api_as("outsider").get(plan).status_code == 404
    assert api_as("viewer").patch(plan, {"trials": 20}).status_code == 403
    assert api.patch(plan, {"trials": 20, "expected": {"trials": 15}}).status_code == 200
    stale = api.patch(plan, {"trials": 30, "name": "Lost", "expected": {"trials": 15}})
    assert (stale.status_code, stale.json()["conflicts"][0]["current"]) == (409, 20)
    assert api.patch(plan, {"initial": 0.56, "expected": {"initial": 0.64}}).json()["name"] == "Flight tests"
    assert [each["code"] for each in api.get(f"{plan}evaluation/").json()["warnings"]] == ["close_to_potential"]


def test_a_deleted_plan_comes_back_with_its_results(api, project, plan):
    Result.objects.create(plan=Plan.objects.get(), number=1, failures=1)
    assert api.post(f"{plan}copy/", {}).json()["phases"] == PHASES
    deletion = {"change": api.delete(plan).json()["revision"]}
    assert (api.get(plan).status_code, Result.objects.count()) == (404, 0)
    restore = f"projects/{project.pk}/growth-plans/restore/"
    assert [api.post(restore, deletion).status_code for _ in range(2)] == [200, 409]
    assert (api.get(plan).json()["phases"], Result.objects.count()) == (PHASES, 1)
    assert api.post(restore, {"change": 1}).status_code == 400


def test_phases_from_files(api, project, plan, eager_jobs):
    def upload(content, name="phases.csv"):
        body = {"file": SimpleUploadedFile(name, content), "kind": "growth_phases", "accept": "true"}
        body["target"] = plan.split("/")[1]
        job = api.post(f"projects/{project.pk}/imports/", body, format="multipart").json()["job"]
        return api.get(f"jobs/{job}/").json()["error"]

    asked = (("xlsx", "ko"), ("csv", "en"))
    files = {end: api.get(f"{plan}phases.{end}", headers={"Accept-Language": each}).getvalue() for end, each in asked}
    for ending, content in files.items():
        assert not upload("시험 단계,시험 횟수,시정조치 지연\n가,4회,1\n나,6,-\n합계,10,\n".encode("cp949"))
        assert [tuple(each.values()) for each in api.get(plan).json()["phases"]] == [("가", 4, 1), ("나", 10, 0)]
        assert not upload(content, f"phases.{ending}")
        assert api.get(plan).json()["phases"] == PHASES
    assert "B3" in upload(b"Phase,End\nA,5\nB,99\n")
    assert api.get(plan).json()["phases"] == PHASES
    rows = read_workbook(api.get(f"{plan}targets.xlsx").getvalue(), "targets.xlsx").sheets[0].rows
    assert [row[1] for row in rows[-15:]] == pytest.approx(CASES[0]["expect"]["curve"])


def test_phases_in_hours_take_decimal_commas(api, project, eager_jobs):
    inputs = {"name": "Pump", "model": "continuous", "initial": 100, "goal": 220, "duration": 5000}
    plan = api.post(f"projects/{project.pk}/growth-plans/", inputs).json()["id"]
    file = SimpleUploadedFile("phases.csv", b"Phase;End;Lag\nA;120,125;20,25\nB;4999,5;0\n")
    body = {"file": file, "kind": "growth_phases", "accept": "true", "target": plan}
    api.post(f"projects/{project.pk}/imports/", body, format="multipart")
    phases = api.get(f"growth-plans/{plan}/").json()["phases"]
    assert [(each["end"], each["lag"]) for each in phases] == [(120.125, 20.25), (4999.5, 0)]


def test_refusals_are_wholly_in_korean(api, plan):
    korean = {"Accept-Language": "ko"}
    assert api.patch(plan, {"name": ""}, headers=korean).json() == {"name": ["값을 입력하십시오."]}
    assert "2번째 단계, 종료 회차" in api.patch(plan, {"trials": 10}, headers=korean).json()["phases"][0]


def test_a_reliability_near_one_is_not_shown_as_one(api, plan):
    api.patch(plan, {"initial": 0.9999999, "goal": 0.99999995})
    blocks = {each["key"]: each for each in api.get(f"{plan}report/").json()["blocks"]}
    assert "from 0.999999900 to 0.999999950" in blocks["plan-curve"]["description"]
    # 1 - 0.335e-7
    assert "potential is 0.9999999665." in api.patch(plan, {"goal": 0.999999999}).json()["goal"][0]


def test_the_report_in_each_format(api, api_as, plan, eager_jobs):
    blocks = {each["key"]: each for each in api.get(f"{plan}report/").json()["blocks"]}
    assert [each["value"] for each in blocks["plan-figures"]["figures"][:2]] == pytest.approx([0.86113312, 4.62])
    assert "0.7929" in blocks["caution-last_lag"]["text"]  # R(13)
    for ending, start in (("xlsx", b"PK"), ("pdf", b"%PDF")):
        job = api_as("viewer").post(f"{plan}report/exports/", {"format": ending}).json()["job"]
        url = api.get(f"jobs/{job}/").json()["result"]["url"]
        assert api.get(url.removeprefix("/api/v1/")).getvalue().startswith(start)


def test_plans_at_the_limits_show_only_numbers(client_as, project):
    client, shares = client_as("viewer"), {"management_strategy": 1, "fix_effectiveness": 1}
    by_mtbf = {"model": "continuous", "management_strategy": 1, "fix_effectiveness": 0.9999999999999}
    for sent in (
        {"initial": 0.001, "goal": 0.999999999, "trials": 10_000, **shares},
        {"initial": 0.999999, "goal": 0.9999990001, "trials": 2, **shares},
        {"initial": 0.001, "goal": 1e9, "duration": 0.001, **by_mtbf},
        {"initial": 999_999_999, "goal": 1e9, "duration": 1e9, **by_mtbf},
    ):
        shown = client.post(f"/projects/{project.pk}/growth/preview/", sent).json()
        words = set((shown["answer"] + shown["tables"]).replace(">", " ").replace("<", " ").lower().split())
        assert not words & {"nan", "inf", "none"}


@pytest.mark.browser
def test_planning_in_the_browser(open_page, api, project):
    page = open_page("editor", f"/projects/{project.pk}/growth/")
    page.get_by_role("link", name="One-shot system").click()
    potential = page.locator('[data-figure="growth_potential"] .report-value')
    expect(potential).to_have_text("0.861133")
    page.get_by_label("Goal reliability").fill("95%")
    expect(page.locator("#error-goal")).to_contain_text("0.861133")
    page.get_by_role("button", name="Use RI = 0.8581").click()
    expect(page.locator("#caution-close_to_potential")).to_be_visible()
    page.get_by_role("button", name="Discard changes").click()
    page.get_by_role("button", name="Add a phase").click()
    page.get_by_label("Ends at trial").fill("20")
    expect(page.locator("#phases")).to_contain_text("after the test does")
    page.get_by_label("Test phase", exact=True).evaluate(PASTE, "Phase\tEnd\tLag\nDT\t10\t0\nOT\t30\t\n")
    page.get_by_role("button", name="Stretch to fit T").click()
    expect(page.get_by_label("Ends at trial").first).to_have_value("5")
    expect(page.locator("#plan-phases")).to_contain_text("0.7345")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#field-name")).to_be_focused()
    page.keyboard.type("Flight tests\n")
    expect(page.locator("#state")).to_have_text("Saved")

    plan = f"growth-plans/{Plan.objects.get().pk}/"
    page.get_by_label("Trials, T").press("ArrowUp")
    page.once("dialog", lambda leaving: leaving.accept())
    page.reload()
    expect(page.get_by_label("Trials, T")).to_have_value("16")
    api.patch(plan, {"trials": 30, "fix_effectiveness": 0.6})
    expect(potential).to_have_text("0.825387")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("dialog")).to_contain_text("theirs is 30, and yours is 16")
    page.get_by_role("button", name="Save mine").click()
    expect(page.locator("#state")).to_have_text("Saved")
    assert [api.get(plan).json()[name] for name in ("trials", "fix_effectiveness")] == [16, 0.6]

    page.get_by_role("link", name="Report", exact=True).click()
    expect(page.locator("#plan-phases")).to_contain_text("OT")
    api.patch(plan, {"trials": 17})
    expect(page.locator("#behind")).to_be_visible()

    page.locator("h1 a").click()
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Restore").click()
    expect(page.get_by_role("link", name="Flight tests")).to_be_visible()
