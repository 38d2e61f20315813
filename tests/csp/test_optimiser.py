"""Runs of the optimiser. Expected values come from trying every stock, with the Poisson terms written out."""

import csv
import io
from datetime import timedelta
from itertools import product
from math import exp, factorial, prod
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from apps.csp.methods.optimum import METHOD_VERSION
from apps.csp.models import Run
from apps.csp.optimiser.asking import checked
from apps.csp.optimiser.inputs import read_inputs
from apps.csp.optimiser.shapes import VERSION
from apps.csp.reports.optimiser import blocks
from apps.csp.services import runs, stages
from apps.csp.services.plans import delete_plan, restore_plan, update_plan
from apps.csp.stages.reading import Reader, read_stage
from apps.csp.standing import standings
from apps.demo.parts import Demo, csp, csp_optimiser
from apps.jobs.running import Cancelled
from apps.projects import files
from apps.projects.models import StoredFile

#: Prices in millions of won, and pipelines over 30,000 fleet hours.
PRICES, PIPELINES = (9, 2, 1), (1.5, 3.0, 2.4)


def availability(stock, factor=1):
    def short(mean, held):
        return sum((k - held) * exp(-mean) * mean**k / factorial(k) for k in range(held, 60))

    return prod(1 - short(mean * factor, held) / 10 for mean, held in zip(PIPELINES, stock, strict=True))


def cost(stock):
    return sum(price * held for price, held in zip(PRICES, stock, strict=True))


def best(millions, factor=1, allowed=lambda stock: True):
    within = (each for each in product(range(4), range(12), range(14)) if cost(each) <= millions and allowed(each))
    return max(within, key=lambda each: availability(each, factor))


@pytest.fixture
def parts(add_candidate):
    return [
        add_candidate("Radar", unit_price="9000000", failure_rate=50, criticality=900),
        add_candidate("Pump", unit_price="2000000", failure_rate=100, criticality=50),
        add_candidate("Fan", unit_price="1000000", failure_rate=80, criticality=3),
    ]


@pytest.fixture
def store(team, plan):
    def stored(kind="stock", **chosen):
        plan.refresh_from_db()
        inputs = read_inputs(Reader(plan))
        return Run.objects.get(pk=runs.store_run(team["editor"], plan, kind, inputs, checked(inputs, kind, chosen)).pk)

    return stored


def stock_of(api, run, field="quantity"):
    return tuple(each["stock"][field] for each in api.get(f"csp-runs/{run.pk}/items/").json()["results"])


def change(api, plan, candidate, field, value):
    edits = [{"id": str(candidate.pk), "field": field, "value": value}]
    assert api.post(f"csp-plans/{plan.pk}/candidates/edits/", {"edits": edits}).status_code == 200


def test_the_optimum_beside_the_ranking(api, team, plan, parts, store):
    run = store()
    assert stock_of(api, run) == best(30)
    assert run.results["optimum"]["availability"] == pytest.approx(availability(best(30)))
    assert run.results["proven"]
    # 90 % protection is 3, 5 and 4 units. After the radars' 27 million, neither of the others fits.
    assert stock_of(api, run, "ranking_quantity") == (3, 0, 0)
    assert run.results["ranking"]["availability"] == pytest.approx(availability((3, 0, 0)))
    assert run.results["ranking_curve"][1]["availability"] == pytest.approx(availability((3, 0, 0)))
    assert VERSION.startswith(f"{METHOD_VERSION}.")

    stages.set_list(team["editor"], plan, "first", dict(zip((each.pk for each in parts), (2, 4, 2), strict=True)))
    run, delivery = store(goal="delivery"), read_stage(plan, "delivery")
    assert stock_of(api, run, "ranking_quantity") == tuple(each.quantity for each in delivery.lines) == (2, 0, 2)
    assert run.results["listed"]["availability"] == pytest.approx(availability((2, 4, 2)))


