import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from apps.csp.errors.needs import needs
from apps.csp.models import Plan
from apps.csp.reports.errors import blocks
from apps.csp.services import stages
from apps.demo import services as demo
from apps.functions.models import Function, Item
from apps.web.ids import uuid7

#: Baek and Ha 2021, figure 3, with subsystem I.
MATRIX = "Function,Weight,Launcher\nF1,0.25,A\nF2,0.58,B\nF3,0.15,C\nF4,0.015,C\nF5,0.005,X\n"
FIGURES = {"tasks_per_day": 2, "days_per_year": 240, "minutes_per_task": 5, "observed_systems": 5}


class Field:
    """The paper's field test: a cable under the launcher, in a fleet of 100."""

    def __init__(self, api, plan, add_candidate):
        self.api, self.base, project = api, f"csp-plans/{plan.pk}/", plan.project
        Plan.objects.filter(pk=plan.pk).update(systems=100)
        self.plan = Plan.objects.get(pk=plan.pk)
        self.functions = [str(Function.objects.create(project=project, name=f"F{n}").pk) for n in range(1, 6)]
        self.launcher = Item.objects.create(project=project, name="Launcher")
        self.cable = add_candidate("Cable", part_number="C-1")
        self.cable.item = Item.objects.create(project=project, name="Cable", parent=self.launcher).pk
        self.cable.save()

    def post(self, path, **body):
        return self.api.post(self.base + path, body)

    def add(self, *records):
        return self.post("incidents/", records=[{"item": "Cable", "cause": "installation", **each} for each in records])

    def figures(self, **values):
        edits = [{"id": self.cable.pk, "field": name, "value": value} for name, value in values.items()]
        return self.post("human-error/edits/", edits=edits)

    def column(self, path, name):
        return [each[name] for each in self.api.get(self.base + path).json()["results"]]

    def undo(self, answer):
        return self.post("human-error/undo/", change=answer.json()["change"]["number"])

    def upload(self, kind, content, name="file.csv"):
        file = SimpleUploadedFile(name, content.encode("cp949") if isinstance(content, str) else content)
        body = {"file": file, "kind": f"csp_{kind}", "target": str(self.plan.pk), "accept": "true"}
        job = self.api.post(f"projects/{self.plan.project_id}/imports/", body, format="multipart").json()["job"]
        found = self.api.get(f"jobs/{job}/").json()
        return found["result"] or found["error"]


@pytest.fixture
def field(api, plan, add_candidate, eager_jobs):
    return Field(api, plan, add_candidate)


def test_the_papers_cable(field, api, django_assert_max_num_queries):
    field.add({}, {"cause": "removal", "item": "c-1"}, {"cause": "quality"}, {"remedy": "design_change"}, {"cause": ""})
    assert field.column("incidents/", "reason") == ["human_error"] * 2 + ["quality", "design_change", "no_cause"]
    [need] = needs(field.plan)
    assert (need.errors, need.quantity, len(need.missing)) == (2, None, 2)
    field.upload("mission", MATRIX)
    field.figures(**FIGURES)
    with django_assert_max_num_queries(6):
        [need] = needs(field.plan)
    assert (need.mission_effect, need.unrounded, need.quantity) == pytest.approx((0.7965, 4.8910922, 5))
    tables = {each.key: each for each in blocks(field.plan)}
    assert tables["human-error-needs"].rows[0][4:] == pytest.approx([5, 40, 7.107, 125.916], abs=1e-3)
    assert tables[f"human-error-{field.cable.pk}"].rows[2][2] == "2 × 0.7965 = 1.593"
    assert api.patch(f"{field.base}mission-effect/", {"years": 3, "expected": {"years": 1}}).status_code == 200
    assert api.patch(f"{field.base}mission-effect/", {"years": 2, "expected": {"years": 1}}).status_code == 409
    Function.objects.filter(name="F2").delete()
    assert field.column("human-error/", "quantity") == [15]
    assert [
        each["name"] for each in api.get(f"{field.base}mission-effect/").json()["functions"] if each["deleted"]
    ] == ["F2"]


def test_an_incident_finds_its_candidate(field, add_candidate):
    field.add({"item": "Fan"}, {"item": str(field.cable.pk)})
    assert field.column("incidents/", "reason") == ["no_candidate", "human_error"]
    add_candidate("Fan", part_number="F-1")
    field.plan.candidates.filter(pk=field.cable.pk).update(name="Loom", part_number="")
    assert field.column("incidents/", "verdict") == ["counted", "counted"]
    assert [each.name for each in needs(field.plan)] == ["Loom", "Fan"]
    add_candidate("Fan", part_number="F-2")
    assert field.column("incidents/", "reason") == ["many_candidates", "human_error"]


