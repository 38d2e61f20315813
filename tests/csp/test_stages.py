import hashlib
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from apps.csp.models import Snapshot
from apps.csp.reports.stages import blocks
from apps.csp.services import stages
from apps.csp.services.candidates import edit_candidates
from apps.csp.services.plans import delete_plan, restore_plan
from apps.csp.stages.reading import read_stages
from apps.notices.models import Notice
from apps.projects.ledger import writing
from apps.reports.blocks import Report
from apps.reports.html import render_html
from apps.web.ids import uuid7

from .staged import Staged


@pytest.fixture
def staged(api, team, plan):
    return Staged(api, team["editor"], plan)


@pytest.fixture
def change(team, plan, staged):
    def write(name, **values):
        edits = [{"id": staged.ids[name], "field": field, "value": value} for field, value in values.items()]
        edit_candidates(team["editor"], plan, edits)

    return write


def test_the_first_delivery_follows_cr_and_shows_what_it_passed_over(staged, change):
    first = staged.stage("first")
    assert (first["total"], first["cap"], first["left"], first["over_cap"]) == (
        "34000000",
        "30000000",
        "-4000000",
        True,
    )
    assert staged.lines("delivery", "percentile", "quantity", "status") == [
        ("Pump", 100, 2, "selected"),
        ("Radar", 80, 0, "passed_over"),
        ("Valve", 60, 5, "selected"),
        ("Motor", 40, 0, "below_cut"),
        ("Lamp", 20, 0, "below_cut"),
    ]
    assert [staged.stage("delivery")[name] for name in ("total", "cut", "basis")] == ["17000000", 1, "first"]

    change("Pump", unit_price=None)
    change("Radar", criticality=None)
    assert staged.lines("delivery", "quantity", "status", "lacks") == [
        ("Pump", 0, "no_price", ["price"]),
        ("Valve", 5, "selected", []),
        ("Motor", 2, "selected", []),
        ("Lamp", 1, "selected", []),
        ("Radar", 0, "no_criticality", ["criticality"]),
    ]
    assert "Prices are missing" in staged.step("first", "propose").json()["note"][0]


def test_stage_3_buys_human_error_spares_and_then_what_waits(staged, monkeypatch):
    wanted = {"Valve": 3, "Pump": 2, "Motor": 1, "Lamp": None}
    found = [SimpleNamespace(candidate_id=staged.ids[name], quantity=count) for name, count in wanted.items()]
    monkeypatch.setattr("apps.csp.stages.reading.needs", lambda plan: found)
    # 10 = 3 for valves, 2 for a motor, and of the 5 left, 4 for the two motors that wait.
    assert staged.lines("field", "quantity", "carried", "status") == [
        ("Valve", 3, 0, "selected"),
        ("Pump", 0, 0, "passed_over"),
        ("Motor", 3, 2, "selected"),
        ("Lamp", 0, 0, "no_need"),
        ("Radar", 0, 0, "below_cut"),
    ]
    staged.edit("delivery", "Motor", override=0, reason="Held at the depot")
    assert staged.lines("field", "quantity", "carried", "status")[2:4] == [
        ("Motor", 1, 0, "selected"),
        ("Lamp", 1, 1, "selected"),
    ]
    staged.edit("delivery", "Pump", override=4, reason="One for each site")
    field = staged.stage("field")
    assert (field["total"], field["over_cap"], field["contract_excess"]) == ("10000000", False, "4000000")
    assert staged.step("field", "propose").status_code == 400


