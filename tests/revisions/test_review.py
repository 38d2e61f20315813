import gzip
import hashlib
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from apps.failures.models import Worksheet
from apps.failures.services.worksheets import create_worksheet, update_worksheet
from apps.notices.models import Notice
from apps.projects.services import change_role, remove_member, update_project
from apps.revisions import services
from apps.revisions.models import Content, Revision


def told(kind):
    return sorted(Notice.objects.filter(kind=f"revision.{kind}").values_list("recipient__username", flat=True))


def together(*calls):
    start = Barrier(len(calls))

    def run(call):
        start.wait()
        try:
            return call().status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_the_last_approval_releases_and_logs_the_digest(submit, act, api, project):
    revision = submit("reviewer", "owner", note="First issue").json()
    assert (revision["number"], revision["state"], revision["summary"]["rpn_sum"]) == (1, "in_review", 1277)
    assert act("reviewer", revision, "approve").json()["state"] == "in_review"
    assert act("reviewer", revision, "reject", comment="On second thoughts").status_code == 409
    revision = act("owner", revision, "approve").json()
    assert (revision["state"], revision["self_approved"]) == ("released", False)
    assert (told("submitted"), told("approved")) == (["owner", "reviewer"], ["editor"])
    assert told("released") == ["editor", "reviewer"]
    stored = b"".join(api.get(f"revisions/{revision['id']}/file/").streaming_content)
    logged = project.changes.latest("number").as_dict()
    assert logged["detail"]["digest"] == hashlib.sha256(gzip.decompress(stored)).hexdigest()
    assert act("owner", revision, "withdraw").status_code == 409


def test_a_rejection_needs_a_reason_and_uses_up_the_number(submit, act):
    revision = submit("reviewer", "owner").json()
    assert submit("reviewer").status_code == 409
    assert list(act("reviewer", revision, "reject", comment=" ").json()) == ["comment"]
    assert act("reviewer", revision, "reject", comment="Row 3").json()["state"] == "rejected"
    assert act("owner", revision, "approve").status_code == 409
    assert submit("reviewer").json()["number"] == 2
    assert Content.objects.count() == 2


def test_roles(submit, act, api_as, worksheet):
    assert [submit("owner", by=role).status_code for role in ("outsider", "viewer", "reviewer")] == [404, 403, 403]
    assert [list(submit(*named).json()) for named in (["viewer"], ["outsider"], [])] == [["reviewers"]] * 3
    revision = submit("reviewer", by="owner").json()
    for verb in ("approve", "withdraw"):
        assert [act(role, revision, verb).status_code for role in ("outsider", "viewer", "editor")] == [404, 403, 403]
    paths = [f"revisions/{revision['id']}/{part}" for part in ("", "rows/", "worksheet/", "report/", "file/")]
    for path in [*paths, f"worksheets/{worksheet.pk}/revisions/", f"worksheets/{worksheet.pk}/comparison/?old=1"]:
        assert [api_as(role).get(path).status_code for role in ("viewer", "outsider")] == [200, 404]
    assert act("owner", revision, "withdraw").json()["state"] == "withdrawn"


def test_one_person_can_release_and_the_record_says_so(submit, act, api):
    revision = act("editor", submit("editor").json(), "approve").json()
    assert (revision["state"], revision["self_approved"]) == ("released", True)
    assert "submitter alone" in api.get(f"revisions/{revision['id']}/report/").json()["revision"]


def test_an_empty_worksheet_is_refused(api, team, project):
    empty = create_worksheet(team["editor"], project, name="Empty")
    assert api.post(f"worksheets/{empty.pk}/revisions/", {"reviewers": [str(team["owner"].pk)]}).status_code == 409
    assert not Content.objects.exists()


def test_a_repeated_request_submits_once(submit):
    first, second = (submit("reviewer", headers={"Idempotency-Key": "k"}).json() for _ in range(2))
    assert first == second and Content.objects.count() == 1


@pytest.mark.parametrize("leaves", [True, False])
def test_a_reviewer_who_is_gone_blocks_the_release_until_replaced(submit, act, team, project, client_as, leaves):
    revision = submit("reviewer", "owner").json()
    review = next(each["id"] for each in revision["reviews"] if each["reviewer_name"] == "Reviewer")
    swap = {"review": review, "reviewer": str(team["editor"].pk)}
    assert list(act("editor", revision, "reassign", **swap).json()) == ["review"]
    membership = project.memberships.get(user=team["reviewer"])
    remove_member(team["owner"], membership) if leaves else change_role(team["owner"], membership, "viewer")
    assert act("reviewer", revision, "approve").status_code == (404 if leaves else 403)
    assert act("owner", revision, "approve").json()["state"] == "in_review"
    assert "Name instead" in client_as("editor").get(f"/revisions/{revision['id']}/").text
    client_as("editor").post(f"/revisions/{revision['id']}/reassign/", swap)
    revision = act("editor", revision, "approve").json()
    assert revision["state"] == "released"
    decisions = {each["reviewer_name"]: each["decision"] for each in revision["reviews"]}
    assert decisions == {"Reviewer": "replaced", "Owner": "approved", "Editor": "approved"}


def test_a_release_outlasts_later_changes(released, api, team, project, worksheet):
    paths = [f"revisions/{released['id']}/{part}" for part in ("", "rows/", "worksheet/", "report/")]
    before = [api.get(path).json() for path in paths]
    assert before[1]["results"] == (rows := api.rows(worksheet))
    assert api.edit(worksheet, (rows[0], "item", "Other"), (rows[0], "severity", 2)).status_code == 200
    update_worksheet(team["editor"], worksheet, name="Renamed", ap_table="aiag-vda-2019")
    update_project(team["owner"], project, name="Renamed", marking="Secret")
    type(team["reviewer"]).objects.update(name="Renamed")
    assert [api.get(path).json() for path in paths] == before


def test_simultaneous_decisions_have_one_outcome(transactional_db, submit, act):
    assert sorted(together(lambda: submit("reviewer", "owner"), lambda: submit("reviewer", "owner"))) == [201, 409]
    first = {"id": Revision.objects.get().pk}
    assert together(lambda: act("reviewer", first, "approve"), lambda: act("owner", first, "approve")) == [200, 200]
    assert Revision.objects.get().state == "released"
    second = submit("reviewer").json()
    answers = together(lambda: act("reviewer", second, "approve"), lambda: act("editor", second, "withdraw"))
    outcome = Revision.objects.get(number=2)
    assert (answers, outcome.state, outcome.reviews.get().decision) in (
        ([200, 409], "released", "approved"),
        ([409, 200], "withdrawn", "pending"),
    )


def test_editing_goes_on_while_a_worksheet_is_frozen(transactional_db, submit, api_as, worksheet, monkeypatch):
    other, freeze = api_as("owner"), services.freeze
    row = other.rows(worksheet)[0]

    def edit():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '5s'")
        try:
            return other.edit(worksheet, (row, "occurrence", 1))
        finally:
            connection.cursor().execute("RESET lock_timeout")

    def freeze_beside_an_edit(found: Worksheet):
        assert together(edit) == [200]
        return freeze(found)

    monkeypatch.setattr(services, "freeze", freeze_beside_an_edit)
    revision = submit("reviewer").json()
    assert revision["summary"]["rpn_sum"] == 1277
    assert other.get(f"worksheets/{worksheet.pk}/comparison/?old=1").json()["counts"]["changed"] == 1
