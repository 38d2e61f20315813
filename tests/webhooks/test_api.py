import pytest

from apps.webhooks.models import Webhook


@pytest.fixture
def owner(api_as):
    return api_as("owner")


def test_the_allow_list_starts_empty(owner, project, mocks):
    path = f"projects/{project.pk}/webhooks/"
    answer = owner.post(path, {"name": "PLM", "url": mocks().url})
    assert (answer.status_code, list(answer.json())) == (400, ["url"])
    assert owner.get(f"{path}targets/").json() == {"targets": []}


def test_bad_input_is_refused_by_field(owner, project, target):
    path, good = f"projects/{project.pk}/webhooks/", {"name": "PLM", "url": f"{target.url}/hooks"}
    bad = [("name", ""), ("name", "a\x00"), ("url", target.url), ("url", [1]), ("actions", ["membr"])]
    bad += [("actions", "member"), ("actions", ["member"] * 101), ("after", 5), ("after", 10**30), ("brief", "x")]
    for field, value in bad:
        answer = owner.post(path, {**good, field: value})
        assert (answer.status_code, list(answer.json())) == (400, [field])
    assert [owner.post(path, good).status_code for _ in range(21)] == [201] * 20 + [400]


def test_the_secret_and_the_address_stay_with_owners(owner, api_as, client_as, project, target, work):
    made = owner.post(f"projects/{project.pk}/webhooks/", {"name": "PLM", "url": f"{target.url}/hooks?private"}).json()
    here = f"webhooks/{made['id']}/"
    owner.patch(here, {"url": f"{target.url}/hooks?private2"})
    renewed = owner.post(f"{here}secret/").json()["secret"]
    work()
    log = api_as("viewer").get(f"projects/{project.pk}/changes/").text
    log += client_as("viewer").get(f"/projects/{project.pk}/changes/").text + str(target.messages())
    assert made["secret"] != renewed and "Changed a webhook" in log
    assert "whsec_" not in log + owner.get(here).text and "private" not in log
    delivery = f"deliveries/{owner.get(f'{here}deliveries/').json()['results'][0]['id']}/"
    reads = [f"projects/{project.pk}/webhooks/{end}" for end in ("", "targets/")]
    reads += [here, f"{here}deliveries/", f"{here}deliveries/export.csv", delivery]
    writes = [reads[0], *(here + end for end in ("ping/", "secret/", "restore/"))]
    writes += [f"{delivery}skip/", f"{delivery}redeliver/"]
    for role, status in (("editor", 403), ("outsider", 404)):
        api, browser = api_as(role), client_as(role)
        answers = [*map(api.get, reads), *map(api.post, writes), api.patch(here), api.delete(here)]
        answers += [browser.get(f"/{reads[0]}"), browser.get(f"/{here}")]
        answers += [browser.post(f"/{path}press/", {"do": "delete"}) for path in (here, delivery)]
        assert {answer.status_code for answer in answers} == {status}


def test_a_stale_edit_and_an_unlisted_address_are_refused(owner, hook, mocks):
    here = f"webhooks/{hook.pk}/"
    assert owner.patch(here, {"name": "MES", "expected": {"name": "PLM"}}).json()["name"] == "MES"
    stale = owner.patch(here, {"name": "ERP", "expected": {"name": "PLM"}})
    assert (stale.status_code, stale.json()["conflicts"]) == (
        409,
        [{"field": "name", "value": "ERP", "current": "MES"}],
    )
    assert owner.patch(here, {"url": mocks().url}).status_code == 400
    assert Webhook.objects.get().url == hook.url


def test_ping_skip_redeliver_delete_and_restore(owner, hook, target, work):
    here = f"webhooks/{hook.pk}/"
    target.answers = [(500, {}, b"=boom"), 404]
    owner.patch(here, {"name": "MES"})
    work()
    standing = owner.get(here).json()["standing"]
    assert (standing["health"], standing["waiting"]) == ("failing", 1)
    stuck = f"deliveries/{standing['stuck']}/"
    ping = owner.post(f"{here}ping/").json()["id"]
    work()
    assert owner.get(f"deliveries/{ping}/").json()["state"] == "failed"
    assert [owner.post(f"{stuck}skip/").status_code for _ in range(2)] == [200, 409]
    work()
    again = owner.post(f"{stuck}redeliver/").json()
    work()
    assert again["message_id"] == target.requests[0].headers["webhook-id"] == target.requests[-1].headers["webhook-id"]
    assert target.numbers() == [6, 7, 6]
    [skipped] = owner.get(f"{here}deliveries/?state=skipped").json()["results"]
    assert [(each["status"], each["answer"]) for each in skipped["attempts"]] == [(500, "=boom")]
    assert "The target answered with an error: =boom" in owner.get(f"{here}deliveries/export.csv").getvalue().decode()

    assert [owner.delete(here).status_code, owner.get(here).status_code] == [204, 404]
    work()
    assert target.numbers() == [6, 7, 6]
    owner.post(f"{here}restore/")
    work()
    assert target.numbers() == [6, 7, 6, 8, 9]
    assert owner.get(here).json()["standing"] == {"health": "current", "waiting": 0, "stuck": None}
    assert [owner.post(f"{here}ping/").status_code for _ in range(21)] == [202] * 20 + [409]