def test_an_override_needs_a_reason_and_is_paid_for_first(staged):
    assert "needs a reason" in staged.edit("delivery", "Radar", override=1).json()["edits"]["0"]["value"][0]
    number = staged.edit("delivery", "Radar", override="1 EA", reason="Long lead time").json()["revision"]
    assert [count for _name, count in staged.lines("delivery", "quantity")] == [0, 1, 5, 2, 0]
    assert staged.edit("delivery", "Radar", reason="").status_code == 400
    stale = {"id": str(staged.ids["Radar"]), "field": "override", "value": 3, "expected": None}
    assert staged.post("delivery", "edits", edits=[stale]).json()["conflicts"][0]["current"] == 1
    assert staged.post("first", "undo", change=number).status_code == 400
    assert staged.post("delivery", "undo", change=number).status_code == 200
    assert staged.stage("delivery")["total"] == "17000000"

    for bad in (-1, 1.5, "NaN", 1e308, True, [1], "1.000", "٣", 10**10):
        assert staged.edit("first", "Pump", quantity=bad).status_code == 400
    assert staged.edit("delivery", "Pump", quantity=1).status_code == 400
    foreign = [{"candidate_id": str(uuid7()), "quantity": 1}]
    assert staged.api.put(f"{staged.base}stages/first/lines/", {"lines": foreign}, format="json").status_code == 400
    stale = {"lines": [], "version": "0" * 64}
    assert staged.api.put(f"{staged.base}stages/first/lines/", stale, format="json").status_code == 409
    assert staged.stage("first")["bought"] == 5


def test_from_draft_to_frozen(staged, change, api_as, team, plan, project):
    reviewer = api_as("reviewer")
    assert staged.step("first", "decide").status_code == 409
    assert staged.step("updated", "propose").status_code == 409
    assert "passes its cap" in staged.step("first", "propose").json()["note"][0]
    assert staged.step("first", "propose", reviewer, "Why").status_code == 403
    assert staged.step("first", "propose", note="Stage 2 trims it").json()["state"] == "proposed"
    assert Notice.objects.filter(recipient=team["reviewer"], kind="csp.stage.proposed").exists()
    assert staged.edit("first", "Pump", quantity=1).status_code == 409
    assert staged.step("first", "send-back", reviewer).status_code == 400
    assert staged.step("first", "send-back", reviewer, "Too dear").json()["state"] == "draft"
    staged.edit("first", "Lamp", quantity=None)
    seen = staged.step("first", "propose").json()["version"]
    staged.step("delivery", "propose")
    assert "must be decided first" in staged.step("delivery", "decide").json()["detail"]

    change("Pump", unit_price="5,000,000.25")
    assert staged.stage("first")["changed_since_proposed"]
    assert staged.post("first", "decide", reviewer, version=seen).status_code == 409
    assert staged.step("first", "decide", api_as("viewer")).status_code == 403
    before = staged.api.get(f"{staged.base}stages/first/lines/").json()
    decided = staged.step("first", "decide", reviewer).json()
    assert (decided["state"], decided["total"]) == ("decided", "28000000.5")
    assert hashlib.sha256(Snapshot.objects.get().content.encode()).hexdigest() == decided["version"]

    change("Pump", unit_price=7_000_000)
    for refused in (staged.edit("first", "Pump", quantity=1), staged.step("first", "send-back", note="No")):
        assert refused.status_code == 409
    [drift] = staged.api.get(f"{staged.base}stages/first/drift/").json()["results"]
    assert (drift["field"], drift["decided"], drift["current"]) == ("unit_price", "5000000.25", "7000000")
    assert staged.stage("delivery")["total"] == "19000000"
    with translation.override("ko"):
        delivery = read_stages(plan)["delivery"]
    with writing(project.pk, team["owner"], "meeting") as writer:
        stages.decide_within(writer, delivery.stage, delivery.version)
    assert staged.stage("delivery")["state"] == "decided"
    html = render_html(Report(title=plan.name, blocks=blocks(plan)))
    assert all(text in html for text in ("28,000,000.50", "Passed over", "Changed since the decision"))

    restore_plan(team["owner"], project, delete_plan(team["owner"], plan).change.number)
    assert staged.api.get(f"{staged.base}stages/first/lines/").json() == before


def test_the_updated_list_takes_over_and_is_compared(staged, change, plan, django_assert_max_num_queries):
    staged.edit("updated", "Pump", quantity=1)
    staged.post("updated", "fill", fill_from="first")
    staged.edit("updated", "Lamp", quantity="")
    staged.edit("updated", "Valve", quantity=None)
    change("Valve", interval_months=24)
    staged.post("updated", "fill", fill_from="planned")
    found = staged.api.get(f"{staged.base}list-differences/").json()["results"]
    assert [(each["name"], each["updated_quantity"], each["cost_change"]) for each in found] == [
        ("Pump", 1, "-6000000"),
        ("Valve", 10, "5000000"),
        ("Lamp", 0, "-4000000"),
    ]
    assert staged.stage("delivery")["basis"] == "updated"
    with django_assert_max_num_queries(9):
        read_stages(plan)


