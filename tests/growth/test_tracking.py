from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest import approx

from apps.demo.parts import Demo, case_study, cooling_pump, growth, growth_tracking
from apps.growth.reports.tracking import blocks
from apps.growth.services.plans import delete_plan, restore_plan
from apps.growth.services.results import load, undo
from apps.growth.standing import results_of_modes, standings
from apps.web.ids import uuid7

from .tracked import FAILURES, TIMED, TRIALS, Tracked


@pytest.fixture
def shots(api, team, project):
    return Tracked(api, team["editor"], project)


@pytest.fixture
def hours(api, team, project):
    return Tracked(api, team["editor"], project, "continuous")


def test_lines_of_one_configuration_are_pooled(shots):
    assert shots.tracking()["verdict"] == "no_data"
    for name, trials, failures in zip("abcd", TRIALS, FAILURES, strict=True):
        shots.add({"configuration": name, "trials": trials - 1, "failures": failures - 1})
        shots.add(
            {"failures": 1, "counted": "no"}, {"configuration": name.upper(), "failures": "실패"}, {"note": "Due"}
        )
    found = shots.tracking()
    assert (found["tested"], found["failures"], found["beta"]) == (68, 16, approx(0.78011097))
    assert (found["verdict"], found["planned"]) == ("on_track", approx(shots.plan.curve().at(68)))
    assert [each[-2:] for each in found["cautions"]] == ["4.", "4."]
    table = next(each for each in blocks(shots.plan) if each.key == "tracking-configurations")
    assert [row[4] for row in table.rows] == approx([0.667, 0.766, 0.794, 0.81], abs=5e-4)


def test_failure_times_and_the_end_of_the_test(hours, project, shots, django_assert_num_queries):
    hours.add(*({"time": each} for each in TIMED[::-1]))
    assert "last failure, 286.1 h" in hours.tracking()["cautions"][0]
    hours.add({"time": "300 h", "failures": 0})
    found = hours.tracking()
    assert (found["estimate"]["value"], found["cautions"]) == (approx(15.510962), [])
    assert found["projected"] == approx(1 / (0.45384186 * 0.71633926 * 600 ** (0.71633926 - 1)))
    shots.add({"trials": 6, "failures": 6})
    with django_assert_num_queries(2):
        assert [each.verdict for each in standings([project.pk])] == ["on_track", "behind"]


def test_every_degenerate_test_has_a_page(shots, hours, client_as):
    viewer = client_as("viewer")
    for tracked, record, verdict, words in [
        (shots, {"trials": 2, "failures": 0}, "undecided", "Nothing has failed"),
        (shots, {"trials": 200, "failures": 0}, "ahead", "exact binomial"),
        (shots, {"trials": 9, "failures": 5}, "undecided", "The fit failed"),
        (hours, {"time": 5, "failures": 0}, "undecided", "∞"),
        (hours, {"time": 900}, "ahead", "too few failures"),
    ]:
        tracked.add(record)
        assert tracked.tracking()["verdict"] == verdict
        assert words in viewer.get(f"/{tracked.base}tracking/").text


def test_a_bad_cell_stores_nothing(shots, hours):
    bad = {"trials": "NaN", "failures": True, "number": 1e308, "time": 5, "mode": [1], "date": "1/2/26"}
    bad |= {"mode_class": "C", "counted": {}, "note": ["x"], "configuration": "x" * 101}
    errors = shots.add({"failures": 0}, bad, {"failures": 2}, {"mode": str(uuid7())}, status=400)["records"]
    assert {at: set(each) for at, each in errors.items()} == {"1": set(bad), "2": {"failures"}, "3": {"mode"}}
    errors = hours.add({"time": 0}, {"time": "inf"}, {"time": 1, "failures": 2}, {"trials": 3}, status=400)["records"]
    assert [next(iter(each)) for each in errors.values()] == ["time", "time", "failures", "trials"]
    shots.add(*[{}] * 10_001, status=400)
    assert shots.rows() == hours.rows() == []


def test_edits_conflicts_undo_and_roles(shots, hours, api_as, team, project):
    [pk] = shots.add({"trials": 3, "failures": 2})["ids"]
    shots.edit(pk, 400, trials=1)
    shots.edit(pk, 400, number=None)
    hours.edit(pk, 409, note="Of another plan")
    lowered = shots.edit(pk, failures=0)["revision"]
    stale = shots.post("edits/", 409, edits=[{"id": pk, "field": "failures", "value": 1, "expected": 2}])
    assert stale["conflicts"][0]["current"] == 0
    shots.edit(pk, trials=1)
    shots.post("undo/", 409, change=lowered)
    deletion = shots.post("delete/", ids=[pk])["revision"]
    hours.post("undo/", 400, change=deletion)
    shots.post("undo/", change=deletion)
    restore_plan(team["editor"], project, delete_plan(team["editor"], shots.plan).change.number)
    for _ in range(2):
        shots.api.post(f"{shots.base}results/", {"records": [{"failures": "S"}]}, headers={"Idempotency-Key": "k"})
    assert shots.rows("number", "trials", "failures") == [(1, 1, 0), (2, 1, 0)]
    for role, status in (("reviewer", 403), ("outsider", 404)):
        assert api_as(role).post(f"{shots.base}results/delete/", {"ids": [pk]}).status_code == status


