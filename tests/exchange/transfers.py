"""Uploads and downloads through the API, with jobs that run at once."""

from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile

CASE_STUDY = Path(__file__).parents[1] / "files" / "case-study.csv"


def send(api, project, content=None, name="case-study.csv", **fields):
    content = CASE_STUDY.read_bytes() if content is None else content
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return api.post(f"projects/{project.pk}/imports/", {"file": file, **fields}, format="multipart")


def job_of(api, response):
    assert response.status_code == 202, response.content
    return api.get(f"jobs/{response.json()['job']}/").json()


def result_of(api, response):
    job = job_of(api, response)
    assert job["state"] == "done", job
    return job["result"]


def previewed(api, project, *file):
    """The import's path under the API."""
    return f"imports/{result_of(api, send(api, project, *file))['import']}/"


def imported(api, project, *file):
    return result_of(api, send(api, project, *file, accept=True))


def summary_of(api, worksheet_id):
    summary = api.get(f"worksheets/{worksheet_id}/summary/").json()
    return {key: value for key, value in summary.items() if key != "revision"}


def exported(api, worksheet, file_format, **options):
    result = result_of(api, api.post(f"worksheets/{worksheet.pk}/exports/", {"format": file_format, **options}))
    return api.get(result["url"]).getvalue()
