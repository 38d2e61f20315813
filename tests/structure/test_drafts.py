import math

import pytest

from apps.demo.services import build_demo
from apps.failures.models import Mode, Worksheet
from apps.functions.models import Item, Link


@pytest.fixture
def drafts(trees):
    """Two items share a name, and only the second is marked."""
    *_, bolt = trees.grow("Left .Bolt Right .Bolt")
    trees.mark((bolt, trees.grow("Clamp", "functions")[0], "essential"))
    return trees.get("mode-drafts/")["results"]


def test_accepting_uses_that_very_link_and_can_be_undone(trees, api, drafts):
    assert [draft["guideword"] for draft in drafts] == ["loss", "degraded", "intermittent", "unintended"]
    body = {"drafts": [drafts[0], drafts[1] | {"text": "Loose"}], "name": "New"}
    first, again = (api.post(f"{trees.base}/mode-drafts/accept/", body, headers={"Idempotency-Key": "k"}) for _ in "12")
    assert first.json() == again.json()
    sheet = Worksheet.objects.get()
    bolt = trees.nodes()[-1]["id"]
    assert [(row["item_id"], row["failure_mode"]) for row in api.rows(sheet)] == [
        (bolt, "Clamp: function lost"),
        (bolt, "Loose"),
    ]
    assert trees.get("matrix/")["cells"][0]["modes"] == 2
    assert api.get(f"links/{drafts[0]['link']}/modes/").json()[0]["row"] == api.rows(sheet)[0]["id"]
    korean = api.get(f"{trees.base}/mode-drafts/", headers={"Accept-Language": "ko"}).json()["results"]
    assert [draft["text"] for draft in korean] == ["Clamp: 간헐적 작동", "Clamp: 의도하지 않은 작동"]
    trees.post("mode-drafts/accept", 409, drafts=drafts, name="Twice")
    assert Worksheet.objects.count() == 1
    assert api.post(f"worksheets/{sheet.pk}/undo/", {"change": first.json()["revision"]}).status_code == 200
    assert (api.rows(sheet), trees.get("mode-drafts/")["results"]) == ([], drafts)


def test_a_dismissal_is_remembered_and_can_be_taken_back(trees, drafts):
    trees.post("mode-drafts/dismiss", drafts=drafts[:3])
    item, function = trees.nodes()[-1]["id"], trees.nodes("functions")[0]["id"]
    trees.mark((item, function, ""))
    trees.mark((item, function, "non_essential"))
    assert [trees.get(f"mode-drafts/?dismissed={flag}")["count"] for flag in ("false", "true")] == [1, 3]
    trees.post("mode-drafts/restore", drafts=drafts[:1])
    assert [each["guideword"] for each in trees.get("mode-drafts/")["results"]] == ["loss", "unintended"]
    trees.post("items/delete", ids=[item])
    assert trees.get("mode-drafts/?dismissed=true")["count"] == 0


def test_the_demo_has_rates_that_give_its_occurrence(team):
    project = build_demo(team["owner"])
    limits = [0.00058, 0.0068, 0.063, 0.46, 2.7, 12.4, 46, 134, 316]  # failures per 1,000: Seo et al. 2022, Table 2
    sheet = Worksheet.objects.get(project=project, name="Guided missile DFMEA (case study)")
    rated = Item.objects.filter(project=project, part_number__regex="^(GM|LA)").exclude(failure_rate=None)
    assert len(rated) == 11
    for item in rated:
        per_thousand = 1000 * (1 - math.exp(-item.failure_rate * 1e-6 * item.quantity * 10_000))
        cause = Mode.objects.get(worksheet=sheet, link__item=item).causes.get()
        assert cause.occurrence == 1 + sum(per_thousand > limit for limit in limits), item.name
    assert Link.objects.filter(project=project, modes=None).exclude(mark="").exists()
