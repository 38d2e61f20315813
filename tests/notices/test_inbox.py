import pytest
from django.db import transaction

from apps.notices import services
from apps.notices.models import Notice
from apps.projects.services import remove_member


@pytest.fixture
def tell(team, project):
    def send(*roles, subject="Leaks", url="/account/", **more):
        return services.send(
            project, team["editor"], [team[role] for role in roles], "comment.mention", subject=subject, url=url, **more
        )

    return send


def test_each_member_is_told_once_but_not_the_actor_or_an_outsider(tell):
    assert [each.recipient.username for each in tell("viewer", "viewer", "editor", "outsider")] == ["viewer"]


def test_a_write_that_fails_tells_nobody(tell):
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        tell("viewer")
        raise ZeroDivisionError
    assert not Notice.objects.exists()


def test_each_reader_sees_their_own_language(tell, api_as):
    tell("viewer", subject="100% <b>")
    read = [api_as("viewer").get("notices/", headers={"Accept-Language": code}).json() for code in ("en", "ko")]
    assert [each["results"][0]["sentence"] for each in read] == [
        "Editor mentioned you on “100% <b>”",
        "Editor 님이 “100% <b>”에서 회원님을 언급했습니다",
    ]


def test_opening_marks_one_read_and_the_button_marks_all(tell, client_as):
    [first], _, [others] = tell("viewer", excerpt="<script>x</script>" + "y" * 900), tell("viewer"), tell("owner")
    client = client_as("viewer")
    page = client.get("/inbox/").text
    assert 'side-count">2<' in page and "&lt;script&gt;x" in page
    assert client.get(first.get_absolute_url()).url == "/account/"
    assert client.get(others.get_absolute_url()).status_code == 404
    assert len(client.get("/inbox/?unread").context["page"]) == 1
    assert client.post("/inbox/", follow=True).context["unread"] == 0
    assert list(Notice.objects.filter(read_at=None)) == [others]


def test_the_api_marks_only_ones_own(tell, api_as):
    [mine], _, [others] = tell("viewer"), tell("viewer"), tell("owner")
    client = api_as("viewer")
    assert client.post("notices/read/", {"notices": [mine.pk, others.pk]}).json() == {"unread": 1}
    assert (client.get("notices/?unread=true").json()["count"], client.get("notices/").json()["count"]) == (1, 2)
    assert client.post("notices/read/").json() == {"unread": 0}
    assert api_as("owner").get("notices/?unread=true").json()["count"] == 1


def test_a_long_inbox_is_paged_newest_first(tell, client_as):
    for number in range(52):
        tell("viewer", subject=str(number))
    assert [each.subject for each in client_as("viewer").get("/inbox/?page=2").context["page"]] == ["1", "0"]


def test_someone_removed_no_longer_sees_the_projects_notices(tell, team, project, client_as, api_as):
    [notice] = tell("viewer")
    remove_member(team["owner"], project.memberships.get(role="viewer"))
    assert api_as("viewer").get("notices/").json()["count"] == services.count_unread(team["viewer"]) == 0
    assert client_as("viewer").get(notice.get_absolute_url()).status_code == 404


def test_a_chosen_language_outlasts_another_browsers_default(team, client_as):
    def known():
        team["viewer"].refresh_from_db()
        return team["viewer"].language

    client = client_as("viewer")
    client.get("/inbox/")
    assert known() == "en"
    client.post("/language/", {"language": "ko", "next": "/inbox/"}, follow=True)
    client_as("viewer").get("/inbox/", headers={"Accept-Language": "en"})
    assert known() == "ko"
