from django.core.files.uploadedfile import SimpleUploadedFile

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets


def band(s, o, d, priority):
    return {"severity": list(s), "occurrence": list(o), "detection": list(d), "priority": priority}


#: For 1-5: H from S 3 with O 3; M for the rest of S 3-5; L below.
FIVE = [band((3, 5), (3, 5), (1, 5), "H"), band((3, 5), (1, 2), (1, 5), "M"), band((1, 2), (1, 5), (1, 5), "L")]
SHORT_RATINGS = [(5, 1, 1), (3, 3, 2), (4, 2, 5), (2, 5, 5)]


def make_table(api, project, **values):
    sent = {"name": "Plant 2019", "scale": 5, "bands": FIVE, "action_severity": 5} | values
    answer = api.post(f"projects/{project.pk}/ap-tables/", sent)
    assert answer.status_code == 201, answer.json()
    return answer.json()


def short_worksheet(user, project, table=""):
    rows = [
        RowDraft(
            item="Pump", failure_mode=f"Mode {at}", effect="Stops", cause="Wear", severity=s, occurrence=o, detection=d
        )
        for at, (s, o, d) in enumerate(SHORT_RATINGS)
    ]
    return load_worksheets(user, project, [WorksheetDraft("Short", rows, scale=5, ap_table=table)])[0]


def content(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def imported(api, project, name, data, kind):
    """The finished job of an import that skips the preview."""
    sent = {"file": SimpleUploadedFile(name, data), "kind": kind, "accept": "true"}
    answer = api.post(f"projects/{project.pk}/imports/", sent, format="multipart")
    assert answer.status_code == 202, answer.json()
    return api.get(f"jobs/{answer.json()['job']}/").json()
