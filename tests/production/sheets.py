"""A small project for the tests of the production sheets."""

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets

PAPER = {"item": "Board", "failure_mode": "Dies", "effect": 4, "failure_rate": 3.5385e-7}
PAPER |= {"failure_rate_unit": "per_hour", "lives": [650, 920, 1200, 2020]}


class Production:
    def __init__(self, api, project):
        self.api, self.base = api, f"projects/{project.pk}/production/"

    def get(self, path):
        return self.api.get(self.base + path).json()["results"]

    def post(self, path, status=200, **body):
        answer = self.api.post(self.base + path, body)
        assert answer.status_code == status, answer.content
        return answer.json()

    def send(self, *records, status=200):
        return self.post("records/", status, records=records)

    def row(self, mode):
        return next(each for each in self.get("rows/") if each["failure_mode"] == mode)

    def edit(self, mode, status=200, **values):
        pk = self.row(mode)["id"]
        return self.post("rows/edits/", status, edits=[{"id": pk, "field": k, "value": v} for k, v in values.items()])


def worksheets(user, project):
    """A DFMEA, an FMECA and a process FMEA."""

    def row(item, mode, cause, ratings, **extras):
        rated = dict(zip(("severity", "occurrence", "detection"), ratings, strict=True))
        return RowDraft(item, "", mode, effect="Stops", cause=cause, extras=extras, **rated)

    design = [
        row("Seal", "Leaks", "Wear", (7, 3, 4)),
        *(row("Motor", "Stalls", c, (8, 2, 4)) for c in ("Heat", "Dust")),
    ]
    fmeca = [
        row("Seal", "Leaks", "Wear", (7, 3, 4), severity_class="II", alpha=0.5, failure_rate=2.0),
        row("Motor", "Stalls", "Heat", (8, 2, 4), severity_class="I", alpha=1.0, failure_rate=0.1),
    ]
    process = [row("Press", "Loose", "Low force", (5, 4, 5)), row("Press", "Bent", "Skew", (9, 3, 3))]
    drafts = [WorksheetDraft("Design", design), WorksheetDraft("FMECA", fmeca), WorksheetDraft("Process", process)]
    drafts[1].kind, drafts[2].kind = "fmeca", "process"
    return load_worksheets(user, project, drafts)


def lot(name="A", units=500, **more):
    return {"lot": name, "lot_date": "2026-03-01", "units": units, **more}


def leak(name="A", **more):
    return {"lot": name, "item": "Seal", "failure_mode": "Leaks", **more}
