from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from apps.ahp import links, services
from apps.ahp.models import Expert
from apps.projects.models import Change
from apps.projects.services import change_role
from tests.exchange.transfers import result_of, send
from tests.fixtures import Api

from .conftest import CASES, PAPER

GOOD = {"judgements": [7, 9, 5]}


def invited(api, survey, *names):
    return api.post(f"surveys/{survey.pk}/experts/", {"names": names}).json()["links"]


def judgements(survey):
    return {each.name: each.judgements for each in Expert.objects.filter(survey=survey)}


def test_a_link_shows_the_question_and_nothing_else(api, survey, project):
    own, other = invited(api, survey, "Quality", "Safety")
    Api().put(f"answer/{other['secret']}/", GOOD)
    assert Api().get(f"answer/{own['secret']}/").json() == {
        "expert": "Quality",
        "question": "What matters?",
        "criteria": ["Severity", "Occurrence", "Detection"],
        "cr_limit": 0.2,
        "open": True,
        "judgements": None,
    }
    page = Client().get(own["url"]).text
    assert "What matters?" in page
    assert not [each for each in ("Safety", project.name, str(project.pk), survey.name, " checked") if each in page]


def test_an_answer_is_logged_under_the_issuer_and_no_secret_is_kept(api, survey, team, client_as):
    [link] = invited(api, survey, "Quality")
    assert Api().put(f"answer/{link['secret']}/", GOOD).status_code == 200
    change, expert = Change.objects.latest("number"), Expert.objects.get()
    assert (change.author, change.action) == (team["editor"], "survey.answer")
    assert change.as_dict()["detail"]["answered_by"] == {"id": str(expert.pk), "name": "Quality"}
    log = "".join(Change.objects.values_list("body", flat=True))
    assert link["secret"] not in log + str(vars(expert)) and expert.link_digest not in log
    assert "Internal title: Quality" in client_as("viewer").get(f"/projects/{survey.project_id}/changes/").text


def test_a_link_ends_by_time_renewal_revocation_or_its_issuers_role(api, survey, team, project):
    made = invited(api, survey, "Expired", "Renewed", "Revoked", "Kept")
    Expert.objects.filter(name="Expired").update(link_expires_at=timezone.now() - timedelta(seconds=1))
    made.append(api.post(f"experts/{made[1]['expert']['id']}/link/", {"days": 1}).json())
    api.delete(f"experts/{made[2]['expert']['id']}/link/")
    assert [Api().put(f"answer/{each['secret']}/", GOOD).status_code for each in made] == [404, 404, 404, 200, 200]
    change_role(team["owner"], project.memberships.get(user=team["editor"]), "viewer")
    assert [Client().get(each["url"]).status_code for each in made] == [404] * 5


def test_closing_freezes_everything(api, survey):
    [link] = invited(api, survey, "Late")
    assert api.post(f"surveys/{survey.pk}/close/").status_code == 409
    for name, given in PAPER.items():
        api.post(f"surveys/{survey.pk}/answers/", {"name": name, "judgements": given})
    frozen = api.post(f"surveys/{survey.pk}/close/").json()
    assert frozen["weights"] == pytest.approx(CASES[0]["expect"]["weights"])
    variants = {(each["method"], each["aggregation"]): each["weights"] for each in frozen["variants"]}
    assert variants["eigenvector", "geometric-judgements"] == pytest.approx(CASES[1]["expect"]["weights"])
    expert = f"experts/{frozen['answers'][0]['id']}/"
    attempts = [
        Api().put(f"answer/{link['secret']}/", GOOD),
        Client().post(link["url"], {"pair-0": "7", "pair-1": "9", "pair-2": "5"}),
        api.patch(expert, {"exclusion": "Too late"}),
        api.delete(expert),
        api.patch(f"surveys/{survey.pk}/", {"method": "geometric"}),
        api.delete(f"surveys/{survey.pk}/"),
    ]
    assert {each.status_code for each in attempts} == {409}
    assert api.get(f"surveys/{survey.pk}/results/").json() == frozen


def test_who_is_excluded_and_why(api, survey, team, client_as):
    services.enter_answers(team["editor"], survey, PAPER)
    api.patch(f"surveys/{survey.pk}/", {"cr_limit": 0.15})
    api.patch(f"experts/{survey.experts.get(name='E').pk}/", {"exclusion": "Another product"})
    results, own = api.get(f"surveys/{survey.pk}/results/").json(), CASES[0]["expect"]["judge_weights"]
    assert "".join(each["excluded"][:1] or "-" for each in results["answers"]) == "i-iif-i"
    assert results["weights"] == pytest.approx([(b + f) / 2 for b, f in zip(own[1], own[5], strict=True)])
    page = client_as("viewer").get(f"/surveys/{survey.pk}/results/").text
    assert "Another product" in page and "CR 0.189 is not under the limit of 0.15." in page