def test_the_least_cost_of_a_target(parts, store):
    enough = (each for each in product(range(4), range(8), range(8)) if availability(each) >= 0.9)
    assert store(target_percent=90).results["money"] == str(min(map(cost, enough)) * 10**6)


def test_required_quantities_come_first_and_missing_figures_are_listed(api, plan, parts, add_candidate, store):
    change(api, plan, parts[0], "minimum_quantity", 1)
    change(api, plan, parts[2], "fixed_quantity", 2)
    add_candidate("Filter", unit_price="200000", interval_hours=1000)  # 30 pieces, 6 million
    add_candidate("Valve", failure_rate=500)
    run = store()
    assert stock_of(api, run) == (*best(24, allowed=lambda stock: stock[0] >= 1 and stock[2] == 2), 30, 0)
    assert run.results["curve"][0]["cost"] == 17e6
    found = {each.key: each for each in blocks(plan)}
    assert [(row[0], row[2]) for row in found["stock-lacking"].rows] == [
        ("Filter", "Failure rate"),
        ("Valve", "Unit price"),
    ]
    refused = api.post(f"csp-plans/{plan.pk}/runs/", {"budget": "1,600만원"})
    assert "₩17,000,000" in refused.json()["budget"][0]


def test_a_depot_and_five_bases_match_sherbrooke(api, team, plan, add_candidate, store):
    update_plan(team["editor"], plan, {"systems": 100})
    add_candidate("Unit", unit_price="1", failure_rate=1160, resupply_days=0.02531 * 365)
    base = {"systems": 20, "shipping_days": 3.65, "repair_percent": 20, "repair_days": 3.65}
    bases = [{"name": f"Base {at}", **base} for at in range(5)]
    for units, backorders, depot in ((3, 1.507167, 3), (6, 0.574329, 1)):
        run = store(budget=units, bases=bases)
        assert run.results["optimum"]["backorders"] == pytest.approx(backorders, abs=1e-6)
        assert stock_of(api, run, "depot") == (depot,)
    [_head, line] = csv.reader(io.StringIO(api.get(f"csp-runs/{run.pk}/table.csv").getvalue().decode()))
    assert line[-7:-1] == ["1"] * 6


def test_the_sweep(parts, store):
    cells = store("sensitivity", shares=[2, 1], rate_factors=[2]).results["cells"]
    assert [(each["rate_factor"], each["share"]) for each in cells] == [(1, 1), (1, 2), (2, 1), (2, 2)]
    assert cells[1]["optimum"] == cells[1]["held"] == pytest.approx(availability(best(20)))
    assert cells[3]["optimum"] == pytest.approx(availability(best(20, 2), 2))
    assert cells[3]["held"] == pytest.approx(availability(best(20), 2))


def test_the_sweep_of_the_human_error_share(team, plan, parts):
    needs = [SimpleNamespace(candidate_id=parts[at].pk, quantity=at + 1) for at in (0, 1)]
    with patch("apps.csp.optimiser.inputs.needs", return_value=needs):
        inputs = read_inputs(Reader(plan))
    settings = checked(inputs, "sensitivity", {"error_shares": [0.5, 1, 1.5], "time_limit": 0})
    runs.store_run(team["editor"], plan, "sensitivity", inputs, settings)
    found = {each.key: each for each in blocks(plan)}
    assert [row[2:] for row in found["sweep-errors"].rows] == [["1 / 2", 1e6], ["1 / 2", 1e6], ["2 / 2", 2e6]]
    assert "human-error needs have changed" in found["sensitivity-stale"].text


def test_a_run_cut_short_states_its_gap(plan, parts, store):
    results = store(budget=16e6, time_limit=0).results
    assert results["optimum"]["availability"] - 1e-12 <= availability(best(16)) < results["bound"]
    assert "proven gap" in next(each.text for each in blocks(plan) if each.key == "stock-gap")