def test_no_way_leads_to_more_errors_than_opportunities(field):
    [first] = field.add({"count": 10}).json()["ids"]
    refused = field.figures(tasks_per_day=1, days_per_year=9, observed_systems=1)
    assert "more errors (10) than opportunities (9)" in refused.json()["edits"]["1"]["value"][0]
    assert not field.plan.tasks.exists()
    field.figures(tasks_per_day=1, days_per_year=10, observed_systems=1)
    assert [*field.add({"cause": "quality"}, {}).json()["records"]] == ["1"]
    assert field.post("incidents/edits/", edits=[{"id": first, "field": "count", "value": 11}]).status_code == 400
    assert "opportunities" in field.upload("incidents", "Item,Cause,Description\nCable,Removal,Another\n")
    deletion = field.post("incidents/delete/", ids=[first])
    narrowing = field.figures(days_per_year=5)
    assert field.undo(deletion).status_code == 409
    assert [field.undo(each).status_code for each in (narrowing, deletion)] == [200, 200]
    assert field.column("incidents/", "count") == [10]


def test_the_matrix_keeps_its_sum_and_a_colleagues_cell(field, api, api_as):
    path, (one, two, *_rest), launcher = f"{field.base}mission-effect/", field.functions, str(field.launcher.pk)

    def edit(row, cells, **more):
        edits = [{"id": row, "field": function, "value": value, **more} for function, value in cells.items()]
        return field.post("mission-effect/edits/", edits=edits)

    assert "subsystems" in api.patch(path, {"subsystems": [uuid7()]}).json()
    assert api_as("viewer").patch(path, {"years": 2}).status_code == 403
    api.patch(path, {"functions": [one, two], "subsystems": [launcher]})
    assert "add up to 0.9." in edit("weights", {one: 0.5, two: 0.4}).json()["edits"]["0"]["value"][0]
    edit("weights", {one: "60%", two: "0,4"})
    edit(launcher, {one: "b"})
    assert api.get(path).json()["subsystems"][0]["coefficient"] is None
    assert edit(launcher, {one: "A"}, expected=None).json()["conflicts"][0]["current"] == "B"
    edit(launcher, {two: "경미"}, expected=None)
    assert api.get(path).json()["subsystems"][0]["coefficient"] == pytest.approx(0.68)
    assert "functions" in api.patch(path, {"functions": [one]}).json()
    for bad in (True, [], {}, "NaN", 1e308, -1, "\0x?"):
        assert edit("weights", {one: bad}).status_code == edit(launcher, {one: bad}).status_code == 400
        assert field.figures(tasks_per_day=bad).status_code == field.figures(subsystem=bad).status_code == 400
        assert field.add({"count": bad}).status_code == field.add({"date": bad}).status_code == 400


def test_files_as_people_keep_them_and_exports_read_back(field, api):
    log = "야전운용시험 고장 현황\n\n순번,발생일,품명,품번,고장 내용,원인 구분,조치,건수\n"
    log += "1,2026.3.1,케이블,C-1,=핀 휨,설치 오류,교체,2건\n2,2026.3.9,Cable,,단선,운용,설계 변경,\n"
    assert field.upload("incidents", log)["added"] == 2
    assert field.upload("incidents", log + "3,,Cable,,균열,조사 중,,\n4,,,,,,,\n합계,,,,,,,4\n")["added"] == 1
    assert field.column("incidents/", "reason") == ["human_error", "design_change", "no_cause"]
    assert field.column("incidents/", "note") == ["조치: 교체", "", "원인 구분: 조사 중"]
    assert "H6" in field.upload("incidents", log + "4,,Cable,,,,,many\n")
    assert "add up to 0.9." in field.upload("mission", MATRIX.replace("0.25", "0.15"))
    assert "!B2" in field.upload("mission", MATRIX.replace("0.25", "n/a!"))
    assert "at least one function" in field.upload("mission", "Function,Weight,Launcher\n")
    assert "Turret" in field.upload("mission", MATRIX.replace("Launcher", "Turret"))
    field.upload("mission", "기능,가중치(%),Launcher\nF1,25,A\nF2,58,B\nF3,15,C\nF4,1.5,C\nF5,0.5,X\n합계,100,\n")
    field.upload("tasks", "품목,일일 작업 횟수,연간 운용 일수,작업 시간(분),관찰 대수\nCable,2회,240일,5분,5대\n")
    assert field.column("human-error/", "quantity") == [5]
    for kind, name in {"incidents": "incidents", "mission": "mission-effect", "tasks": "human-error"}.items():
        for ending, language in (("xlsx", "ko"), ("csv", "en")):
            content = api.get(f"{field.base}{name}.{ending}", headers={"Accept-Language": language}).getvalue()
            changes = field.plan.project.changes.filter(action__startswith="csp.")
            before = changes.count()
            assert "plan" in dict(field.upload(kind, content, f"file.{ending}"))
            assert changes.count() == before


