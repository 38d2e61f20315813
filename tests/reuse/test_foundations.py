import random
from datetime import date

import pytest

from apps.demo.services import build_demo
from apps.failures.drafts import ActionDraft
from apps.failures.methods.priority import Band
from apps.failures.methods.ratings import Rating
from apps.failures.models import Worksheet
from apps.failures.services.worksheets import add_column, update_worksheet
from apps.notices.models import Notice
from apps.projects.services import remove_member
from apps.reuse.foundations import set_foundation, start_from
from apps.revisions.services import approve, submit
from apps.scales.tables import create_table

MODE = {"item": "Pump", "failure_mode": "Leak", "effect": "Loss", "severity": 7}
SHOWN = ("item", "failure_mode", "effect", "severity", "cause", "occurrence", "detection")


class Family:
    """A foundation in the other project, and its child in the team's."""

    def __init__(self, api, team, project, foundation):
        self.api, self.team, self.foundation = api, team, foundation
        set_foundation(team["editor"], foundation, True)
        self.first = self.release()
        self.child = start_from(team["editor"], project, self.first.pk, "Child")
        self.path = f"worksheets/{self.child.pk}/foundation/"

    def release(self):
        revision = submit(self.team["editor"], self.foundation, [self.team["outsider"].pk])
        approve(self.team["outsider"], revision)
        return revision

    def edit(self, sheet, place, field, value):
        answer = self.api.edit(sheet, (self.api.rows(sheet)[place], field, value))
        assert answer.status_code == 200, answer.text

    def add(self, sheet, **values):
        assert self.api.post(f"worksheets/{sheet.pk}/rows/", {"rows": [{"values": values}]}).status_code < 300

    def delete(self, sheet, place):
        answer = self.api.post(f"worksheets/{sheet.pk}/rows/delete/", {"rows": [self.api.rows(sheet)[place]["id"]]})
        return answer.json()["revision"]

    def offers(self):
        return self.api.get(f"{self.path}offers/").json()["results"]

    def cells(self):
        return [
            (*(each["cells"][0][key] for key in ("base", "theirs", "ours")), each["conflict"]) for each in self.offers()
        ]

    def decide(self, verb, offers=None):
        ids = [each["id"] for each in offers or self.offers()]
        answer = self.api.post(f"{self.path}offers/{verb}/", {"ids": ids})
        assert answer.status_code == 200, answer.text
        return answer.json()["revision"]

    def undo(self, number, sheet=None):
        answer = self.api.post(f"worksheets/{(sheet or self.child).pk}/undo/", {"change": number})
        assert answer.status_code == 200, answer.text
        return answer.json()["revision"]

    def shown(self, sheet):
        return [[row[key] for key in SHOWN] for row in self.api.rows(sheet)]


@pytest.fixture
def family(api, team, project, other, load):
    done = ActionDraft("Test it", "Supplier", date(2026, 1, 5), "completed", "Report 7", Rating(None, 2, None))
    rows = [
        {**MODE, "cause": "Heat", "occurrence": 4, "detection": 3, "actions": [done], "custom": {0: "A"}},
        {**MODE, "cause": "Age", "occurrence": 2, "detection": 5},
        {
            "item": "Fan",
            "failure_mode": "Stall",
            "cause": "Dust",
            "actions": [ActionDraft("No", status="not_implemented")],
        },
    ]
    return Family(api, team, project, load(other, *rows, name="Hidden name", columns=["Note"]))


def test_a_child_has_the_rows_with_open_actions(family, api):
    rows = api.rows(family.child)
    assert [(row["cause"], row["rpn"], row["rpn_after"]) for row in rows[:2]] == [("Heat", 84, 42), ("Age", 70, 70)]
    assert [rows[0][key] for key in ("status", "evidence", "owner", "due_date")] == ["open", "", "", None]
    assert (list(rows[0]["custom"].values()), rows[2]["actions"]) == (["A"], [])
    family.release()
    assert family.offers() == []


def test_offers_show_three_values_and_a_shared_one_is_one_offer(family):
    for field, value in (("severity", 9), ("occurrence", 6), ("detection", 1)):
        family.edit(family.foundation, 0, field, value)
    family.edit(family.child, 0, "occurrence", 3)
    family.edit(family.child, 0, "detection", 1)
    assert family.offers() == []
    family.release()
    assert family.cells() == [("7", "9", "7", False), ("4", "6", "3", True)]
    assert family.api.get(family.path).json()["offers"] == 2
    family.decide("accept", family.offers()[:1])
    first, second, _ = family.api.rows(family.child)
    assert (first["severity"], first["occurrence"], first["effect_id"]) == (9, 3, second["effect_id"])
    assert family.api.get(family.path).json()["offers"] == 1