def test_a_cancelled_run_stores_nothing(team, plan, parts):
    def cancel(share):
        if share > 0.5:
            raise Cancelled

    inputs = read_inputs(Reader(plan))
    for kind in ("stock", "sensitivity"):
        with pytest.raises(Cancelled):
            runs.store_run(team["editor"], plan, kind, inputs, checked(inputs, kind, {"time_limit": 0}), cancel)
    assert not plan.runs.exists()


def test_going_out_of_date_and_adopting(api, api_as, team, plan, parts, add_candidate, store):
    valve = add_candidate("Valve", failure_rate=5)
    stages.set_list(team["editor"], plan, "first", {valve.pk: 7})
    run = store()
    path = f"csp-runs/{run.pk}/"
    change(api, plan, parts[1], "unit_price", "2500000")
    assert api.get(path).json()["out_of_date"] == ["Pump: unit price was ₩2,000,000 and is now ₩2,500,000."]
    assert api.post(f"{path}adopt/", {"stage": "first"}).status_code == 409
    assert [each.run for each in standings([plan.project_id])[0].stale_runs] == [run]
    change(api, plan, parts[1], "unit_price", "2000000")
    assert api_as("reviewer").post(f"{path}adopt/", {"stage": "first"}).status_code == 403
    assert api.post(f"{path}adopt/", {"stage": "first", "version": "older"}).status_code == 409
    assert api.post(f"{path}adopt/", {"stage": "first"}).status_code == 200
    assert [each.quantity for each in read_stage(plan, "first").lines] == [*best(30), 7]
    assert api.get(path).json()["out_of_date"] == []
    stages.set_list(team["editor"], plan, "first", {parts[0].pk: 1})
    assert "stage 1 list" in api.get(f"csp-plans/{plan.pk}/runs/").json()["results"][0]["out_of_date"][0]
    stages.propose(team["editor"], stages.stage_of(plan, "first"))
    assert api.post(f"{path}adopt/", {"stage": "first"}).status_code == 409

    restore_plan(team["owner"], plan.project, delete_plan(team["owner"], plan).change.number)
    assert stock_of(api, run)[:3] == best(30)


def test_a_deleted_run_gives_up_its_file_after_30_days(api, team, plan, parts, store):
    run, restore = store(), f"csp-plans/{plan.pk}/runs/restore/"
    file = StoredFile.objects.filter(pk=run.file_id)
    assert api.post(restore, {"change": api.delete(f"csp-runs/{run.pk}/").json()["revision"]}).status_code == 200
    assert file.get().expires_at is None
    deletion = api.delete(f"csp-runs/{run.pk}/").json()["revision"]
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=31)):
        files.store(plan.project_id, team["editor"], "another.txt", b"")
    assert not file.exists()
    assert "30 days" in api.post(restore, {"change": deletion}).json()["detail"]


def test_bad_settings_are_refused_at_their_field(api, api_as, plan, add_candidate):
    path, base = f"csp-plans/{plan.pk}/runs/", {"name": "A", "systems": 5}
    assert list(api.post(path, {}).json()) == ["candidates"]
    add_candidate("Pump", unit_price="1", failure_rate=1)
    wrong = {
        "budget": ["many", -1, [1], True, 1e308, "$5", ""],
        "target_percent": [0, 100, 5e-324, "NaN", {}],
        "time_limit": [-1, 1e9],
        "bases": [[base], [base, base], [base] * 51, [base | {"repair_percent": 101}], [{"name": "\0"}], [None], 3],
        "shares": [[0], [1] * 10, ["x"], 5],
        "rate_factors": [[1e308]],
    }
    for field, values in wrong.items():
        for value in values:
            answer = api.post(path + "sensitivity/" * (field in ("shares", "rate_factors")), {field: value})
            assert (answer.status_code, list(answer.json())) == (400, [field]), value
    assert [api_as(role).post(path, {}).status_code for role in ("reviewer", "outsider")] == [403, 404]
    assert [api.post(path, {}).status_code for _each in range(4)] == [202, 202, 202, 409]