def test_a_name_links_its_mode_and_follows_it(shots, api, worksheet):
    row = api.get(f"worksheets/{worksheet.pk}/rows/").json()["results"][0]
    name = f"{row['item']} · {row['failure_mode']}"
    records = [{"failure_mode": name.upper(), "mode_class": "b"}, {"failure_mode": "Odd"}, {"mode_class": "A"}]
    first, second, _third = shots.add(*(each | {"failures": 1} for each in records))["ids"]
    [offered] = api.get(f"{shots.base}failure-modes/", {"q": name}).json()["results"]
    assert shots.rows("mode") == [(offered["id"],), (None,), (None,)]
    shots.edit(second, mode=offered["id"])
    [(mode, results)] = results_of_modes([offered["id"]]).items()
    assert [(str(each.pk), each.failure_mode) for each in results] == [(first, name.upper()), (second, name)]
    worksheet.modes.filter(pk=mode).update(text="Renamed")
    table = next(each for each in blocks(shots.plan) if each.key == "tracking-modes")
    assert [(each[0], *each[2:4]) for each in table.rows] == [
        (f"{row['item']} · Renamed", "B", 2),
        ("No mode named", "A", 1),
    ]
    shots.edit(first, failure_mode="Something else")
    assert shots.rows()[0]["link"] is None


def test_a_file_keeps_links_made_since_and_can_replace_all(shots, team, worksheet):
    user, lines = team["editor"], [{"number": "1차", "failures": "1", "failure_mode": "No lock"}]
    load(user, shots.plan, lines, "match", {})
    mode = str(worksheet.modes.first().pk)
    shots.edit(shots.rows()[0]["id"], mode=mode, note="Scored")
    assert load(user, shots.plan, lines, "match", {}).unchanged == 1
    load(user, shots.plan, lines, "append", {})
    load(user, shots.plan, [{"failures": "0"}], "replace", {})
    assert shots.rows("number", "failures") == [(1, 0)]
    undo(user, shots.plan, shots.tracking()["revision"])
    assert shots.rows("number", "mode", "note") == [(1, mode, "Scored"), (2, None, "")]


def test_the_demo_has_one_plan_on_track_and_one_at_risk(team, project):
    demo = Demo(team["owner"], project, date(2026, 3, 1))
    for part in (case_study, cooling_pump, growth, growth_tracking):
        part.add(demo)
    assert [each.verdict for each in standings([project.pk])] == ["on_track", "at_risk"]


@pytest.fixture
def upload(api, project, eager_jobs):
    def send(tracked, content, name="log.csv"):
        body = {"file": SimpleUploadedFile(name, content), "kind": "growth_results", "target": str(tracked.plan.pk)}
        job = api.post(f"projects/{project.pk}/imports/", body | {"accept": "true"}, format="multipart").json()["job"]
        found = api.get(f"jobs/{job}/").json()
        return found["result"] or found["error"]

    return send


def test_a_growing_log_counts_once_and_an_export_reads_back(upload, shots, api):
    log = "비행시험 결과\n\n차수,시험일,결과,고장모드,A/B 구분,비고\n"
    log += "1,2026.3.1,실패,점화 불량,B모드,=1\n2,2026.3.8,○,,,\n"
    assert upload(shots, log.encode("cp949"))["added"] == 2
    again = upload(shots, (log + "3,,X,,,\n합계,,,,,\n").encode("cp949"))
    assert (again["added"], again["unchanged"]) == (1, 2)
    assert upload(shots, b"Trial,Result\n4,Pass\n5,Fail\n")["added"] == 2
    assert upload(shots, b"Configuration;Trials;Successes\nC;10;8\n")["added"] == 1
    assert shots.rows("trials", "failures") == [(1, 1), (1, 0), (1, 1), (1, 0), (1, 1), (10, 2)]
    assert "B3" in upload(shots, b"Trial,Result\n7,Pass\n8,1\n")
    shots.edit(shots.rows()[1]["id"], counted=False, configuration="1")
    before = [each | {"id": ""} for each in shots.rows()]
    for language, ending in (("en", "csv"), ("ko", "xlsx")):
        content = api.get(f"{shots.base}results.{ending}", headers={"Accept-Language": language}).getvalue()
        shots.post("delete/", ids=[each["id"] for each in shots.rows()])
        assert upload(shots, content, f"log.{ending}")["added"] == 6
        assert [each | {"id": ""} for each in shots.rows()] == before


def test_times_from_files(upload, hours, api):
    assert upload(hours, b"2.5\n16.5\n16.5\n")["added"] == 3
    assert upload(hours, b"Time between failures (h)\n2.5\n14\n0\n3.5\n")["added"] == 1
    assert upload(hours, '누적 시간,결과\n"1,200.5",시험 종료\n'.encode())["added"] == 1
    assert hours.rows("time", "failures") == [(2.5, 1), (16.5, 1), (16.5, 1), (20, 1), (1200.5, 0)]
    content = api.get(f"{hours.base}results.xlsx", headers={"Accept-Language": "ko"}).getvalue()
    assert upload(hours, content, "log.xlsx")["unchanged"] == 5
    assert "A3" in upload(hours, b"Failure time\n30\n-4\n")


def test_a_log_with_decimal_commas(upload, hours):
    upload(hours, "누적 시간;비고\n12,5;가\n41,125;나\n1.200,5;다\n".encode("cp949"))
    assert hours.rows("time") == [(12.5,), (41.125,), (1200.5,)]
