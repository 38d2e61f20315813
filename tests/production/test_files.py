import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.tables import read_workbook

from .sheets import PAPER, leak, lot


@pytest.fixture
def upload(api, project, eager_jobs):
    def send(kind, content, name="table.csv"):
        body = {"file": SimpleUploadedFile(name, content), "kind": f"production_{kind}", "accept": "true"}
        job = api.post(f"projects/{project.pk}/imports/", body, format="multipart").json()["job"]
        return api.get(f"jobs/{job}/").json()

    return send


def test_a_korean_file_of_faults_and_a_bad_one(upload, production):
    head = "로트 번호,생산일,생산 수량,품목,고장모드,공정 불량,시정조치 요구,야전 고장,사용자 불만\n"
    good = (head + 'A,2026.3.1,"1,200",Seal,Leaks,2,-,1,\nA,,,Motor,Stalls,,1,,\n합계,,1200,,,2,1,1,\n').encode("cp949")
    assert [upload("records", good)["result"]["added"] for _ in range(2)] == [2, 0]
    assert [production.row("Leaks")["mass"][key] for key in ("units", "plant_faults", "field_faults")] == [1200, 2, 1]
    error = upload("records", (head + "B,2026-04-01,10,Seal,Leaks,-2,,,\n").encode())["error"]
    assert "F2" in error
    assert "negative" in error
    uncounted = b"Lot,Date,Units,Failure mode,Tally\nB,2026-04-01,10,Leaks,3\n"
    assert "fault counts" in upload("records", uncounted)["error"]
    assert len(production.get("lots/")) == 1


def test_rows_and_lives_from_files(upload, production):
    assert "needs its unit" in upload("rows", b"Item,Failure mode,Effect level,Failure rate\nFan,Seizes,3,5\n")["error"]
    upload("rows", b"Item,Failure mode,Severity class,Failure rate (FIT)\nFan,Seizes,II,500\n")
    assert (production.row("Seizes")["rate_used"], production.row("Seizes")["effect"]) == (5e-7, 4)
    for _ in range(2):
        upload("rows", b"Item,Failure mode,Time to failure\nSeal,Leaks,650\nseal,leaks,920\n")
    assert production.row("Leaks")["lives"] == [650, 920]


@pytest.mark.parametrize("language", ["en", "ko"])
def test_each_export_reads_back_unchanged(upload, production, api, language):
    own = {"observed_hours": 50, "known_level": 2, "entered_score": 6.5, "likelihood_after": 1, "effect_after": 2}
    own |= {"failure_free_hours": 9, "similar_part": "Old", "action": "=Screen"}
    production.post("rows/", 201, records=[PAPER | own])
    production.send(lot(lot_item="Seal"), leak(record="007", date="2026-04-01", complaints=2), leak(failure_mode="Odd"))
    before = production.get("rows/"), production.get("faults/")
    headers = {"Accept-Language": language}
    names = (("rows", "rows"), ("lots", "records"), ("faults", "records"))
    files = [(kind, api.get(f"{production.base}{name}.xlsx", headers=headers).getvalue()) for name, kind in names]
    production.edit("Dies", **dict.fromkeys([*own, "lives", "effect", "failure_rate"]))
    for kind, content in files:
        assert upload(kind, content, "table.xlsx")["state"] == "done"
    assert (production.get("rows/"), production.get("faults/")) == before


def test_the_report_in_each_format(production, api, eager_jobs):
    production.send(lot(), leak(field_failures=20))
    files = {}
    for kind in ("xlsx", "pdf"):
        job = production.post("report/exports/", 202, format=kind)["job"]
        files[kind] = api.get(api.get(f"jobs/{job}/").json()["result"]["url"]).getvalue()
    assert files["pdf"].startswith(b"%PDF")
    assert any("Seal · Leaks" in row for sheet in read_workbook(files["xlsx"], "r.xlsx").sheets for row in sheet.rows)
    blocks = {each["key"]: each for each in api.get(production.base + "report/").json()["blocks"]}
    assert {each["key"]: each["value"] for each in blocks["figures"]["figures"]}["contradicted"] == 1