@pytest.mark.parametrize(("verb", "held"), [("accept", "6"), ("decline", "4")])
def test_what_is_decided_returns_only_by_undo_or_a_new_change(family, verb, held):
    family.edit(family.foundation, 0, "occurrence", 6)
    family.release()
    undone = family.undo(family.decide(verb))
    assert family.cells() == [("4", "6", "4", False)]
    family.undo(undone)
    family.release()
    assert family.offers() == []
    family.edit(family.foundation, 0, "occurrence", 8)
    family.release()
    assert family.cells() == [("6", "8", held, held != "6")]


def test_rows_actions_and_columns_come_and_go(family, team):
    sheet, child = family.foundation, family.child
    family.edit(child, 0, "failure_mode", "Seeps")
    family.delete(sheet, 2)
    family.add(sheet, **MODE, cause="Salt", action="Coat it")
    family.edit(sheet, 0, "action", "Test it twice")
    family.edit(sheet, 1, "action", "Replace")
    add_column(team["editor"], sheet, "Source")
    family.api.post(
        f"worksheets/{sheet.pk}/edits/",
        {
            "edits": [
                {
                    "row": family.api.rows(sheet)[1]["id"],
                    "field": f"custom:{sheet.columns.last().pk}",
                    "value": "Field",
                    "expected": "",
                }
            ]
        },
    )
    family.release()
    assert [(each["kind"], each["on_action"], each["conflict"]) for each in family.offers()] == [
        ("changed", True, False),
        ("changed", False, False),
        ("added", True, False),
        ("deleted", False, False),
        ("added", False, False),
    ]
    before = family.shown(child)
    family.undo(family.decide("accept"))
    assert family.shown(child) == before
    family.decide("accept")
    rows = family.api.rows(child)
    assert [(row["cause"], row["action"]) for row in rows] == [
        ("Heat", "Test it twice"),
        ("Age", "Replace"),
        ("Salt", "Coat it"),
    ]
    assert len({row["mode_id"] for row in rows}) == 1
    assert rows[1]["custom"] == {str(child.columns.get(name="Source").pk): "Field"}
    family.edit(sheet, 2, "cause", "Brine")
    family.release()
    assert family.cells() == [("Salt", "Brine", "Salt", False)]


def test_deleting_against_editing_is_a_conflict_either_way(family):
    family.delete(family.child, 2)
    family.edit(family.foundation, 2, "cause", "Sand")
    family.edit(family.child, 1, "detection", 9)
    gone = family.delete(family.foundation, 1)
    family.release()
    deleted, added = offers = family.offers()
    assert [(each["kind"], each["conflict"]) for each in offers] == [("deleted", True), ("added", True)]
    family.decide("decline", [deleted])
    family.decide("accept", [added])
    assert [row["cause"] for row in family.api.rows(family.child)] == ["Heat", "Sand", "Age"]
    family.undo(gone, family.foundation)
    family.release()
    assert family.cells() == [("", "5", "9", True)]
    family.decide("decline")
    assert family.offers() == []


