import pytest

from apps.failures.drafts import RowDraft, WorksheetDraft
from apps.failures.loading import load_worksheets
from apps.functions.models import Item

#: (item, its parent, mode, effect, S)
LINES = [
    ("Pump", None, "No flow", "Engine overheats", 8),
    ("Motor", "Pump", "Stalls", "No flow of coolant", 6),
    ("Bearing", "Motor", "Seizes", "Drag", 4),
    ("Cable", None, "Chafes", "Sparks", 3),
    ("Cable", None, "Breaks", "Silence", 2),
]


class Sheet:
    """A worksheet whose modes are called by their text."""

    def __init__(self, api, worksheet):
        self.api, self.worksheet, self.path = api, worksheet, f"worksheets/{worksheet.pk}"
        self.rows = {row["failure_mode"]: row for row in api.rows(worksheet)}
        self.ids = {text: row["mode_id"] for text, row in self.rows.items()}

    def link(self, lower, upper):
        return self.api.post(f"{self.path}/net/links/", {"lower": self.ids[lower], "upper": self.ids[upper]})

    def net(self, query=""):
        return self.api.get(f"{self.path}/net/{query}").json()

    def links(self):
        net = self.net()
        texts = {mode["id"]: mode["text"] for mode in net["modes"]}
        return {(texts[link["lower"]], texts[link["upper"]]): link for link in net["links"]}

    def unlink(self, lower, upper):
        return self.api.delete(f"{self.path}/net/links/{self.links()[lower, upper]['id']}/")

    def delete(self, mode):
        return self.api.post(f"{self.path}/rows/delete/", {"rows": [self.rows[mode]["id"]]})

    def undo(self, answer):
        return self.api.post(f"{self.path}/undo/", {"change": answer.json()["revision"]})


@pytest.fixture
def make_sheet(api, team, project):
    def make(lines, name="Pump", **more):
        rows = [
            RowDraft(item=item, failure_mode=mode, effect=effect, severity=severity, cause="Age")
            for item, _parent, mode, effect, severity in lines
        ]
        [worksheet] = load_worksheets(team["editor"], project, [WorksheetDraft(name, rows, **more)])
        for item, parent, *_ in lines:
            if parent:
                Item.objects.filter(name=item).update(parent=Item.objects.get(name=parent))
        return Sheet(api, worksheet)

    return make


@pytest.fixture
def sheet(make_sheet):
    return make_sheet(LINES)
