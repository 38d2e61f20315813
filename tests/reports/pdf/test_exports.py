import io
import re

import pytest
from pypdf import PdfReader

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.projects.models import Project
from apps.reports.pdf import limits
from tests.exchange.transfers import exported, result_of

from .reading import assert_framed, pages_of

MARKING = "대외비 CONFIDENTIAL"


@pytest.fixture
def marked(project):
    Project.objects.filter(pk=project.pk).update(marking=MARKING)


@pytest.fixture
def revision(api_as, team, worksheet):
    body = {"reviewers": [str(team["reviewer"].pk)], "note": ""}
    return "revisions/" + api_as("editor").post(f"worksheets/{worksheet.pk}/revisions/", body).json()["id"]


def printed(api, path, **body):
    download = api.get(result_of(api, api.post(f"{path}/exports/", {"format": "pdf", **body}))["url"])
    assert download["Content-Type"] == "application/pdf"
    return pages_of(download.getvalue())


@pytest.mark.parametrize(
    ("form", "paper", "language"),
    [("flat", "a3", "en"), ("defence", "a4", "ko"), ("aiag-4", "a3", "ko"), ("aiag-vda", "a4", "en")],
)
def test_each_row_is_there_once_under_its_parents(eager_jobs, marked, team, project, api_as, form, paper, language):
    rows = [
        RowDraft(item="냉각펌프", failure_mode=f"m{n // 10}m", cause=f"c{n}c", severity=9, occurrence=9, detection=9)
        for n in range(90)
    ]
    rows[5].actions += [ActionDraft("a1a"), ActionDraft("a2a")]
    (worksheet,) = load_worksheets(team["editor"], project, [WorksheetDraft("Pump", rows)])
    content = exported(api_as("viewer"), worksheet, "pdf", form=form, paper=paper, language=language)
    pages, box = pages_of(content), PdfReader(io.BytesIO(content)).pages[0].mediabox
    millimetres = round(box.width * 25.4 / 72), round(box.height * 25.4 / 72)
    assert millimetres == {"a3": (420, 297), "a4": (297, 210)}[paper]
    assert_framed(pages, MARKING, {"en": "Working copy", "ko": "작업본"}[language])
    text = " ".join(pages)
    # The flat form merges nothing, so it writes a row out on the line of each action.
    assert sorted(map(int, re.findall(r"c(\d+)c", text))) == sorted([*range(90), *[5] * (form == "flat")])
    assert text.count("a1a") == text.count("a2a") == 1 and worksheet.table.name in pages[0]
    with_rows = [page for page in pages if re.search(r"c\d+c", page)]
    assert len(with_rows) > 1
    for page in with_rows:
        modes = {f"m{int(n) // 10}m" for n in re.findall(r"c(\d+)c", page)}
        assert "RPN" in page and "냉각펌프" in page and all(each in page for each in modes)
        assert form == "flat" or all(page.count(each) == 1 for each in ("냉각펌프", *modes))
    assert form != "defence" or str(90 * 729) in text


def test_a_revision_says_whether_it_is_released(eager_jobs, revision, api, api_as):
    assert "This is not a released revision." in printed(api, revision)[0]
    api_as("reviewer").post(f"{revision}/approve/", {})
    for path in (revision, f"{revision}/report"):
        pages = printed(api, path)
        assert_framed(pages, "Revision: 1 · Released")
        assert "Approved by" in pages[0] and "Reviewer" in pages[0] and "not a released" not in pages[0]


def test_a_marking_given_after_the_revision_is_printed(eager_jobs, revision, marked, api):
    for path in (revision, f"{revision}/report"):
        assert_framed(printed(api, path), MARKING)


def test_the_report_has_the_papers_figures(eager_jobs, marked, api, worksheet):
    pages = printed(api, f"worksheets/{worksheet.pk}/report")
    assert_framed(pages, MARKING, "no revision is released")
    assert all(each in pages[0] for each in ("1,277", "901", "Σ S × O × D"))


def test_a_comparison(eager_jobs, revision, api, worksheet):
    path, row = f"worksheets/{worksheet.pk}/comparison", api.rows(worksheet)[0]
    assert "the same in every cell" in printed(api, path, old="1")[0]
    api.edit(worksheet, (row, "cause", '#panic("x")'))
    assert f'Cause {row["cause"]} #panic("x")' in " ".join(printed(api, path, old="1"))


def test_an_empty_worksheet(eager_jobs, team, project, api):
    (worksheet,) = load_worksheets(team["editor"], project, [WorksheetDraft("Empty", [])])
    assert "RPN" in printed(api, f"worksheets/{worksheet.pk}", form="defence")[0]
    assert "no rows yet" in printed(api, f"worksheets/{worksheet.pk}/report")[0]


def test_refusals_come_before_any_job(revision, worksheet, api, api_as, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 13)
    live = f"worksheets/{worksheet.pk}"
    for path in (live, f"{live}/report", revision, f"{revision}/report"):
        answer = api.post(f"{path}/exports/", {"format": "pdf"})
        assert answer.status_code == 400 and "at most 13 rows, and this has 14" in answer.json()["format"][0]
        assert api_as("outsider").post(f"{path}/exports/", {"format": "pdf"}).status_code == 404
    assert "paper" in api.post(f"{live}/exports/", {"format": "pdf", "paper": "b5"}).json()