def test_a_matrix_brings_its_names_to_a_project_that_has_none(field, project):
    Function.objects.all().delete()
    assert "already" in field.upload("mission", MATRIX.replace("F2", "F1"))
    assert not project.functions.exists()
    wider = "Function,Weight,Launcher,Turret,Remark\nFire,0.6,A,C,checked\nMove,0.4,X,B,\n"
    assert field.upload("mission", wider)["subsystems"] == 2
    matrix = field.api.get(f"{field.base}mission-effect/").json()
    assert [each["coefficient"] for each in matrix["subsystems"]] == pytest.approx([0.6, 0.62])
    assert [each.name for each in project.functions.order_by("position")] == ["Fire", "Move"]
    assert sorted(each.name for each in project.items.all()) == ["Cable", "Launcher", "Turret"]
    assert field.post("human-error/undo/", change=project.changes.latest("number").number).status_code == 200
    assert (project.functions.count(), project.items.count()) == (0, 2)


def test_causes_and_dates_as_a_korean_log_has_them(field):
    records = [{"cause": "장착 부주의", "date": "26.05.01"}, {"cause": "오조작"}, {"cause": "정비 작업 미흡"}]
    path = f"{field.base}incidents/"
    assert field.api.post(path, {"records": records}, headers={"Accept-Language": "en"}).status_code == 400
    assert field.api.post(path, {"records": records}, headers={"Accept-Language": "ko"}).status_code == 201
    assert field.column("incidents/", "cause") == ["installation", "operation", "maintenance"]
    assert field.column("incidents/", "date")[0] == "2026-05-01"


def test_a_decided_stage_3_lists_what_later_incidents_call_for(field, team):
    field.upload("mission", MATRIX)
    field.figures(**FIGURES)
    stages.set_list(team["editor"], field.plan, "first", {field.cable.pk: 1})
    for key in ("first", "delivery", "field"):
        stage = stages.propose(team["editor"], stages.stage_of(field.plan, key), note="Price to follow")
        stages.decide(team["owner"], stage, stage.signed_version, "Agreed")
    assert field.column("stages/field/drift/", "field") == []
    field.add({}, {})
    [drift] = field.api.get(f"{field.base}stages/field/drift/").json()["results"]
    assert (drift["field"], drift["decided"], drift["current"]) == ("need", "0", "5")


def _type(page, text):
    """Playwright would put a tab into the cell as a character."""
    for at, part in enumerate(text.split("\t")):
        if at:
            page.keyboard.press("Tab")
        page.keyboard.type(part)


@pytest.mark.browser
def test_from_incidents_to_five_spares(field, open_page):
    page = open_page("editor", f"/{field.base}incidents/")
    page.get_by_role("button", name="Record an incident").click()
    form = page.get_by_role("dialog", name="Record an incident")
    form.get_by_label("Item").fill("C-1")
    form.get_by_label("Cause").select_option("installation")
    form.get_by_label("Count").fill("none")
    page.keyboard.press("Enter")
    expect(page.locator("#incident-count-error")).to_contain_text("whole number")
    form.get_by_label("Count").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("Human errors: 2.")
    page.locator('.te-row [data-key="item"]').last.click()
    _type(page, "Cable\t\t\tqual\n")
    expect(page.locator("#table")).to_contain_text("Excluded: quality cause")

    page.get_by_role("link", name="2. Mission effect").click()
    page.get_by_role("button", name="Choose functions and subsystems").click()
    for name in ("F1", "F2", "F3", "F4", "F5", "Launcher"):
        page.get_by_role("checkbox", name=name).check()
    page.keyboard.press("Enter")
    weights = page.locator(f'.te-row [data-key="{field.functions[0]}"]').first
    weights.click()
    _type(page, "0.25\t")
    expect(weights).to_have_attribute("aria-invalid", "true")
    _type(page, "0.58\t0.15\t0.015\t0.005\t\t\ta\tb\tc\tc\tx\n")
    expect(page.locator("#table")).to_contain_text("0.7965")
    expect(page.locator("#table [aria-invalid=true]")).to_have_count(0)

    page.get_by_role("link", name="3. Quantities").click()
    expect(page.locator("#steps")).to_contain_text("Enter its task figures")
    page.locator('.te-row [data-key="tasks_per_day"]').click()
    _type(page, "2\t240\t5\t5\n")
    expect(page.locator("#steps")).to_contain_text("4.8911")
    expect(page.locator("#projection")).to_contain_text("7.1 to 125.9")
    page.get_by_label("Years to cover").fill("3")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text("spares: 15.")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#answer")).to_contain_text("spares: 5.")
    field.add({"count": 2})
    expect(page.locator('.te-row [data-key="counted_errors"]')).to_have_text("4")


def test_the_demo_reproduces_the_paper(team, monkeypatch):
    parts = (demo.case_study, demo.cooling_pump, demo.structure, demo.csp, demo.csp_errors)
    monkeypatch.setattr(demo, "PARTS", [each.add for each in parts])
    cable, *others = needs(demo.build_demo(team["owner"]).csp_plans.get())
    assert (cable.mission_effect, cable.unrounded, cable.quantity) == pytest.approx((0.7965, 4.8910922, 5))
    assert [each.missing for each in others] == [(), ()]
