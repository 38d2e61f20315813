"""Plans and their candidates."""

from decimal import Decimal

import pytest

from apps.csp.classing import classify
from apps.csp.models import Candidate, Entry, Plan
from apps.csp.services.stages import set_list
from apps.csp.staleness import differences, stale_plans
from apps.failures.models import Action, Mode, Row, Worksheet
from apps.functions.models import Item, Link
from apps.kinds.criticality import read_criticality

from .conftest import INPUTS


@pytest.fixture
def pump(project):
    """Two in each of three bays. Its Cr is 1 x 0.6 x 50 x 10 = 300 in class I, and 100 in class III."""
    bay = Item.objects.create(project=project, name="Bay", quantity=3)
    rate = {"failure_rate": 20_000, "failure_rate_unit": "mtbf_hours"}
    item = Item.objects.create(project=project, parent=bay, name="Pump", quantity=2, unit_cost=1000, **rate)
    sheet = Worksheet.objects.create(project=project, name="FMECA", kind="fmeca", mission_time=10)
    link = Link.objects.create(project=project, item=item)
    for severity, alpha, beta in (("I", 0.6, 1), ("III", 0.4, 0.5)):
        mode = Mode.objects.create(worksheet=sheet, link=link, severity_class=severity, alpha=alpha, beta=beta)
        row = Row.objects.create(worksheet=sheet, mode=mode, position=f"a{len(severity)}")
    Action.objects.create(worksheet=sheet, row=row, position="a0", text="Replace the pump every 700 h")
    return item


def test_classes():
    plan = Plan(systems=10, annual_hours=1000, support_years=3)

    def classed(**cells):
        found = classify(plan, Candidate(per_system=2, **cells))
        return found.spare_class, found.planned_quantity

    assert classed(failure_rate=17) == ("demand", 0)  # 60,000 piece-hours give 1.02
    assert classed(failure_rate=16) == classed(essential=True) == (None, 0)
    assert classed(failure_rate=0, essential=True) == ("insurance", 0)
    assert classed(interval_hours=700) == ("cycle", 80)
    assert classed(interval_hours=700, interval_months=6) == ("time_change", 120)
    assert classed(interval_hours=3001, failure_rate=17) == ("demand", 0)
    assert classify(plan, Candidate(failure_rate=100, resupply_days=73)).pipeline == pytest.approx(0.2)
    assert classify(plan, Candidate()).pipeline is None


def test_a_plan_is_checked_and_guarded(api, api_as, client_as, project, plan):
    bad = [("systems", 0), ("annual_hours", 9000), ("equipment_cost", "$5"), ("equipment_cost", "0")]
    bad += [("error_share", "1.5"), ("total_share", "NaN"), ("currency", "₩"), ("severity_classes", ["V"])]
    for name, value in bad:
        answer = api.post(f"projects/{project.pk}/csp-plans/", INPUTS | {name: value})
        assert (answer.status_code, list(answer.json())) == (400, [name])
    path = f"csp-plans/{plan.pk}/"
    assert api.patch(path, {"equipment_cost": "12억"}).json()["equipment_cost"] == "1200000000"
    assert api.patch(path, {"equipment_cost": "5", "expected": {"equipment_cost": "1000000000"}}).status_code == 409
    assert api.get(f"{path}summary/").json()["contract_sum"] == "36000000"
    assert [api_as(role).patch(path, {"systems": 1}).status_code for role in ("reviewer", "outsider")] == [403, 404]

    client, page = client_as("editor"), f"/{path}inputs/"
    form = client.get(page).context["form"]
    typed = {each.name: each.value() for each in form} | {"systems": "12"}
    api.patch(path, {"systems": 11, "annual_hours": 500})
    form = client.post(page, typed).context["form"]
    assert "“11”" in form.errors["systems"][0]
    client.post(page, {each.name: each.value() for each in form})
    assert Plan.objects.values_list("systems", "annual_hours").get() == (12, 500)


