import pytest


@pytest.fixture
def submit(api_as, team, worksheet):
    def send(*reviewers, by="editor", note="", **options):
        body = {"reviewers": [str(team[each].pk) for each in reviewers], "note": note}
        return api_as(by).post(f"worksheets/{worksheet.pk}/revisions/", body, **options)

    return send


@pytest.fixture
def act(api_as):
    def send(role, revision, verb, **body):
        return api_as(role).post(f"revisions/{revision['id']}/{verb}/", body)

    return send


@pytest.fixture
def released(submit, act):
    return act("reviewer", submit("reviewer").json(), "approve").json()
