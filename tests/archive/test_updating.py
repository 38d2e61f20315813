"""A project that is here already."""

import pytest
from django.core.exceptions import PermissionDenied

from apps.accounts.models import User
from apps.ahp.models import Expert, Survey
from apps.failures.models import Row
from apps.projects import chain, files
from apps.projects.models import Project, StoredFile
from apps.projects.services import add_member, update_project
from apps.rounds.models import Question, Round, SecretVote
from apps.web.errors import Conflict
from apps.webhooks.models import Webhook

from .helpers import Opened, bodies, exported, forget, imported, stored


def edit(api, worksheet, text):
    assert api.edit(worksheet, (api.rows(worksheet)[0], "cause", text)).status_code == 200


def roles(project):
    return dict(project.memberships.values_list("user__username", "role"))


def test_a_newer_archive_goes_in_before_this_installations_own_entries(team, project, worksheet, api, api_as):
    first = exported(project)
    edit(api, worksheet, "습기 침투")
    last_row = api.rows(worksheet)[-1]["id"]
    assert api.post(f"worksheets/{worksheet.pk}/rows/delete/", {"rows": [last_row]}).status_code == 200
    update_project(team["owner"], project, name="Renamed")
    second, theirs, history = exported(project), stored(project), bodies(project)
    forget(project)
    shared = imported(team["outsider"], first).revision
    add_member(team["outsider"], project, "viewer", "editor")
    former = list(project.changes.filter(number__gt=shared).order_by("number").values("number", "hash"))
    hook = Webhook.objects.create(project=project, sender=team["outsider"], name="ERP", cursor=shared + 2)

    preview = imported(team["outsider"], second, preview=True)
    assert (preview.outcome, preview.applied, preview.new_changes) == ("update", False, 3)
    assert Row.objects.count() == 14
    assert imported(team["outsider"], second).applied

    project.refresh_from_db()
    assert stored(project) == theirs
    assert bodies(project)[: len(history)] == history
    tail = [change.as_dict() for change in project.changes.filter(number__gt=len(history)).order_by("number")]
    assert [entry["action"] for entry in tail] == ["archive.import", "member.add", "archive.import"]
    assert tail[-1]["detail"]["moved"] == former
    assert chain.first_broken(project) is None
    assert roles(project) == {"outsider": "owner", "viewer": "editor"}
    assert Webhook.objects.get(pk=hook.pk).cursor == shared

    again, older = imported(team["outsider"], second), imported(team["outsider"], first)
    assert [(each.outcome, each.applied) for each in (again, older)] == [("current", False), ("older", False)]
    assert Project.objects.get().head == project.head
    edit(api_as("viewer"), worksheet, "Editing goes on")


def test_work_comes_home_and_what_stayed_there_is_kept(team, project, worksheet, api_as):
    survey = Survey.objects.create(project=project, name="Weights", criteria=["S", "O", "D"])
    expert = Expert.objects.create(survey=survey, name="Expert 1", link_digest="5ec" * 20, link_issuer=team["editor"])
    blind = Round.objects.create(worksheet=worksheet, number=1, rating="severity", scale=10, facilitator=team["editor"])
    for number in (1, 2):
        question = Question.objects.create(round=blind, number=number, subject=Row.objects.first().pk, chain={})
        SecretVote.objects.create(question=question, user=team["reviewer"], value=number)
    away = Opened(exported(project))
    assert not [name for name, content in away.parts.items() if b"5ec5ec" in content or "Vote" in name]
    later = files.store(project.pk, team["editor"], "later.txt", b"stored after the export")
    away.change("ahp.Expert", name="Expert A").put("rounds.Question", away.rows("rounds.Question")[:1])
    away.append(action="survey.update", operations=[], detail={"name": "Weights"})
    members = roles(project)

    assert imported(team["owner"], away.packed()).outcome == "update"

    expert.refresh_from_db()
    assert (expert.name, expert.link_digest, expert.link_issuer) == ("Expert A", "5ec" * 20, team["editor"])
    assert list(SecretVote.objects.values_list("value", flat=True)) == [1]
    assert StoredFile.objects.filter(pk=later.pk).exists()
    assert roles(project) == members
    assert User.objects.count() == len(team)


def test_histories_that_both_moved_on_are_refused_naming_where(team, project, worksheet, api):
    project.refresh_from_db()
    away = Opened(exported(project)).append(action="project.update", operations=[], detail={"name": "Away"})
    add_member(team["owner"], project, "outsider", "viewer")
    edit(api, worksheet, "Changed here")
    before, shared = stored(project), project.revision

    with pytest.raises(Conflict, match=f"both places after change {shared},.*Here: #{shared + 2} ") as refused:
        imported(team["owner"], away.packed())

    [where] = refused.value.conflicts
    assert (where["after"], where["archive"]["number"], where["here"]["author"]["name"]) == (
        shared,
        shared + 1,
        "Editor",
    )
    assert stored(project) == before


def test_only_an_owner_updates_a_project(team, project):
    content = Opened(exported(project)).append(action="project.update", operations=[]).packed()
    for role, refusal in (("editor", PermissionDenied), ("outsider", Conflict)):
        with pytest.raises(refusal, match="Only one of its owners"):
            imported(team[role], content)
    assert Project.objects.get().head == project.head