def test_deletions_are_undone_with_the_stages_lines(api, team, project, plan, add_candidate):
    valve, path = add_candidate("Valve", unit_price="1.200,50", criticality=2), f"csp-plans/{plan.pk}/"
    set_list(team["editor"], plan, "first", {valve.pk: 2}, "")
    gone = api.post(f"{path}candidates/delete/", {"ids": [valve.pk]}).json()["revision"]
    assert not Entry.objects.exists()
    api.post(f"{path}candidates/undo/", {"change": gone})
    copy = api.post(f"{path}copy/", {}).json()
    assert Candidate.objects.get(plan=copy["id"]).unit_price == Decimal("1200.5")
    restore = {"change": api.delete(path).json()["revision"]}
    assert [api.post(f"projects/{project.pk}/csp-plans/restore/", restore).status_code for _ in "12"] == [200, 409]
    summary = api.get(f"{path}summary/").json()
    assert summary["spent"] == "2401"
    assert "no_failure_rate" in [each["code"] for each in summary["concerns"]]


def test_bad_cells_are_refused_whole(api, plan, add_candidate):
    path, valve = f"csp-plans/{plan.pk}/candidates/", add_candidate("Valve", minimum_quantity=2)
    bad = {"unit_price": "a lot", "failure_rate": "inf", "per_system": 1.5, "essential": [], "plan": 1, "name": "\0"}
    for end in ("", "merge/"):
        answer = api.post(path + end, {"records": [{"name": "Good"}, bad]})
        assert answer.json()["records"]["1"].keys() == bad.keys()
    edit = {"id": valve.pk, "field": "fixed_quantity", "value": 1}
    assert api.post(f"{path}edits/", {"edits": [edit]}).status_code == 400
    assert api.post(f"{path}edits/", {"edits": [edit | {"value": 3, "expected": 2}]}).status_code == 409
    assert api.post(path, {"records": [{"name": "x"}] * 10_001}).status_code == 400
    assert Candidate.objects.count() == 1


def test_the_plan_follows_the_project_only_when_told(api, project, plan, pump, django_assert_max_num_queries):
    path = f"csp-plans/{plan.pk}/"
    api.post(f"{path}candidates/items/", {})
    [offer] = api.get(f"{path}candidates/actions/").json()["results"]
    api.post(f"{path}candidates/actions/", {"ties": [{"action": offer["id"]}]})
    [line] = api.get(f"{path}candidates/").json()["results"]
    names = ("per_system", "failure_rate", "criticality", "expected_demand", "planned_quantity")
    assert [line[name] for name in names] == [6, 50, 400, 9, 240]
    assert read_criticality(Worksheet.objects.get()).items[0].total == 400
    api.post(f"{path}candidates/edits/", {"edits": [{"id": line["id"], "field": "unit_price", "value": "900"}]})
    assert differences(plan) == []

    Item.objects.filter(pk=pump.pk).update(unit_cost=1100)
    seen = api.get(f"{path}summary/").json()["differences_version"]
    Action.objects.update(text="1,000시간마다 교체")
    api.patch(path, {"severity_classes": ["I"]})
    assert api.post(f"{path}differences/", {"version": seen}).status_code == 409
    with django_assert_max_num_queries(5):
        [stale] = stale_plans([project.pk])
    found = [(each.field, each.old, each.new) for each in stale.differences]
    assert found == [("unit_price", 900, 1100), ("criticality", 400, 300), ("interval_hours", 700, 1000)]
    price, *others = (each["key"] for each in api.get(f"{path}differences/").json()["results"])
    api.post(f"{path}differences/", {"keys": [price], "keep": True})
    api.post(f"{path}differences/", {"keys": others})
    assert Candidate.objects.values_list("unit_price", "criticality", "interval_hours").get() == (900, 300, 1000)
    assert stale_plans([project.pk]) == []

    Action.objects.update(status="not_implemented")
    api.post(f"{path}differences/", {"version": api.get(f"{path}summary/").json()["differences_version"]})
    assert Candidate.objects.values_list("interval_action", "interval_hours").get() == (None, None)


def read_file(team, plan, content, name="parts.csv"):
    from apps.csp.candidates.importing import KIND
    from apps.exchange.kinds import Destination

    to = Destination(team["editor"], plan.project, plan.pk)
    outcome = KIND.read(KIND.open(content, name, ""), {}, to)
    if not outcome.problem:
        KIND.load(outcome.sheets, to, {"name": name}, lambda *_: None)
    return outcome