def test_a_conflict_is_explained(api, survey, project):
    def explained(survey_id, given):
        return api.post(f"surveys/{survey_id}/check/", {"judgements": given}).json()

    assert explained(survey.pk, [7, 9, 5])["explanation"] == []
    circle = explained(survey.pk, [5, 1 / 3, 3])["explanation"]
    assert "“Severity > Detection (15 times)”, but the answer given is “Detection > Severity (3 times)”" in circle[0]
    assert "circle" in circle[1] and "No one answer" in circle[2]
    assert "The scale ends at 9" in explained(survey.pk, [9, 9, 9])["explanation"][1]
    other = api.post(f"projects/{project.pk}/surveys/", {"name": "Four", "criteria": list("WXYZ")}).json()
    found = explained(other["id"], [3, 3, 1 / 9, 1, 3, 3])
    assert found["explanation"][-1].startswith("“Z > W (9 times)” fits your other answers least")
    assert 2 in found["conflicting"]


def test_bad_input_and_roles(api, api_as, survey, project):
    [link] = invited(api, survey, "Quality")
    for given in ([7, 9], [7, 9, 2.5], [7, 9, 0], [7, 9, "NaN"]):
        assert list(Api().put(f"answer/{link['secret']}/", {"judgements": given}).json()) == ["judgements"]
    for criteria in (["One"], list("ABCDEFGHIJK"), ["Cost", "cost"]):
        assert list(api.post(f"projects/{project.pk}/surveys/", {"name": "N", "criteria": criteria}).json()) == [
            "criteria"
        ]
    assert list(api.patch(f"surveys/{survey.pk}/", {"criteria": ["A", "B"]}).json()) == ["criteria"]
    assert list(api.post(f"surveys/{survey.pk}/experts/", {"names": ["New", "quality"]}).json()) == ["names"]
    assert judgements(survey) == {"Quality": None}
    for role, status in (("reviewer", 403), ("outsider", 404)):
        assert api_as(role).post(f"experts/{link['expert']['id']}/link/").status_code == status
        assert api_as(role).post(f"surveys/{survey.pk}/answers/", {"name": "X", **GOOD}).status_code == status
    Api().put(f"answer/{link['secret']}/", GOOD)
    assert api.patch(f"experts/{link['expert']['id']}/", {"judgements": None}).json()["answered_at"] is None
    assert api.delete(f"surveys/{survey.pk}/").status_code == 204
    assert Client().get(link["url"]).status_code == 404


def test_excluding_from_an_old_page_keeps_the_experts_newer_answer(team, survey, client_as):
    [(expert, secret)] = links.invite(team["editor"], survey, ["Quality"])
    links.answer(secret, [3, 5, 3])
    form = {"name": "Quality", "exclusion": "Left", "shown": "7 9 5", "pair-0": "7", "pair-1": "9", "pair-2": "5"}
    assert client_as("editor").post(f"/experts/{expert.pk}/", form).status_code == 302
    assert "changed while" in client_as("editor").post(f"/experts/{expert.pk}/", form | {"pair-2": "3"}).text
    expert.refresh_from_db()
    assert (expert.judgements, expert.exclusion) == ([3, 5, 3], "Left")


@pytest.mark.parametrize("criteria", [[], ["Cost", "Mass"], [f"=Part {each}" for each in "ABCDEFGHIJ"]])
@pytest.mark.parametrize(("extension", "language"), [("xlsx", "ko"), ("csv", "en")])
def test_an_export_imports_into_another_survey(api, team, project, eager_jobs, criteria, extension, language):
    old, new = (services.create_survey(team["editor"], project, name=name, criteria=criteria) for name in "12")
    count = {0: 3, 2: 1, 10: 45}[len(criteria)]
    answers = {name: (given * 15)[:count] for name, given in PAPER.items()}
    services.enter_answers(team["editor"], old, answers)
    content = api.get(f"surveys/{old.pk}/export.{extension}", headers={"Accept-Language": language}).getvalue()
    result_of(api, send(api, project, content, f"a.{extension}", kind="survey-answers", target=new.pk, accept=True))
    assert judgements(new) == answers
    assert api.get(f"surveys/{new.pk}/report/").status_code == 200


def test_answers_as_people_type_them(api, survey, project, eager_jobs):
    lines = (
        "성명,O-S,심각도 vs 검출도,O/D\nA,1/7,S 9,5\nB,심각도 9,7,-3\nC,0.14,5,2026-01-05\nD,12,5,7\nE,5,,5\nA,1,1,1\n"
    )
    made = result_of(api, send(api, project, lines, "a.csv", kind="survey-answers", target=survey.pk))
    preview = api.get(f"imports/{made['import']}/").text
    assert [cell for cell in ("D4", "B5", "C6", "A7") if f'"{cell}"' not in preview] == []
    result_of(api, api.post(f"imports/{made['import']}/accept/"))
    assert judgements(survey) == {name: PAPER[name] for name in "ABC"}
