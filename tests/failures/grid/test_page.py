import json
import re

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.grid import FIRST_ROWS
from apps.failures.loading import load_worksheets


def sheet_data(response):
    return json.loads(re.search(r'id="sheet-data"[^>]*>(.*?)</script>', response.text, re.DOTALL)[1])


def test_the_page_holds_the_first_rows_as_text(team, project, client_as):
    name = "</script><script>alert(1)</script><!--"
    rows = [RowDraft(item=name, cause=f"Cause {number}") for number in range(FIRST_ROWS + 1)]
    [worksheet] = load_worksheets(team["editor"], project, [WorksheetDraft("Long", rows)])
    response = client_as("viewer").get(worksheet.get_absolute_url())
    data = sheet_data(response)
    assert name not in response.text
    assert name in data["snapshot"]["records"]["item"]["values"][0]
    assert (len(data["snapshot"]["records"]["row"]["values"]), data["snapshot"]["all_rows"]) == (FIRST_ROWS, False)
    assert data["user"]["role"] == "viewer"


def test_an_outsider_finds_no_page(worksheet, client_as):
    assert client_as("outsider").get(worksheet.get_absolute_url()).status_code == 404


def test_choices_are_named_in_both_languages(worksheet, client_as):
    response = client_as("editor").get(worksheet.get_absolute_url(), headers={"Accept-Language": "ko"})
    [status] = (field for field in sheet_data(response)["fields"] if field["key"] == "status")
    [completed] = (choice for choice in status["choices"] if choice["value"] == "completed")
    assert (completed["label"], sorted(completed["names"])) == ("완료", ["Completed", "완료"])