def test_lists_as_people_keep_them(api, team, plan, pump):
    parts = "수리부속 목록\n\n품명;부품번호;단가(천원);MTBF;임무필수;교환주기(년)\n"
    parts += "Pump;P-1;1.200,5;;O;\n=밸브;007;120만원;4.000;X;2\n"
    assert read_file(team, plan, (parts + "씰;;미정;;;\n합 계;;9;;;\n").encode("cp949")).problem == ""
    stored = Candidate.objects.values_list("item", "unit_price", "failure_rate", "essential", "interval_months")
    expected = [
        (pump.pk, 1_200_500, 50, True, None),
        (None, 1_200_000, 250, False, 24),
        (None, None, None, False, None),
    ]
    assert list(stored.all()) == expected
    assert "B3" in read_file(team, plan, b"P/N,Price\nP-1,5\n007,$7\n").problem
    assert "USD" in read_file(team, plan, b"Item,Price (USD)\nPump,5\n").problem
    assert "earlier line" in read_file(team, plan, b"Item,Price\nPump,5\npump,6\n").problem
    assert list(stored.all()) == expected

    cells = {
        "resupply_days": "30일",
        "interval_hours": "1 500.5 h",
        "minimum_quantity": 1,
        "fixed_quantity": 2,
        "criticality": 0.5,
    }
    api.post(f"csp-plans/{plan.pk}/candidates/merge/", {"records": [{"part_number": "007", **cells}]})
    assert Candidate.objects.filter(resupply_days=30, interval_hours=1500.5).count() == 1
    before = [each.logged_state() for each in Candidate.objects.all()]
    for language, extension in (("en", "xlsx"), ("ko", "xlsx"), ("ko", "csv")):
        answer = api.get(f"csp-plans/{plan.pk}/candidates.{extension}", HTTP_ACCEPT_LANGUAGE=language)
        Candidate.objects.all().delete()
        assert read_file(team, plan, b"".join(answer.streaming_content), f"a.{extension}").problem == ""
        assert [each.logged_state() for each in Candidate.objects.all()] == before


def test_one_part_is_not_added_twice_and_twins_are_told_apart_by_order(api, plan, add_candidate, pump):
    path = f"csp-plans/{plan.pk}/candidates/"
    add_candidate("pump", per_system=6, unit_price=950)
    api.post(f"{path}items/", {})
    assert Candidate.objects.values_list("item", "unit_price", "criticality").get() == (pump.pk, 950, 400)
    assert [(each.field, each.new) for each in differences(plan)] == [("unit_price", 1000)]
    add_candidate("Pump")
    lines = [{"name": "Pump", "unit_price": price} for price in (1, 2)]
    assert [api.post(f"{path}merge/", {"records": each}).status_code for each in (lines[:1], lines)] == [400, 200]
    assert [each.unit_price for each in Candidate.objects.all()] == [1, 2]


def test_in_a_browser(open_page, api, project, pump):
    from playwright.sync_api import expect

    page = open_page("editor", f"/projects/{project.pk}/spares/new/")
    typed = {
        "name": "Lot 1",
        "systems": "10대",
        "support_years": "3년",
        "total_share": "3 %",
        "annual_hours": "9,000",
        "equipment_cost": "10억",
    }
    for name, text in typed.items():
        page.fill(f"#id_{name}", text)
    page.keyboard.press("Enter")
    expect(page.locator("#id_annual_hours_error")).to_contain_text("8,784")
    page.fill("#id_annual_hours", "1,000시간")
    page.keyboard.press("Enter")
    expect(page.locator("#offers")).to_have_text("1")
    page.click("#items")
    page.get_by_role("button", name="Add", exact=True).click()
    row = page.locator(".te-row").first
    expect(row).to_contain_text("Demand")
    page.click("#actions")
    page.get_by_role("button", name="Use for Pump").click()
    expect(page.locator("#why")).to_contain_text("Every 700 h of 3,000 h: 4 × 60 pieces.")
    page.get_by_role("button", name="Close").click()
    row.get_by_text("1,000").click()
    page.keyboard.type("1.200,50\n")
    expect(row).to_contain_text("1,200.5")
    api.patch(f"csp-plans/{Plan.objects.get().pk}/", {"severity_classes": ["III"]})
    page.get_by_role("link", name="See the differences").click()
    page.get_by_role("button", name="Accept all").click()
    expect(page.locator("#differences")).to_have_count(0)
    assert Candidate.objects.values_list("unit_price", "criticality").get() == (Decimal("1200.5"), 100)
