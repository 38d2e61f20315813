"""The agenda, the attendees and the action items, over REST and in files."""

from django.core.files.uploadedfile import SimpleUploadedFile

from apps.meetings import services
from apps.meetings.importing import ATTENDEES
from apps.projects.ledger import current_revision


def test_the_agenda_is_edited_ordered_and_restored(api, meeting, topic_of):
    path = f"meetings/{meeting.pk}/"
    made = api.post(f"{path}topics/", {"title": "Test range"}, headers={"Idempotency-Key": "a"}).json()
    assert api.post(f"{path}topics/", {"title": "Test range"}, headers={"Idempotency-Key": "a"}).json() == made
    assert api.post(f"{path}topics/", {"kind": "risks"}).status_code == 409
    one = f"{path}topics/{made['id']}/"
    assert api.patch(one, {"notes": "Mine", "expected": {"notes": ""}}).status_code == 200
    assert api.patch(one, {"notes": "Stale", "expected": {"notes": ""}}).json()["conflicts"][0]["current"] == "Mine"

    order = [str(pk) for pk in meeting.topics.values_list("pk", flat=True)]
    assert api.post(f"{path}topics/order/", {"order": order[::-1], "expected": order}).status_code == 200
    assert api.post(f"{path}topics/order/", {"order": order[1:] + order[:1], "expected": order}).status_code == 409
    api.post(f"{one}votes/", {"votes": [{"choice": "for"}]})
    api.post(f"{path}action-items/", {"records": [{"text": "Book it", "topic": made["id"]}]})
    before = api.get(path).json()
    removal = api.delete(one).json()["revision"]
    assert meeting.action_items.get().topic is None
    assert api.post(f"{path}undo/", {"change": removal}).status_code == 200
    deletion, listed = api.delete(path).json()["revision"], f"projects/{meeting.project_id}/meetings/"
    assert api.post(listed, {"name": "Another", "date": "2026-04-01", "draft": False}).json()["number"] == 1
    assert api.post(f"{listed}restore/", {"change": deletion}).json()["number"] == 2
    after = api.get(path).json()
    assert [after[key] for key in ("agenda", "attendees", "action_items")] == [
        before[key] for key in ("agenda", "attendees", "action_items")
    ]
    assert [each["name"] for each in api.get(f"{listed}?since=2026-03-06&closed=false").json()["results"]] == [
        "Another"
    ]


def test_bad_input_names_its_field_and_writes_nothing(team, api, api_as, meeting):
    path, foreign = f"meetings/{meeting.pk}/", str(team["outsider"].pk)
    item = services.add_action_item(team["editor"], meeting, "Ask")
    before = current_revision(meeting.project_id)
    for rest, body, field in [
        ("topics/", {"title": " "}, "title"),
        ("topics/", {"kind": "stage", "subject_id": foreign}, "subject_id"),
        ("topics/", {"kind": "overdue", "subject_id": foreign}, "subject_id"),
        ("topics/order/", {"order": [foreign]}, "order"),
        ("undo/", {"change": 1}, "change"),
        ("attendees/delete/", {"ids": [foreign]}, "ids"),
    ]:
        assert list(api.post(path + rest, body).json()) == [field]
    for rest, record, field in [
        ("attendees/", {"user": foreign}, "user"),
        ("attendees/", {"name": "reviewer"}, "user"),
        ("attendees/", {"organisation": "Navy"}, "name"),
        ("action-items/", {"text": "a", "assignee": foreign}, "assignee"),
        ("action-items/", {"text": "a", "topic": foreign}, "topic"),
        ("action-items/", {"text": "a", "due_date": "soon"}, "due_date"),
        ("action-items/", {"text": "a", "id": item.pk}, "id"),
    ]:
        answer = api.post(path + rest, {"records": [{"name": "Fine", "text": "Fine"}, record]}).json()
        assert list(answer["records"]["1"]) == [field]
    targets = [("action-items", item.pk, name) for name in ("due_date", "status", "topic", "assignee")]
    for table, pk, field in [*targets, ("attendees", meeting.attendees.first().pk, "present")]:
        for value in ([1], 1e308, "x" * 3000):
            answer = api.post(f"{path}{table}/edits/", {"edits": [{"id": pk, "field": field, "value": value}]})
            assert list(answer.json()["edits"]["0"]) == ["value"], (field, value)
    assert current_revision(meeting.project_id) == before
    assert api_as("outsider").get(path).status_code == 404
    assert api_as("outsider").get("meeting-action-items/").json()["count"] == 0
    counts = [api.get(f"meeting-action-items/?{each}").json()["count"] for each in ("overdue=false", "mine=true")]
    assert counts == [1, 0]


