import csv
import io
import random

import openpyxl
import pytest

from apps.accounts.models import User
from apps.comments.mentions import find_mentions
from apps.comments.services import count_open_threads
from apps.failures.services.worksheets import update_worksheet
from apps.notices.models import Notice
from apps.projects.ledger import current_revision


@pytest.fixture
def start(api_as, pump):
    ids = [row["id"] for row in api_as("viewer").rows(pump)]

    def post(text="Is this right?", role="reviewer", row=0, field="cause", **options):
        body = {"row": ids[row], "field": field, "text": text}
        return api_as(role).post(f"worksheets/{pump.pk}/threads/", body, **options)

    return post


def told():
    """The notices since the last call."""
    found = sorted(Notice.objects.values_list("recipient__username", "kind"))
    Notice.objects.all().delete()
    return found


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@검토자님 확인 바랍니다", ["ko"]),
        ("확인은@검토자2에게", ["ko2"]),
        ("(@design lead), @KO.", ["lead", "ko"]),
        ("@Design, @Designer", ["design"]),
        ("ko@design.example.com @nobody @", []),
    ],
)
def test_mentions(text, expected):
    names = {"ko": "검토자", "ko2": "검토자2", "lead": "Design lead", "design": ""}
    members = {str(user.pk): user for user in (User(username=key, name=name) for key, name in names.items())}
    assert [members[each["user"]].username for each in find_mentions(text, members.values())] == expected


def test_any_name_can_be_mentioned():
    chance = random.Random(3)
    for _ in range(200):
        names = sorted({"".join(chance.choices("ab가나.*(\\[+", k=chance.randint(1, 4))) for _ in range(6)})
        members = [User(username=name) for name in names]
        chosen = chance.choice(members)
        assert find_mentions(f"See @{chosen} now", members) == [{"user": str(chosen.pk), "text": f"@{chosen}"}]


def test_a_thread_tells_those_it_mentions_and_its_participants(start, api, api_as, pump):
    thread = start("@Viewer @outsider look").json()["thread"]
    assert told() == [("viewer", "comment.mention")]
    path = f"threads/{thread['id']}/"
    reply = api.post(path + "comments/", {"text": "@viewer yes"}).json()["thread"]["comments"][1]
    assert told() == [("reviewer", "comment.reply"), ("viewer", "comment.mention")]
    api.put(f"comments/{reply['id']}/", {"text": "@viewer @owner yes"})
    assert told() == [("owner", "comment.mention")]
    assert api.post(path + "resolve/").json()["thread"]["resolved_by_name"] == "Editor"
    assert (len(told()), count_open_threads(pump)) == (3, 0)
    assert api.post(path + "resolve/").json()["change"] is None
    api_as("reviewer").post(path + "comments/", {"text": "One more thing"})
    assert count_open_threads(pump) == 1


def test_roles(start, api_as, project, client_as):
    thread = start().json()["thread"]
    path, comment = f"threads/{thread['id']}/", f"comments/{thread['comments'][0]['id']}/"
    before = current_revision(project.pk)
    for role, status in (("viewer", 403), ("outsider", 404)):
        client = api_as(role)
        answers = [start(role=role), client.put(comment, {"text": "x"}), client.delete(comment)]
        answers += [client.post(path + step, {"text": "x"}) for step in ("comments/", "resolve/", "reopen/")]
        assert {each.status_code for each in answers} == {status}
    assert api_as("owner").put(comment, {"text": "x"}).status_code == api_as("owner").delete(comment).status_code == 403
    assert (api_as("viewer").get(path).status_code, api_as("outsider").get(path).status_code) == (200, 404)
    assert current_revision(project.pk) == before
    assert "Commented on a cell" in client_as("viewer").get(f"/projects/{project.pk}/changes/").text


def test_a_stale_edit_is_refused_and_the_last_comment_takes_its_thread(start, api_as):
    client = api_as("reviewer")
    path = f"comments/{start('One').json()['thread']['comments'][0]['id']}/"
    assert client.put(path, {"text": "Two", "expected": "One"}).json()["thread"]["comments"][0]["edited_at"]
    assert client.put(path, {"text": "Three", "expected": "One"}).json()["conflicts"][0]["current"] == "Two"
    assert client.delete(path).json()["thread"] is None


def test_a_repeated_request_writes_and_tells_once(start, pump):
    first, second = (start("@owner", headers={"Idempotency-Key": "k"}).json() for _ in range(2))
    assert first == second and (count_open_threads(pump), len(told())) == (1, 1)


@pytest.mark.parametrize(("field", "value"), [("text", " "), ("text", "x" * 5001), ("text", "a\0"), ("field", "no")])
def test_bad_input_names_its_field(start, field, value):
    answer = start(**{field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_an_archived_worksheet_takes_none(start, team, pump):
    update_worksheet(team["owner"], pump, archived=True)
    assert start().status_code == 409


def test_a_thread_survives_its_rows_deletion(start, api, pump):
    thread = start(row=4).json()["thread"]
    deleted = api.post(f"worksheets/{pump.pk}/rows/delete/", {"rows": [thread["row"]]}).json()
    assert api.get(f"threads/{thread['id']}/").json() == thread | {"row_deleted": True}
    assert (count_open_threads(pump), start(row=4).status_code) == (0, 409)
    assert "Stalls · Cause" in api.get(f"worksheets/{pump.pk}/threads/export.csv").getvalue().decode()
    api.post(f"worksheets/{pump.pk}/undo/", {"change": deleted["revision"]})
    assert (api.get(f"threads/{thread['id']}/").json(), count_open_threads(pump)) == (thread, 1)


def test_filters(start, api, pump, team, django_assert_max_num_queries):
    made = [start("A @owner"), start("B", role="editor", row=1), start("C", field="severity")]
    threads = [each.json()["thread"] for each in made]
    api.post(f"threads/{threads[2]['id']}/resolve/")
    queries = {"": "ABC", "state=open": "AB", "state=resolved": "C", f"row={threads[0]['row']}&field=cause": "A"}
    queries |= {f"author={team['editor'].pk}": "B", f"mentions={team['owner'].pk}": "A", "search=b": "B"}
    for query, expected in queries.items():
        with django_assert_max_num_queries(4):
            found = api.get(f"worksheets/{pump.pk}/threads/?{query}").json()["results"]
        assert "".join(each["comments"][0]["text"][0] for each in found) == expected


def test_exports_keep_text_as_text(start, api_as, pump):
    start("=1+1 한글", row=3)
    path, client = f"worksheets/{pump.pk}/threads/export.", api_as("viewer")
    [line] = csv.DictReader(io.StringIO(client.get(path + "csv").getvalue().decode("utf-8-sig")))
    assert [line[key] for key in ("Row", "Cell value", "Author", "Comment")] == [
        "4",
        "Cracked seal",
        "Reviewer",
        "'=1+1 한글",
    ]
    cell = list(openpyxl.load_workbook(io.BytesIO(client.get(path + "xlsx").getvalue())).active.rows)[-1][11]
    assert (cell.value, cell.data_type) == ("=1+1 한글", "s")
    assert client.get(path + "pdf").status_code == api_as("outsider").get(path + "csv").status_code == 404
