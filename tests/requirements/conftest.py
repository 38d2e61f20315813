import pytest

from apps.failures.drafts import ActionDraft, RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.functions.models import Function


class Lists:
    """One of a project's lists, through the API."""

    def __init__(self, api, project, key):
        self.api, self.project, self.route = api, project, f"projects/{project.pk}/{key}/"

    def post(self, end="", **body):
        return self.api.post(self.route + end, body)

    def add(self, *records):
        response = self.post(records=list(records))
        assert response.status_code == 201, response.content
        return response.json()["ids"]

    def read(self, *fields):
        lines = self.api.get(self.route).json()["results"]
        names = {str(pk): name for pk, name in Function.objects.values_list("id", "name")}
        for line in lines:
            line["names"] = [names[each] for each in line.get("functions", [line.get("function")]) if each]
        return [tuple(line[name] for name in fields) for line in lines]

    def linked(self, reference, *functions):
        [pk] = self.add({"reference": reference, "text": f"Text of {reference}"})
        assert self.post("links/", ids=[pk], create=functions).status_code == 200
        return pk


class Plan:
    def __init__(self, api, worksheet):
        self.api, self.route = api, f"worksheets/{worksheet.pk}/verification/"

    def lines(self):
        return {line["test"]: line for line in self.api.get(self.route).json()["results"]}

    def edit(self, test, **values):
        line = self.lines()[test]
        edits = [{"id": line["id"], "field": key, "value": values[key], "expected": line.get(key)} for key in values]
        return self.post("edits/", edits=edits)

    def post(self, end, **body):
        return self.api.post(self.route + end, body)


@pytest.fixture
def requirements(api, project):
    return Lists(api, project, "requirements")


@pytest.fixture
def definitions(api, project):
    return Lists(api, project, "definitions")


@pytest.fixture
def pump(team, project):
    """Under the 2017 draft table, 9-7-3 is H and 3-3-5 is L (Seo et al. 2022, Table 8)."""

    def row(function, mode, ratings, control, *actions):
        rated = dict(zip(("severity", "occurrence", "detection"), ratings, strict=True))
        texts = {"function": function, "failure_mode": mode, "effect": "Stops", "cause": f"Cause of {mode}"}
        return RowDraft(item="Pump", **texts, **rated, detection_control=control, actions=list(actions))

    rows = [
        row("Seal", "Drips", (3, 3, 5), "Leak test", ActionDraft("Dropped idea", status="not_implemented")),
        row("Seal", "Bursts", (9, 7, 3), "leak  TEST."),
        row("Move water", "Stalls", (3, 3, 5), "1. Flow test 2. Leak test", ActionDraft("Soak", status="completed")),
    ]
    return load_worksheets(team["editor"], project, [WorksheetDraft("Pump", rows)])[0]


@pytest.fixture
def plan(api, pump):
    return Plan(api, pump)