def test_tables_are_imported_as_people_write_them_and_exports_read_back(eager_jobs, team, api, meeting):
    def upload(part, content, name="file.csv"):
        body = {"file": SimpleUploadedFile(name, content), "kind": f"meeting_{part.replace('-', '_')}"}
        body |= {"target": meeting.pk, "accept": "true"}
        job = api.post(f"projects/{meeting.project_id}/imports/", body, format="multipart").json()["job"]
        found = api.get(f"jobs/{job}/").json()
        return found["result"] or found["error"]

    files = {
        "attendees": "참석자 명단\n\n순번,소속,직책,성명,참석 여부\n"
        "1,해군,소령,=손님,O\n2,군수사,,Viewer,불참\n3,,부장,Guest,\n4,사업청,,owner,\n",
        "agenda": "번호,안건,발표자,비고\n1,시험장 확보,업체,10분\n2,Rows that require action,Editor,\n",
        "action-items": "No.,조치사항,담당자,기한,상태\n1,견적 재요청,Reviewer,2026. 4. 30.,진행 중\n",
    }
    assert [upload(part, text.encode("cp949"))["added"] for part, text in files.items()] == [2, 1, 1]
    assert meeting.attendees.filter(user=team["viewer"], present=False, organisation="군수사").exists()
    assert meeting.attendees.filter(name="Guest", organisation="Supplier", title="부장").exists()
    assert meeting.attendees.get(user=team["owner"]).organisation == "사업청"
    assert meeting.topics.get(kind="risks").presenter == "Editor"
    item = meeting.action_items.get()
    assert (item.assignee, str(item.due_date)) == (team["reviewer"], "2026-04-30")

    before = current_revision(meeting.project_id)
    for part in files:
        for extension, language in (("xlsx", "ko"), ("csv", "en")):
            file = api.get(f"meetings/{meeting.pk}/{part}.{extension}", headers={"Accept-Language": language})
            assert upload(part, file.getvalue(), f"file.{extension}")["added"] == 0, (part, extension)
    assert "B3" in upload("action-items", b"Action item,Due date\nFine,2026-05-01\nLate,soon\n")
    assert current_revision(meeting.project_id) == before

    made = upload("attendees", b"Name,Organisation\nBy mistake,Navy\n")
    assert ATTENDEES.result_url(made) == f"/meetings/{meeting.pk}/attendees/?imported={before + 1}"
    assert api.post(f"meetings/{meeting.pk}/undo/", {"change": made["change"]}).status_code == 200
    assert not meeting.attendees.filter(name="By mistake").exists()


def test_rows_that_require_action_are_the_worksheets_own(api, meeting, worksheet):
    first = next(each for each in api.rows(worksheet) if each["action_required"] and each["action"])
    live, frozen = (each["subject"] for each in api.get(f"meetings/{meeting.pk}/topics/").json()["results"][:2])
    assert live == {key: frozen[key] for key in live}
    api.edit(worksheet, (first, "status", "not_implemented"))
    required = [each for each in api.rows(worksheet) if each["action_required"]]
    after, frozen = (each["subject"] for each in api.get(f"meetings/{meeting.pk}/topics/").json()["results"][:2])
    assert {each["id"] for each in after["rows"]} == {each["id"] for each in required}
    assert (after["count"], after["lacking"]) == (len(required), live["lacking"] + 1)
    assert (frozen["lacking"], frozen["edited_since"]) == (live["lacking"], True)