@pytest.mark.parametrize("seed", range(3))
def test_accepting_everything_in_any_order_gives_the_foundation(family, seed):
    chance, sheet = random.Random(seed), family.foundation
    for round_ in range(2):
        for step in range(6):
            count, word = len(family.api.rows(sheet)), f"Text {round_}{step}"
            what = chance.choice(["add", "delete", "severity", "item", "failure_mode", "cause", "effect"])
            if what == "add" or count == 1:
                family.add(sheet, **MODE, cause=word)
            elif what == "delete":
                family.delete(sheet, chance.randrange(count))
            else:
                family.edit(sheet, chance.randrange(count), what, chance.randint(1, 10) if what == "severity" else word)
        family.release()
        while offers := family.offers():
            family.decide("accept", chance.sample(offers, (len(offers) + 1) // 2))
        assert family.shown(family.child) == family.shown(sheet)


def test_a_stale_choice_changes_nothing(family, api):
    family.edit(family.foundation, 0, "occurrence", 6)
    family.release()
    seen = api.get(f"{family.path}offers/").json()
    family.edit(family.child, 0, "occurrence", 1)
    for body in ({"ids": [seen["results"][0]["id"]]}, {"group": "all", "version": seen["version"]}):
        assert api.post(f"{family.path}offers/accept/", body).status_code == 409
    for body in ({}, {"group": "all"}):
        assert api.post(f"{family.path}offers/accept/", body).status_code == 400
    assert api.rows(family.child)[0]["occurrence"] == 1


def test_one_who_may_not_see_the_foundation_learns_nothing(family, api_as, client_as, team, project, other):
    family.edit(family.foundation, 0, "cause", "Hidden cause")
    family.release()
    assert [each.recipient for each in Notice.objects.filter(kind="foundation.released")] == [team["editor"]]
    offers = family.offers()
    family.decide("decline")
    owner = api_as("owner")
    assert owner.get(family.path).json()["started_from"] is None
    assert owner.get("foundations/").json()["results"] == []
    assert owner.get(f"{family.path}offers/").status_code == 404
    assert owner.post(f"{family.path}offers/accept/", {"ids": [offers[0]["id"]]}).status_code == 404
    start = owner.post(f"projects/{project.pk}/worksheets/from-foundation/", {"revision": family.first.pk})
    assert start.status_code == 400
    read = owner.get(f"projects/{project.pk}/changes/?after=0").text + client_as("owner").get(f"/{family.path}").text
    for secret in ("Hidden", "Library", family.foundation.pk, family.first.pk, other.pk):
        assert str(secret) not in read
    assert api_as("outsider").get(f"worksheets/{family.foundation.pk}/foundation/").json()["children"] == []
    remove_member(team["outsider"], other.memberships.get(user=team["editor"]))
    assert family.api.get(f"{family.path}offers/").status_code == 404


def test_roles_and_marks(api, api_as, team, project, worksheet):
    mark, start = f"worksheets/{worksheet.pk}/foundation/", f"projects/{project.pk}/worksheets/from-foundation/"
    revision = submit(team["editor"], worksheet, [team["editor"].pk])
    body = {"revision": revision.pk, "is_foundation": True}
    assert [api_as(role).put(mark, body).status_code for role in ("outsider", "reviewer", "editor")] == [404, 403, 200]
    assert api.post(start, body).status_code == 400  # it is not released yet
    approve(team["editor"], revision)
    assert [api_as(role).post(start, body).status_code for role in ("outsider", "reviewer")] == [404, 403]
    [child] = {api.post(start, body, headers={"Idempotency-Key": "a"}).json()["id"] for _ in range(2)}
    assert project.worksheets.count() == 2
    assert api.get(f"worksheets/{child}/summary/").json()["rpn_sum"] == 1277
    assert api_as("reviewer").post(f"worksheets/{child}/foundation/offers/decline/", {"ids": ["a"]}).status_code == 403
    api.put(mark, {"is_foundation": False})
    assert api.post(start, body).status_code == 400


def test_kind_scale_and_a_projects_own_table_are_carried(api, team, project, other, load):
    bands = [Band((1, 3), (1, 5), (1, 5), "L"), Band((4, 5), (1, 5), (1, 5), "H")]
    table = create_table(team["outsider"], other, "Short", 5, bands)
    create_table(team["owner"], project, "Short", 5, [Band((1, 5), (1, 5), (1, 5), "M")])
    row = {**MODE, "severity": 4, "cause": "Heat", "occurrence": 1, "detection": 1, "extras": {"sample_size": "5"}}
    family = Family(api, team, project, load(other, row, scale=5, kind="process", ap_table=str(table.pk)))
    child = Worksheet.objects.get(pk=family.child.pk)
    assert (child.scale, child.kind, child.table.name, api.rows(child)[0]["ap"]) == (5, "process", "Short (2)", "H")
    assert start_from(team["editor"], project, family.first.pk).ap_table == child.ap_table != str(table.pk)
    update_worksheet(team["editor"], family.foundation, scale=10, ap_table="")
    family.edit(family.foundation, 0, "severity", 9)
    family.edit(family.foundation, 0, "sample_size", "8")
    family.release()
    assert family.cells() == [("5", "8", "5", False)]
    family.decide("accept")
    assert api.rows(child)[0]["sample_size"] == "8"


def test_the_demo_has_a_child_with_changes_on_offer(api, team):
    child = build_demo(team["editor"]).worksheets.get(lineage__isnull=False)
    offers = api.get(f"worksheets/{child.pk}/foundation/offers/").json()["results"]
    assert sorted((each["kind"], each["conflict"]) for each in offers) == [
        ("added", False),
        ("changed", False),
        ("changed", False),
        ("changed", True),
    ]
