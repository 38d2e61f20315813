import io
import zipfile

import pytest
from pypdf import PdfReader

from apps.ahp import sensitivity, services
from apps.ahp.models import Sensitivity
from apps.demo.parts import Demo, weights
from apps.jobs.running import Cancelled
from tests.exchange.transfers import result_of

from .conftest import CASES


def test_the_demo_reproduces_the_paper(api, team, project):
    weights.add(demo := Demo(team["editor"], project, None))
    ranking = api.get(f"worksheets/{demo.worksheets['weights'].pk}/weights/").json()
    assert ranking["weighting"]["weights"] == [0.6, 0.29, 0.11]
    assert [row["weighted_rpn"] for row in ranking["rows"]] == [5, 3.31, 5.18, 4.29, 1.6]
    assert [row["weighted_rank"] for row in ranking["rows"]] == [2, 4, 1, 3, 5]
    assert [row["rpn_rank"] for row in ranking["rows"]] == [1, 2, 3, 4, 5]
    survey = f"surveys/{ranking['weighting']['survey']}"
    answers = api.get(f"{survey}/results/").json()["answers"]
    assert [round(each["cr"], 2) for each in answers] == CASES[0]["published"]["judge_cr"]
    assert "Occurrence first: D, E" in api.get(f"{survey}/report/").text


def test_only_a_closed_survey_on_the_ratings_applies(api, api_as, team, project, worksheet, closed):
    path = f"worksheets/{worksheet.pk}/weights/"
    still_open = services.create_survey(team["editor"], project, name="Open")
    other = services.create_survey(team["editor"], project, name="Other", criteria=["Cost", "Mass", "Time"])
    services.enter_answers(team["editor"], other, {"A": [1, 1, 1]})
    services.close_survey(team["editor"], other)
    for refused in (still_open, other, worksheet):
        assert list(api.put(path, {"survey": refused.pk}).json()) == ["survey"]
    assert api_as("reviewer").put(path, {"survey": closed.pk}).status_code == 403
    assert (api.get(path).status_code, api.post(f"{path}sensitivity/").status_code) == (404, 409)
    assert api.put(path, {"survey": closed.pk}).json()["weights"] == pytest.approx(CASES[0]["expect"]["weights"])
    required = [row["number"] for row in api.get(path).json()["rows"] if row["action_required"]]
    assert required == [1, 2, 7, 9, 12, 13, 14]
    assert (api.delete(path).status_code, api.get(path).status_code) == (204, 404)


def test_the_analysis_is_repeatable_and_says_why_it_is_out_of_date(api, worksheet, closed, eager_jobs, client_as):
    path = f"worksheets/{worksheet.pk}/weights/"
    api.put(path, {"survey": closed.pk})

    def run():
        result_of(api, api.post(f"{path}sensitivity/", {"seed": 5, "top": 3}))
        return api.get(path).json()

    first = run()
    assert (first["rows"], first["outdated"], first["sensitivity"]["seed"]) == (run()["rows"], [], 5)
    assert first["rows"][0]["spread"].items() >= {"best": 1, "worst": 1, "top_chance": 1}.items()
    api.edit(worksheet, (api.rows(worksheet)[0], "cause", "Reworded"))
    assert api.get(path).json()["outdated"] == []
    api.edit(worksheet, (api.rows(worksheet)[0], "detection", None))
    api.put(path, {"survey": closed.pk, "rounded": True})
    later = api.get(path).json()
    assert later["outdated"] == [
        "The rounding of the weights has changed.",
        "Rows that were rated anew, added or deleted since: at least 1.",
    ]
    assert [later["rows"][0][key] for key in ("weighted_rank", "spread", "action_required")] == [None, None, True]
    assert later["outdated"][0] in client_as("viewer").get(f"/{path}").text
    assert run()["outdated"] == []


def test_a_cancelled_analysis_stores_nothing(api, team, worksheet, closed):
    api.put(f"worksheets/{worksheet.pk}/weights/", {"survey": closed.pk})

    def progress(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        sensitivity.analyse(team["editor"], worksheet, **sensitivity.DEFAULTS, progress=progress)
    assert not Sensitivity.objects.exists()


def test_the_report_as_files(api, api_as, worksheet, closed, eager_jobs):
    path, viewer = f"worksheets/{worksheet.pk}/weights/", api_as("viewer")
    api.put(path, {"survey": closed.pk, "rounded": True})
    result_of(api, api.post(f"{path}sensitivity/"))

    def file(route, file_format):
        url = result_of(viewer, viewer.post(route, {"format": file_format}))["url"]
        return io.BytesIO(viewer.get(url).getvalue())

    text = " ".join(page.extract_text() for page in PdfReader(file(f"{path}exports/", "pdf")).pages)
    # 0.6 x 9 + 0.29 x 7 + 0.11 x 3
    assert [each for each in ("7.76", "Rank shift", "Where the experts stand", "0.19") if each not in text] == []
    for route, charts in ((f"{path}exports/", 2), (f"surveys/{closed.pk}/report/exports/", 1)):
        assert (
            sum(each.startswith("xl/charts/chart") for each in zipfile.ZipFile(file(route, "xlsx")).namelist())
            == charts
        )