@pytest.fixture
def upload(api, project, plan, eager_jobs):
    def send(key, content, name="list.csv"):
        body = {"file": SimpleUploadedFile(name, content), "kind": "csp_list", "target": stages.stage_of(plan, key).pk}
        job = api.post(f"projects/{project.pk}/imports/", body | {"accept": "true"}, format="multipart").json()["job"]
        found = api.get(f"jobs/{job}/").json()
        return found["result"] or found["error"]

    return send


def test_a_list_is_imported_as_people_write_it_and_an_export_reads_back(staged, upload):
    text = "CSP 산출 결과\n\n순번,품명,부품번호,장착 수량,소요량,단가(원)\n"
    text += '1,Pump,,4,3 EA,"1,000"\n2,=씰,S-1,8,"1,200",120만원\n'
    text += "3,=씰,S-1,2,5개,\n4,Valve,,1,,\n합계,,,,1208,\n"
    assert upload("first", text.encode("cp949"))["lines"] == 2
    assert staged.lines("first", "quantity", "unit_price") == [("Pump", 3, "6000000"), ("=씰", 1205, "1200000")]
    assert "B3" in upload("first", b"Item,Qty\nPump,1\nValve,some\n")
    assert upload("updated", b"Item;Qty;Unit price\nHose;1;1.200\nClip;2;3,50\n")["lines"] == 2
    assert staged.stage("updated")["total"] == "1207"

    staged.edit("first", "Pump", override=1, reason="=One is enough")
    fields = ("listed", "override", "reason", "cost")
    for language, ending in (("en", "csv"), ("ko", "xlsx")):
        content = staged.api.get(f"{staged.base}stages/first/lines.{ending}", headers={"Accept-Language": language})
        assert upload("updated", content.getvalue(), f"list.{ending}")["lines"] == 2
        assert staged.lines("updated", *fields) == staged.lines("first", *fields)
    staged.decide("first")
    assert "is decided" in upload("first", b"Item,Qty\nPump,1\n")


def test_a_cap_that_new_prices_pass_and_an_unbought_replacement_are_told(staged, api, add_candidate):
    def concerns():
        return {each["code"]: each["text"] for each in api.get(f"{staged.base}summary/").json()["concerns"]}

    staged.decide("first")
    staged.decide("delivery")
    assert not concerns().keys() & {"repriced", "planned_unbought"}
    # Two pumps, five valves and nothing else of the list fit into 20 million.
    edit = {"id": staged.ids["Pump"], "field": "unit_price", "value": "8000000"}
    api.post(f"{staged.base}candidates/edits/", {"edits": [edit]})
    add_candidate("Filter", unit_price="100", interval_hours=1000)
    assert "would cost ₩21,000,000, and pass its cap by ₩1,000,000" in concerns()["repriced"]
    assert concerns()["planned_unbought"].endswith("(1): Filter")
    report = api.get(f"{staged.base}report/").content.decode()
    assert "would cost ₩21,000,000" in report
    assert "(1): Filter" in report
    assert "₩1,000,000,000" in report.partition('"contract_sum"')[2]
    staged.edit("field", "Lamp", override=0, reason="To pay for the filters")
    staged.ids["Filter"] = staged.plan.candidates.get(name="Filter").pk
    staged.edit("field", "Filter", override=30, reason="Three changes on ten systems")
    assert "planned_unbought" not in concerns()


def test_an_override_in_stage_3_is_not_called_human_error(staged, client_as):
    staged.edit("field", "Valve", override=7, reason="Long lead time")
    money = client_as("viewer").get(f"/{staged.base}stages/field/parts/").json()["standing"]["money"]
    assert (money["total"], money["errors"]) == ("₩7,000,000", "₩0")
