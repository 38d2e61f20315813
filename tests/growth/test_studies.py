"""Stored studies and scenarios, by REST and in a browser."""

import json
from dataclasses import asdict
from random import Random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from apps.demo.parts import Demo, growth, growth_studies
from apps.growth.methods import pm2
from apps.growth.methods.study_settings import MAP_AXES, StudyInputs, settings_for
from apps.growth.methods.studying import study as compute
from apps.growth.models import Study
from apps.growth.reports.studies import blocks
from apps.growth.services import studies
from apps.growth.services.plans import create_plan, delete_plan, restore_plan, update_plan
from apps.growth.staleness import stale_studies
from apps.growth.studies.blocks import study_blocks
from apps.growth.studies.inputs import as_plan, inputs_of
from apps.growth.studies.serializers import StudySettingsSerializer
from apps.growth.studies.wording import MEASURES
from apps.jobs import running
from apps.jobs.models import Job


@pytest.fixture
def plan(team, project):
    return create_plan(team["editor"], project, name="Missile", initial=0.64, goal=0.8, trials=15)


def stored(user, plan):
    return studies.store_study(user, plan, inputs_of(plan), studies.checked_settings(plan, {"draws": 100}))


def finished(api, answer):
    return api.get(f"jobs/{answer.json()['job']}/").json()


def test_a_job_stores_a_study_that_exports_and_goes_out_of_date(eager_jobs, api, team, plan, django_assert_num_queries):
    asked = {"fix_effectiveness_values": [0.7, 0.5], "draws": 100}
    path = f"growth-studies/{finished(api, api.post(f'growth-plans/{plan.pk}/studies/', asked))['result']['study']}/"
    found = api.get(path).json()
    assert (found["out_of_date"], found["inputs"]["length"], found["method_version"]) == ([], 15, "1.1")
    assert found["results"]["curve"]["shape"] == pytest.approx(4.62)
    assert '"d",0.5,"","","Infeasible"' in api.get(f"{path}curves.csv").getvalue().decode()
    for file_format, start in (("xlsx", b"PK"), ("pdf", b"%PDF")):
        url = finished(api, api.post(f"{path}exports/", {"format": file_format}))["result"]["url"]
        assert api.get(url).getvalue().startswith(start)

    update_plan(team["editor"], plan, {"name": "Renamed"})
    assert stale_studies([plan.project_id]) == []
    plan = update_plan(team["editor"], plan, {"trials": 20})
    with django_assert_num_queries(1):
        assert stale_studies([plan.project_id])[0].reasons == ["Number of trials (T) was 15 and is now 20."]
    assert "is now 20" in blocks(plan)[1].text
    stored(team["editor"], plan)
    assert stale_studies([plan.project_id]) == []
    Study.objects.update(method_version="0.9")
    assert stale_studies([plan.project_id])[0].reasons == ["Method version was 0.9 and is now 1.1."]


def test_a_waiting_job_keeps_its_inputs_and_a_cancelled_one_stores_nothing(
    transactional_db, api, team, plan, monkeypatch
):
    monkeypatch.setattr("apps.jobs.services._send", lambda job: None)
    answers = [api.post(f"growth-plans/{plan.pk}/studies/", {"draws": 100}) for _ in range(4)]
    assert [each.status_code for each in answers] == [202, 202, 202, 409]
    first, second, third = (each.json()["job"] for each in answers[:3])

    def cancelling(inputs, settings, report):
        return compute(inputs, settings, lambda share: (share > 0.5 and cancel(), report(share)))

    def cancel():
        # From another connection, as a request would: the job's own is inside its transaction.
        with running.psycopg.connect(**running.connection.get_connection_params(), autocommit=True) as other:
            other.execute("UPDATE jobs_job SET state = 'cancelled' WHERE id = %s", [first])

    with monkeypatch.context() as patched:
        patched.setattr("apps.growth.methods.studying.study", cancelling)
        running.run(first)
    assert 0.5 < Job.objects.get(pk=first).progress < 0.6
    assert not Study.objects.exists()
    update_plan(team["editor"], plan, {"goal": 0.81})
    running.run(second)
    assert "0.81" in api.get(f"growth-plans/{plan.pk}/studies/").json()["results"][0]["out_of_date"][0]
    deletion = delete_plan(team["editor"], plan).change
    running.run(third)
    assert "deleted" in Job.objects.get(pk=third).error
    restore_plan(team["editor"], plan.project, deletion.number)
    assert Study.objects.get().inputs["goal"] == 0.8


