from apps.functions.models import Function
from apps.tables import read_workbook
from tests.exchange.transfers import result_of


def blocks(api, project, query=""):
    return {block["key"]: block for block in api.get(f"projects/{project.pk}/trace/{query}").json()["blocks"]}


def test_each_gap_leads_to_where_it_is_mended(api, client_as, project, pump, plan, requirements):
    [loose] = requirements.add({"reference": "R0"})
    for reference, function in [("R1", "Stay quiet"), ("R2", "Seal"), ("R3", "Move water")]:
        requirements.linked(reference, function)
    plan.edit("Flow test", result="failed")
    rows, gaps = api.rows(pump), blocks(api, project)["gaps"]
    assert [(row[0], row[1][:2], link) for row, link in zip(gaps["rows"], gaps["links"], strict=True)] == [
        ("No function", "R0", f"/projects/{project.pk}/requirements/?line={loose}&field=functions"),
        ("No failure mode", "R1", f"/projects/{project.pk}/matrix/"),
        ("Required action missing", "R2", f"/worksheets/{pump.pk}/?row={rows[1]['id']}&field=action"),
        ("Completed without evidence", "R3", f"/worksheets/{pump.pk}/?row={rows[2]['id']}&field=evidence"),
        ("Test failed", "R3", f"/worksheets/{pump.pk}/verification/?line={plan.lines()['Flow test']['id']}"),
    ]
    assert {client_as("viewer").get(link).status_code for link in gaps["links"]} == {200}
    assert blocks(api, project, "?limit=2")["gaps"]["omitted"] == 3


def test_a_requirement_is_verified_by_results_under_the_present_wording(api, project, pump, plan, requirements):
    def line():
        return blocks(api, project)["requirements"]["rows"][0][1:]

    requirements.linked("R1", "Move water")
    api.edit(pump, (api.rows(pump)[2], "evidence", "TR-7"))
    assert line() == ["Under way", "Move water", 1, "L", 1, 1, 3, 0]
    for test, result in {"Flow test": "passed", "Leak test": "passed", "Soak": "not_needed"}.items():
        plan.edit(test, result=result)
    assert line() == ["Verified", "Move water", 1, "L", 1, 1, 2, 2]
    found = blocks(api, project)
    assert found["chain"]["rows"][0][:8] == ["R1", "Move water", "Pump", "Stalls", "L", "Soak", "Completed", "TR-7"]
    assert found["unasked"]["rows"] == [["Seal", 2]]
    api.edit(pump, (api.rows(pump)[2], "detection_control", "1. Hot flow test 2. Leak test"))
    assert line()[0] == "Under way"


def test_the_trace_runs_down_and_up_the_tree(api, api_as, project, pump, requirements, definitions):
    top = requirements.linked("R1", "Cool", "Seal")
    requirements.linked("R2", "Move water")
    definitions.linked("F1", "Cool")
    Function.objects.exclude(name="Cool").update(parent=Function.objects.get(name="Cool"))
    assert [row[3] for row in blocks(api, project, f"?requirement={top}")["chain"]["rows"]] == [
        "Drips",
        "Bursts",
        "Stalls",
    ]
    route = f"functions/{Function.objects.get(name='Seal').pk}/trace/"
    found = {key: [each["reference"] for each in entries] for key, entries in api.get(route).json().items()}
    assert found == {"requirements": ["R1"], "definitions": ["F1"]}
    assert {api_as("outsider").get(each).status_code for each in (route, f"projects/{project.pk}/trace/")} == {404}


def test_a_viewer_exports_the_trace(api_as, project, pump, requirements, eager_jobs):
    requirements.linked("R1", "Seal")
    api, route = api_as("viewer"), f"projects/{project.pk}/trace/exports/"
    xlsx, pdf = (
        api.get(result_of(api, api.post(route, {"format": each}))["url"]).getvalue() for each in ("xlsx", "pdf")
    )
    cells = {cell for sheet in read_workbook(xlsx, "a.xlsx").sheets for row in sheet.rows for cell in row}
    assert {"R1 Text of R1", "Bursts", "Required action missing"} <= cells
    assert pdf.startswith(b"%PDF")
