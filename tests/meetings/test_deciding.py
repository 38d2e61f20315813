"""A decision takes effect on exactly the version that was shown, or not at all."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from apps.csp.models import Snapshot
from apps.csp.services import stages
from apps.csp.services.plans import update_plan
from apps.dashboard.items.story import Subject
from apps.meetings import services
from apps.meetings.following import story
from apps.meetings.models import Decision, Minutes
from apps.meetings.record import read_meeting
from apps.notices.services import inbox
from apps.projects.ledger import current_revision
from apps.revisions.services import withdraw
from apps.web.errors import Conflict


def at(topic, rest=""):
    return f"meetings/{topic.meeting_id}/topics/{topic.pk}/{rest}"


def decide(api, topic, outcome, version, note=""):
    return api.post(at(topic, "decision/"), {"outcome": outcome, "version": version, "note": note})


def vote(api, topic, choice, version, **who):
    return api.post(at(topic, "votes/"), {"version": version, "votes": [{"choice": choice, **who}]})


def test_a_stage_is_frozen_as_shown_and_refused_once_changed(team, api, api_as, meeting, stage, topic_of):
    topic, version = topic_of("stage")
    assert vote(api_as("reviewer"), topic, "for", version).json()["tally"] == {"for": 1, "against": 0, "abstain": 0}
    update_plan(team["editor"], stage.plan, {"equipment_cost": "2000000000"})
    before = current_revision(meeting.project_id)
    refused = decide(api, topic, "approve", version)
    assert (refused.status_code, refused.json()["conflicts"][0]["expected"]) == (409, version)
    assert vote(api, topic, "for", version).status_code == 409
    assert "version" in api.post(at(topic, "decision/"), {"outcome": "approve"}).json()
    assert (current_revision(meeting.project_id), Snapshot.objects.count()) == (before, 0)

    shown = api.get(at(topic)).json()
    assert (shown["tally"]["for"], shown["votes"][0]["counts"]) == (0, False)
    assert (shown["subject"]["total"], shown["subject"]["cap"]) == ("2550000", "60000000")
    assert decide(api_as("viewer"), topic, "approve", shown["version"]).status_code == 403
    assert decide(api_as("reviewer"), topic, "approve", shown["version"]).json()["decision"]["took_effect"]
    stage.refresh_from_db()
    assert (stage.state, stage.signed_version) == ("decided", shown["version"])
    assert current_revision(meeting.project_id) == before + 1
    assert api.delete(at(topic, "decision/")).status_code == 409
    [told] = story(Subject(meeting.project, None, {}, frozenset(), frozenset([stage.plan_id])))
    assert told.rows == [["Initial spares · Stage 1, first list", "1st ILS-MT", date(2026, 3, 5), "Approved", ""]]
    assert api.delete(at(topic)).status_code == api.delete(f"meetings/{meeting.pk}/").status_code == 409


def test_an_amended_stage_goes_back_and_may_return_to_the_same_meeting(team, api, meeting, stage, topic_of):
    topic, version = topic_of("stage")
    assert list(decide(api, topic, "amend", version).json()) == ["note"]
    assert decide(api, topic, "amend", version, "One pump is enough").status_code == 201
    stage.refresh_from_db()
    assert (stage.state, stage.note) == ("draft", "One pump is enough")
    assert api.post(f"meetings/{meeting.pk}/topics/draft/").json() == {"added": []}
    stages.override(team["editor"], stage, stage.plan.candidates.get(name="Pump").pk, 1, "As the meeting asked")
    stages.propose(team["editor"], stage)
    assert len(api.post(f"meetings/{meeting.pk}/topics/draft/").json()["added"]) == 1
    totals = [each["subject"]["total"] for each in read_meeting(meeting)["agenda"] if each["kind"] == "stage"]
    assert totals == ["2550000", "1350000"]


def test_a_revision_needs_its_reviewer_or_an_owner(api, api_as, meeting, revision, topic_of):
    topic, version = topic_of("revision")
    reviewer = str(meeting.attendees.get(name="Reviewer").pk)
    assert version == revision.digest
    assert vote(api, topic, "for", version, attendee=reviewer).status_code == 200
    assert decide(api, topic, "approve", version).status_code == 403, "a show of hands is not a signature"
    vote(api_as("reviewer"), topic, "against", version)
    assert vote(api, topic, "for", version, attendee=reviewer).status_code == 409
    assert list(decide(api_as("owner"), topic, "approve", version).json()) == ["note"]
    vote(api_as("reviewer"), topic, "for", version)
    assert decide(api, topic, "approve", version).json()["subject"]["reviews"][0]["decision"] == "approved"
    revision.refresh_from_db()
    assert revision.state == "released"
    assert list(revision.reviews.values_list("decision", "comment")) == [("approved", "1st ILS-MT (2026-03-05)")]
    assert api.post(f"meetings/{meeting.pk}/attendees/delete/", {"ids": [reviewer]}).status_code == 409


@pytest.mark.parametrize(("outcome", "state"), [("approve", "released"), ("reject", "rejected")])
def test_an_owner_signs_in_a_reviewers_place(api_as, revision, topic_of, outcome, state):
    topic, version = topic_of("revision")
    assert decide(api_as("owner"), topic, outcome, version, "Agreed in the room").status_code == 201
    revision.refresh_from_db()
    signed = [(each.reviewer_name, each.decision) for each in revision.reviews.all()]
    assert (revision.state, signed) == (state, [("Reviewer", "replaced"), ("Owner", signed[1][1])])
    assert signed[1][1].startswith(outcome)


def test_a_withdrawn_revision_is_refused_and_votes_mind_who_casts_them(team, api, api_as, meeting, revision, topic_of):
    topic, version = topic_of("revision")
    guest = meeting.attendees.get(name="Guest")
    assert vote(api_as("viewer"), topic, "for", version).status_code == 403
    assert vote(api_as("reviewer"), topic, "for", version, attendee=guest.pk).status_code == 403
    assert list(vote(api, topic, "for", version, attendee=topic.pk).json()) == ["attendee"]
    assert vote(api, topic, "abstain", version, attendee=guest.pk).json()["tally"]["abstain"] == 1
    api.post(
        f"meetings/{meeting.pk}/attendees/edits/", {"edits": [{"id": guest.pk, "field": "present", "value": False}]}
    )
    assert not topic.votes.exists()
    assert vote(api, topic, "for", version, attendee=guest.pk).status_code == 409
    withdraw(team["editor"], revision)
    assert decide(api_as("owner"), topic, "approve", version).status_code == 409
    assert not Decision.objects.exists()


def test_of_two_decisions_at_once_one_stands(transactional_db, team, stage, topic_of):
    topic, version = topic_of("stage")

    def attempt(outcome):
        try:
            return services.record_decision(team["reviewer"], topic, outcome, version, "Why").outcome
        except Conflict:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        [won] = filter(None, pool.map(attempt, ["approve", "reject"]))
    stage.refresh_from_db()
    assert stage.state == {"approve": "decided", "reject": "draft"}[won]


def test_a_closed_record_never_changes_and_the_next_agenda_follows_on(
    team, project, api, api_as, client_as, meeting, worksheet, stage, topic_of
):
    path, editor = f"meetings/{meeting.pk}/", team["editor"]
    other = services.add_topic(editor, meeting, title="Test range")
    services.record_decision(editor, other, "defer")
    item = services.add_action_item(editor, meeting, "Get a quotation", owner="reviewer", due_date="2026.3.9")
    assert (item.assignee, item.due_date) == (team["reviewer"], date(2026, 3, 9))
    assert inbox(team["reviewer"])[0].excerpt == "Get a quotation"
    mine = client_as("reviewer").get("/actions/")
    assert "Get a quotation" in mine.text
    assert mine.context["counts"] == {"open": 1, "overdue": 1, "closed": 0}
    presented = api.get(path).json()["version"]
    api.edit(worksheet, (api.rows(worksheet)[0], "occurrence", 1))
    assert api.post(f"{path}close/", {"version": presented}).status_code == 409
    presented = api.get(path).json()["version"]
    services.update_topic(editor, other, notes="Writing up changes no figure")
    assert api.post(f"{path}close/", {"version": presented}).json()["closed"]
    record = api.get(path).content
    assert "Test range" in client_as("viewer").get(f"/{path}").text

    api.edit(worksheet, (api.rows(worksheet)[0], "occurrence", 10))
    update_plan(editor, stage.plan, {"name": "Renamed"})
    topic, version = topic_of("stage")

    def edit(who, field, value):
        return api_as(who).post(
            f"{path}action-items/edits/", {"edits": [{"id": item.pk, "field": field, "value": value}]}
        )

    refused = [
        api.patch(path, {"place": "Elsewhere"}),
        api.delete(path),
        api.post(f"{path}close/"),
        api.post(f"{path}topics/", {"title": "More"}),
        api.patch(at(topic), {"notes": "More"}),
        api.delete(at(other, "decision/")),
        api.post(f"{path}attendees/", {"records": [{"name": "Late"}]}),
        api.post(f"{path}action-items/delete/", {"ids": [item.pk]}),
        vote(api, topic, "for", version),
        decide(api, topic, "approve", version),
        edit("editor", "text", "Something else"),
    ]
    assert {each.status_code for each in refused} == {409}
    assert edit("reviewer", "due_date", "2030-01-01").status_code == 403
    assert edit("reviewer", "status", "done").status_code == 200
    assert api.get(path).content == record

    second = services.create_meeting(editor, project, name="2nd", date=date(2026, 4, 2))
    following = read_meeting(second)
    kinds = [each["kind"] for each in following["agenda"]]
    assert kinds == ["action_items", "changes", "risks", "revision", "stage", "other"]
    assert following["agenda"][0]["subject"]["items"][0]["status"] == "done"
    assert following["agenda"][1]["subject"]["count"] == 2
    assert [each["organisation"] for each in following["attendees"]] == ["", "Army", "Programme office", "Supplier"]
    services.close(editor, second)
    third = services.create_meeting(editor, project, name="3rd", date=date(2026, 5, 7))
    assert list(third.topics.values_list("kind", flat=True)) == ["risks", "revision", "stage"]

    Minutes.objects.filter(meeting=meeting).update(content="{}")
    assert "damaged" in api.get(path).json()["detail"]


def test_the_page_names_awaited_reviewers_and_a_withdrawal(team, client_as, meeting, revision, topic_of):
    path = f"/meetings/{meeting.pk}/?topic={topic_of('revision')[0].pk}"
    assert '"awaited": ["Reviewer"]' in client_as("owner").get(path).content.decode()
    assert '"awaited": []' in client_as("reviewer").get(path).content.decode()
    withdraw(team["editor"], revision)
    assert "withdrawn before it was decided" in client_as("owner").get(path).content.decode()