def test_bad_settings_are_refused_by_field(api, api_as, plan):
    path = f"growth-plans/{plan.pk}/studies/"
    bad = {
        "draws": [5_000_001, 99, "many", True],
        "seed": [-1, 2**32],
        "band": ["NaN", 1],
        "length_values": [[10_001], [2.5], [], [5] * 100_000, "5", ["inf"], [None], [1e308]],
        "initial_range": [[0.7, 0.6], [0.5, 1], [0.5], {"a": 1}],
        "map_y": ["fix_effectiveness", "length", ["goal"]],
        "map_x_range": [[0, 1]],
    }
    for name, values in bad.items():
        for value in values:
            answer = api.post(path, {name: value})
            assert (answer.status_code, list(answer.json())) == (400, [name]), value
    assert [api_as(role).post(path, {}).status_code for role in ("reviewer", "outsider")] == [403, 404]
    assert not Job.objects.exists()


def test_any_feasible_plan_gives_a_finite_study_with_its_suggested_settings():
    chance, tried = Random(3), 0
    while tried < 40:
        discrete = tried % 2 == 0
        initial = chance.choice([0.001, 0.3, 0.9, 0.99999, 0.9999999] if discrete else [0.001, 3, 1e8])
        strategy, fix = chance.choice([0.05, 0.95, 1]), chance.choice([0.01, 0.7, 1])
        top = initial ** (1 - strategy * fix) if discrete else initial / max(1 - strategy * fix, 1e-3)
        goal = initial + (top - initial) * chance.choice([1e-4, 0.5, 0.9999])
        length = chance.choice([2, 70, 10_000] if discrete else [0.001, 1e9])
        inputs = StudyInputs(discrete, initial, goal, length, strategy, fix)
        try:
            inputs.curve()
        except pm2.Refused:
            continue
        tried += 1
        chosen = dict(zip(("map_x", "map_y"), chance.sample(MAP_AXES, 2), strict=True))
        suggested = asdict(settings_for(inputs, chosen | {"draws": 100, "measure": chance.choice(list(MEASURES))}))
        assert StudySettingsSerializer(data=suggested).is_valid()
        settings = studies.checked_settings(as_plan(inputs), suggested)
        results = json.loads(json.dumps(asdict(compute(inputs, settings)), allow_nan=False))
        assert not discrete or max(results["simulation"]["high"]) <= 1
        found = study_blocks(Study(inputs=asdict(inputs), settings=asdict(settings), results=results))
        assert "nan" not in repr(found).replace("nance", "")


def test_a_deleted_study_comes_back_to_its_own_plan_only(api, api_as, team, plan):
    study = stored(team["editor"], plan)
    assert api_as("viewer").delete(f"growth-studies/{study.pk}/").status_code == 403
    undo = {"change": api.delete(f"growth-studies/{study.pk}/").json()["revision"]}
    other = create_plan(team["editor"], plan.project, name="Other", initial=0.64, goal=0.8, trials=9)
    answers = [api.post(f"growth-plans/{each.pk}/studies/restore/", undo) for each in (other, plan, plan)]
    assert [each.status_code for each in answers] == [400, 200, 409]
    assert Study.objects.get().results == study.results


def test_scenarios_follow_the_plan_and_refuse_stale_or_bad_edits(api, api_as, team, plan):
    path = f"growth-plans/{plan.pk}/scenarios/"
    records = [{"name": "Weak", "fix_effectiveness": "60%"}, {"goal": 0.95}]
    assert api_as("reviewer").post(path, {"records": records}).status_code == 403
    assert api.post(path, {"records": records}).status_code == 201
    update_plan(team["editor"], plan, {"trials": 29})
    own, weak, high = api.get(f"{path}comparison/").json()["compared"]
    assert [own["curve"]["shape"], weak["curve"]["shape"]] == pytest.approx([9.24, 3.92])
    assert (high["name"], high["expected_failures"]) == ("Scenario 2", None)
    assert "0.861133" in high["explanation"]

    def edit(value, expected=None):
        return api.post(
            f"{path}edits/", {"edits": [{"id": weak["id"], "field": "length", "value": value, "expected": expected}]}
        )

    assert {edit(each).status_code for each in ("NaN", 1e308, 2.5, True, [3], "\0", "5%")} == {400}
    change = edit("1,000").json()["revision"]
    assert edit(20).status_code == 409
    assert api.post(f"{path}undo/", {"change": change}).status_code == 200
    assert "12" in api.post(path, {"records": [{}] * 11}).json()["records"][0]
    assert list(plan.scenarios.values_list("length", flat=True)) == [None, None]