def test_jobs_and_files(eager_jobs, api, plan, parts):
    def finished(path, body):
        return api.get(f"jobs/{api.post(path, body).json()['job']}/").json()

    run = finished(f"csp-plans/{plan.pk}/runs/", {"budget": "₩12,000,000"})["result"]["run"]
    swept = finished(f"csp-plans/{plan.pk}/runs/sensitivity/", {"time_limit": 0})["result"]["run"]
    for pk, file_format, start in ((run, "pdf", b"%PDF"), (run, "xlsx", b"PK"), (swept, "xlsx", b"PK")):
        url = finished(f"csp-runs/{pk}/exports/", {"format": file_format})["result"]["url"]
        assert api.get(url).getvalue().startswith(start)
    assert [api.get(f"csp-runs/{pk}/curve.xlsx").status_code for pk in (run, swept)] == [200, 404]
    assert len(api.get(f"csp-runs/{swept}/table.csv").getvalue().splitlines()) == 1 + 6 * 5
    change(api, plan, parts[0], "fixed_quantity", 0)
    assert "85.0000%" in finished(f"csp-plans/{plan.pk}/runs/", {"target_percent": 99})["error"]


def test_standings(team, plan, parts, django_assert_max_num_queries):
    stages.set_list(team["editor"], plan, "first", dict(zip((each.pk for each in parts), (2, 4, 2), strict=True)))
    with django_assert_max_num_queries(14):
        [found] = standings([plan.project_id])
    # Stage 2 passes over the pumps, which stage 3's remainder then buys.
    assert [(each.cap / 10**6, each.spent / 10**6) for each in found.stages] == [(30, 28), (30, 0), (20, 20), (10, 8)]
    assert (found.spent, found.availability) == (28e6, pytest.approx(availability((2, 4, 2))))


def test_the_demo(team, project):
    demo = Demo(team["owner"], project, None)
    csp.add(demo)
    csp_optimiser.add(demo)
    found = {each.key: each for each in blocks(project.csp_plans.get())}
    optimum, _cost, ranking, _gain = found["stock-figures"].figures
    assert optimum.value > ranking.value
    assert {"sweep-held", "stock-stale"} & found.keys() == {"sweep-held"}


def test_in_a_browser(open_page, api, plan, parts):
    page = open_page("editor", f"/csp-plans/{plan.pk}/optimiser/")
    expect(page.locator("#budget")).to_be_hidden()
    page.select_option("#goal", "budget")
    page.fill("#budget", "plenty")
    page.keyboard.press("Enter")
    expect(page.locator("#budget-error")).to_contain_text("Enter one amount")
    page.fill("#budget", "2400만원")
    page.keyboard.press("Enter")
    expect(page.locator("[data-figure=optimum]")).to_contain_text(f"{int(availability(best(24)) * 1e4) / 100:.2f}")
    expect(page.locator(".report-drawn")).to_have_count(1)
    page.click("#run-adopt")
    page.get_by_role("button", name="Adopt this stock").click()
    expect(page.locator("#stock-adopted")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#stock-adopted")).to_have_count(0)
    change(api, plan, parts[2], "failure_rate", 90)
    expect(page.locator("#stock-stale")).to_contain_text("was 80 and is now 90")

    page.select_option("#sites", "bases")
    page.locator("#run-bases input").first.evaluate(
        """(input, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
        }""",
        "기지\t대수\t수송\r\nNorth\t6\t4일\r\nSouth\t3\t7\r\n",
    )
    page.click("#run-start")
    expect(page.locator("#bases-error")).to_contain_text("9 systems in all")
    page.locator("[name=systems]").last.fill("4")
    page.keyboard.press("Enter")
    expect(page.locator("#stock-lines")).to_contain_text("South")
    page.click("#run-delete")
    expect(page.locator("#stock-stale")).to_be_visible()
    page.get_by_role("button", name="Undo").last.click()
    expect(page.locator("#stock-bases")).to_contain_text("North")
