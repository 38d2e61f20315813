import json
from decimal import Decimal

import pytest
from django.utils import translation
from websockets.sync.client import connect

from apps.accounts.services import create_token
from apps.meetings import services
from apps.meetings.presenting.slides import slides_of
from apps.meetings.record import read_meeting
from apps.meetings.topics import topic_blocks
from apps.projects.ledger import current_revision
from apps.projects.models import Project


def blocks_of(topic):
    return {each.key.split("-", 2)[2]: each for each in topic_blocks({"number": 1, **topic})}


def test_one_person_presents_until_another_takes_over_and_nothing_is_logged(meeting, api_as, team):
    path, before = f"meetings/{meeting.pk}/presentation/", current_revision(meeting.project_id)
    editor, reviewer, viewer, outsider = map(api_as, ("editor", "reviewer", "viewer", "outsider"))
    assert viewer.get(path).json() == {"presenter": None, "slide": "cover", "first": 0, "last": None, "sequence": 0}
    assert editor.put(path, {"slide": "agenda", "first": 3, "last": 9}).status_code == 200
    presenter = {"id": str(team["editor"].pk), "name": "Editor"}
    assert viewer.get(path).json() == {"presenter": presenter, "slide": "agenda", "first": 3, "last": 9, "sequence": 1}

    assert [each.put(path, {"slide": "cover"}).status_code for each in (reviewer, viewer, outsider)] == [409, 403, 404]
    assert [each.delete(path).status_code for each in (reviewer, viewer, outsider)] == [409, 403, 404]
    assert reviewer.put(path, {"slide": "outcome", "take_over": True}).json()["presenter"]["name"] == "Reviewer"
    assert editor.put(path, {"slide": "cover"}).json()["detail"] == "Reviewer is presenting."
    assert reviewer.delete(path).json() == {
        "presenter": None,
        "slide": "outcome",
        "first": 0,
        "last": None,
        "sequence": 3,
    }
    assert current_revision(meeting.project_id) == before

    for field, value in [
        ("slide", "a\0"),
        ("slide", "x" * 65),
        ("slide", None),
        ("first", -1),
        ("first", 1e308),
        ("last", 1),
    ]:
        answer = editor.put(path, {"slide": "cover", "first": 2, field: value})
        assert (answer.status_code, list(answer.json())) == (400, [field])
    Project.objects.update(archived=True)
    assert editor.put(path, {"slide": "cover"}).status_code == 409
    Project.objects.update(archived=False)
    assert editor.delete(f"meetings/{meeting.pk}/").status_code == 200


def test_a_move_reaches_a_socket_through_the_database(server, meeting, api, team):
    headers = {"Authorization": f"Bearer {create_token(team['viewer'], 'test')[1]}"}
    address = f"{server.replace('http', 'ws')}/ws/projects/{meeting.project_id}/"
    with connect(address, proxy=None, additional_headers=headers) as socket:
        messages = (json.loads(socket.recv(timeout=20)) for _ in range(20))
        next(each for each in messages if each["type"] == "presence")
        moved = api.put(f"meetings/{meeting.pk}/presentation/", {"slide": "agenda"}).json()
        told = next(each for each in messages if each["type"] == "presentation")
    assert told == {"type": "presentation", "meeting": str(meeting.pk), "presentation": moved}


def test_slides_have_the_same_keys_in_both_languages_and_keep_text_as_text(meeting, team, api_as):
    services.add_topic(team["editor"], meeting, title="<b>Date</b>", notes="<script>1</script>\nSecond line")
    path, viewer = f"meetings/{meeting.pk}/slides/", api_as("viewer")
    english, korean = (viewer.get(path, headers={"Accept-Language": each}).json()["slides"] for each in ("en", "ko"))
    keys = [each["key"] for each in english]
    assert keys == [each["key"] for each in korean]
    assert keys[:3] == ["cover", "attendees", "agenda"]
    assert keys[-5:] == [*(f"topic-{each.pk}" for each in meeting.topics.all()), "outcome"]
    assert (english[2]["title"], korean[2]["title"]) == ("Agenda", "안건")
    assert "&lt;b&gt;Date" in english[-2]["html"]
    assert not any("<script>" in each["html"] or "<b>Date" in each["html"] for each in english)
    assert [each["key"] for each in viewer.get(f"{path}?brief=true").json()["slides"] if each["html"]] == ["outcome"]
    assert api_as("outsider").get(path).status_code == 404


def test_a_stage_and_a_revision_show_their_figures(meeting):
    record = read_meeting(meeting)
    topics = {each["kind"]: each for each in record["agenda"]}
    stage = blocks_of(topics["stage"])
    assert stage["figures"].figures[0].value == stage["bought"].totals[-1] == 2 * 1_200_000 + 5 * 30_000
    assert sorted(stage["bought"].rows) == [["Pump", 1_200_000, 2, 2_400_000], ["Seal", 30_000, 5, 150_000]]
    revision = blocks_of(topics["revision"])
    assert revision["figures"].figures[0].value == 14
    assert revision["facts"].text == "Reviewers: Reviewer (Not decided)"
    keys = [block.key for slide in slides_of(record) for block in slide.blocks]
    assert len(keys) == len(set(keys))

    over = topics["stage"]["subject"] | {"over_cap": True, "left": "-0.5", "cap": "2549999.5", "bought": 1002}
    over = blocks_of({"kind": "stage", "subject": over})
    assert (over["caution-0"].tone, over["bought"].omitted) == ("bad", 1000)
    assert (over["figures"].figures[2].value, over["figures"].figures[2].decimals) == (Decimal("-0.5"), 2)
    assert blocks_of({"kind": "stage", "subject": None})["gone"].tone == "warning"
    assert blocks_of({"kind": "other", "subject": None}) == {}


@pytest.mark.parametrize(
    ("kind", "name"), [("risks", "rows"), ("overdue", "actions"), ("stale", "results"), ("action_items", "items")]
)
def test_a_topic_with_nothing_left_says_so(kind, name):
    assert [each.tone for each in blocks_of({"kind": kind, "subject": {"count": 0, name: []}}).values()] == ["good"]


def test_a_frozen_reason_is_read_in_the_readers_language():
    result = {"kind": "spares_run", "name": "Plan", "url": "/", "reasons": {"en": ["Price"], "ko": ["단가"]}}
    with translation.override("ko"):
        table = blocks_of({"kind": "stale", "subject": {"count": 3, "results": [result]}})["results"]
    assert (table.rows[0][-1], table.omitted) == ("단가", 2)