def test_scenarios_are_imported_and_an_export_reads_back(eager_jobs, api, plan):
    def upload(content, name="a.csv"):
        body = {
            "file": SimpleUploadedFile(name, content),
            "kind": "growth_scenarios",
            "target": plan.pk,
            "accept": "true",
        }
        return finished(api, api.post(f"projects/{plan.project_id}/imports/", body, format="multipart"))

    def held():
        return list(plan.scenarios.values_list("name", "initial", "length", "fix_effectiveness"))

    assert (
        upload("시나리오;초기 신뢰도;시험 발수;d\n대안 1;0,625;30발;\n=대안 2;;1,000;65,0%\n".encode("cp949"))["state"]
        == "done"
    )
    expected = [("대안 1", 0.625, 30, None), ("=대안 2", None, 1000, 0.65)]
    assert held() == expected
    for language, extension in (("en", "csv"), ("ko", "xlsx")):
        path = f"growth-plans/{plan.pk}/scenarios/table.{extension}"
        content = api.get(path, headers={"Accept-Language": language}).getvalue()
        plan.scenarios.update(initial=0.5, length=7, fix_effectiveness=0.5, goal=0.7, management_strategy=0.5)
        assert upload(content, f"a.{extension}")["state"] == "done"
        assert held() == expected
        assert set(plan.scenarios.values_list("goal", "management_strategy")) == {(None, None)}
    assert upload(b"Scenario,MS,T\nA,0.9,5\nB,7,5\n")["state"] == "failed"
    assert held() == expected


def test_the_sweep_calculator(api):
    asked = {"initial": [0.64], "goal": [0.8, 0.95], "length": [15, 5], "management_strategy": [0.95]}
    asked |= {"fix_effectiveness": [0.7], "at": [2]}
    found = api.post("calc/pm2-sweep/", asked).json()
    assert found["obstacle"] == ["", "", "above_potential", "above_potential"]
    assert [each[0] for each in found["values"]] == pytest.approx([0.67470541, 0.72733778, None, None])
    assert list(api.post("calc/pm2-sweep/", asked | {"initial": [0.6] * 400, "goal": [0.8] * 300}).json()) == [
        "initial"
    ]
    assert api.post("calc/pm2-sweep/", asked | {"at": [], "length": [1e308]}).json()["obstacle"] == ["range"] * 2


def test_the_demo_has_the_papers_sweeps(team, project):
    demo = Demo(team["owner"], project, None)
    growth.add(demo)
    growth_studies.add(demo)
    found = {each.key: each for each in blocks(project.growth_plans.first())}
    assert [row[4] for row in found["sweep-table"].rows[-4:]] == pytest.approx([1.32, 2.97, 4.62, 9.57])
    assert [row[6] for row in found["scenario-table"].rows] == ["Feasible", "Feasible", "Barely feasible", "Infeasible"]


def test_a_reload_shows_the_settings_of_the_job_under_way(client_as, team, plan, monkeypatch):
    monkeypatch.setattr("apps.jobs.services._send", lambda job: None)
    job = studies.start_study(team["editor"], plan, {"draws": 5000, "fix_effectiveness_values": [0.3, 0.7]})
    data = client_as("editor").get(f"/growth-plans/{plan.pk}/sensitivity/").context["data"]
    assert data["job"] == job.pk
    assert (data["settings"]["draws"], data["settings"]["fix_effectiveness_values"]) == (5000, [0.3, 0.7])


def test_in_a_browser(open_page, team, plan):
    page = open_page("editor", f"/growth-plans/{plan.pk}/sensitivity/")
    page.fill("#fix_effectiveness_values", "0.5, 70% x")
    page.keyboard.press("Enter")
    expect(page.locator("#fix_effectiveness_values-error")).to_have_text("Value 3 is not a number.")
    page.fill("#fix_effectiveness_values", "0.5,0.7")
    page.keyboard.press("Enter")
    expect(page.locator("#sweep-table")).to_contain_text("Infeasible")
    expect(page.locator(".report-drawn")).to_have_count(7)
    page.click("#study-delete")
    expect(page.get_by_text("No study yet")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    update_plan(team["owner"], plan, {"trials": 30, "phases": [{"end": 1}, {"end": 12, "lag": 9}, {"end": 30}]})
    expect(page.locator("#study-stale")).to_contain_text("was 15 and is now 30")
    expect(page.locator("#length_values")).to_have_value("10  20  30  60")

    page.get_by_role("link", name="Scenarios").click()
    page.locator("#scenario-editor").get_by_text("Add a scenario").click()
    page.keyboard.type("Better start")
    page.keyboard.press("Tab")
    page.keyboard.type("0,700")
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("10\n")
    expect(page.locator("#scenario-table").get_by_role("cell", name="10", exact=True)).to_be_visible()
    expect(page.locator("#scenario-table")).to_contain_text(f"{0.7**0.335:.4f}")
    page.locator("#scenario-editor").get_by_text("Better start").click()
    page.click("#scenario-adopt")
    page.get_by_role("button", name="Change the plan").click()
    expect(page.locator("#scenario-table").get_by_text(f"{0.7**0.335:.4f}")).to_have_count(2)
    plan.refresh_from_db()
    assert [(each["end"], each["lag"]) for each in plan.phases] == [(1, 0), (4, 4), (10, 0)]
