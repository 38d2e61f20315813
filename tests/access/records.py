"""Names the records of a demo project that requests refer to, and makes those that the demo lacks."""

from collections import deque
from datetime import timedelta

from django.apps import apps
from django.utils.module_loading import import_string

from apps.accounts.models import User
from apps.accounts.passwords import make_link
from apps.accounts.services import create_token
from apps.ahp import links
from apps.jobs.models import State
from apps.jobs.running import handlers
from apps.notices.services import send as notify
from apps.projects.models import Project
from apps.projects.services import add_member, invite, remove_member
from apps.web.ids import uuid7
from tests.access.sending import Request, perform

CSV = "Item,Failure mode,Effect,S,Cause,O,D\nSeal,Leaks,Loss of oil,7,Wear,4,3\nSeal,Cracks,Loss of oil,high,Heat,4,3\n"
#: Never reached: nothing commits, so nothing is delivered.
HOOK = "http://127.0.0.1:9/hook"


def path_to_project(model):
    """The shortest chain of required foreign keys from `model` to its project."""
    paths = deque([(model, [])])
    while paths:
        reached, path = paths.popleft()
        if reached is Project:
            return "__".join(path) or "pk"
        keys = [key for key in reached._meta.concrete_fields if key.is_relation and not key.null]
        paths += [(key.related_model, [*path, key.name]) for key in keys if len(path) < 4]
    return None


def records_of(project, model):
    model = apps.get_model(model) if isinstance(model, str) else model
    return model._default_manager.filter(**{path_to_project(model): project.pk}).order_by("pk")


class _Names(dict):
    def __init__(self, project, session):
        super().__init__(project=project.pk, new=uuid7())
        self.project, self.session = project, session

    def pick(self, names, model, **filters):
        """Gives each of `names` to one of the oldest records that fit."""
        found = records_of(self.project, model).filter(**filters).values_list("pk", flat=True)
        self.update(zip(names.split(), found[: len(names.split())], strict=True))

    def call(self, method, path, body=None):
        request = Request(method, "/api/v1/" + path.format(**self), body, "file" in (body or {}))
        answer = perform(self.session, request)
        assert answer.status_code < 300, (path, answer.content)
        return answer.content and answer.json()

    def make(self, name, model, path, body=None):
        self.call("POST", path, body)
        self[name] = records_of(self.project, model).last().pk


def name_records(project, owner, colleague, session):
    names = _Names(project, session)
    for add in (_team, _structure, _worksheets, _reviews, _plans, _surveys, _meetings):
        add(names, owner, colleague)
    return names


def _team(names, owner, colleague):
    invitation, names["invitation_secret"] = invite(owner, names.project, "viewer")
    names.update(
        invitation=invitation.pk, token=create_token(owner, "Script")[0].pk, user=colleague.pk, author=owner.pk
    )
    names.pick("member", "projects.Membership", user=colleague)
    notify(names.project, colleague, [owner], "comment.mention", subject="Seal", url="/")
    names.pick("notice", "notices.Notice", recipient=owner)
    names.make("webhook", "webhooks.Webhook", "projects/{project}/webhooks/", {"name": "PLM", "url": HOOK})
    names.make("deleted_webhook", "webhooks.Webhook", "projects/{project}/webhooks/", {"name": "Old", "url": HOOK})
    names.call("DELETE", "webhooks/{deleted_webhook}/")
    names.make("delivery", "webhooks.Delivery", "webhooks/{webhook}/ping/")
    names.make("import", "exchange.Import", "projects/{project}/imports/", {"file": CSV})
    # A worker would not see this transaction, so the two files that wait for a preview are read here.
    for job in records_of(names.project, "jobs.Job").filter(state=State.QUEUED):
        job.result, job.state = import_string(handlers[job.kind])(job, lambda _share: None), State.DONE
        job.save()
    names.make("job", "jobs.Job", "projects/{project}/trace/exports/", {"format": "xlsx"})
    names["password_secret"] = make_link(colleague, timedelta(hours=1))[1].split("/")[-2]


def _structure(names, _owner, _colleague):
    names.pick("item", "functions.Item", links__isnull=False)
    names.pick("function", "functions.Function", links__isnull=False)
    names.pick("link", "functions.Link", item__isnull=False, function__isnull=False)
    for kind, model in (("item", "functions.Item"), ("function", "functions.Function")):
        for name in (f"spare_{kind}", f"spare_{kind}2"):
            names.make(name, model, f"projects/{{project}}/{kind}s/", {"records": [{"name": name}]})
    names.make("marked", "functions.Item", "projects/{project}/items/", {"records": [{"name": "Marked"}]})
    cell = {"item": str(names["marked"]), "function": str(names["function"]), "mark": "essential"}
    names.make("spare_link", "functions.Link", "projects/{project}/matrix/marks/", {"cells": [cell]})
    names.pick("requirement", "requirements.Requirement")
    names.pick("definition", "requirements.Definition")
    names.call("PATCH", "projects/{project}/scales/5/", {"cells": {"severity.5.name.en": "Loss of life"}})
    names.pick("ap_table", "scales.ApTable")


def _worksheets(names, _owner, _colleague):
    names.pick("worksheet pump", "failures.Worksheet")
    names.pick("fmeca", "failures.Worksheet", kind="fmeca")
    names.pick("process", "failures.Worksheet", kind="process")
    names.pick("row row2", "failures.Row", worksheet=names["worksheet"])
    names.pick("mode mode2", "failures.Mode", worksheet=names["worksheet"])
    names.pick("action", "failures.Action", worksheet=names["worksheet"])
    names.make("column", "failures.Column", "worksheets/{worksheet}/columns/", {"name": "Drawing"})
    names["change"] = records_of(names.project, "projects.Change").last().number
    names.make("view", "failures.View", "worksheets/{worksheet}/views/", {"name": "All"})
    row = records_of(names.project, "failures.Action").get(pk=names["action"]).row_id
    names.make("action2", "failures.Action", "worksheets/{worksheet}/actions/", {"row": str(row), "text": "Test"})
    names.make("file", "projects.StoredFile", "actions/{action}/attachments/", {"file": CSV})
    link = records_of(names.project, "net.ModeLink").first()
    sheet = records_of(names.project, "failures.Mode").get(pk=link.lower).worksheet_id
    names.update(net_link=link.pk, net_sheet=sheet)
    names.pick("waiver", "checks.Waiver")
    names.pick("merge", "merging.Merge")
    names["child"] = records_of(names.project, "reuse.Lineage").first().child_id
    names["offers_version"] = names.call("GET", "worksheets/{child}/foundation/offers/")["version"]
    names["foundation"] = records_of(names.project, "reuse.Foundation").first().worksheet_id
    names.pick("release", "revisions.Revision", worksheet=names["foundation"])
    tested = records_of(names.project, "requirements.Verification").first().worksheet_id
    lines = names.call("GET", f"worksheets/{tested}/verification/")
    lines = next(each for each in lines.values() if isinstance(each, list))
    names.update(tested=tested, line=lines[0]["id"], line2=lines[-1]["id"])


def _reviews(names, owner, _colleague):
    names.pick("thread", "comments.Thread")
    names.pick("comment", "comments.Comment")
    names.pick("round", "rounds.Round", state="voting")
    names.pick("question", "rounds.Question", round=names["round"])
    names.call("PUT", "questions/{question}/vote/", {"value": 5})
    names.make(
        "revealed",
        "rounds.Round",
        "worksheets/{worksheet}/rounds/",
        {"rating": "detection", "rows": [str(names["row"])]},
    )
    names.pick("revealed_question", "rounds.Question", round=names["revealed"])
    names.call("PUT", "questions/{revealed_question}/vote/", {"value": 5})
    names.call("POST", "rounds/{revealed}/reveal/")
    names.pick("revision", "revisions.Revision", state="in_review")
    names.pick("review", "revisions.Review", revision=names["revision"])
    # Only a reviewer who has gone can be replaced.
    gone = User.objects.create_user(f"gone-{owner.username}")
    membership = add_member(owner, names.project, gone.username, "reviewer")
    names.make("stuck", "revisions.Revision", "worksheets/{process}/revisions/", {"reviewers": [str(gone.pk)]})
    names.pick("stuck_review", "revisions.Review", revision=names["stuck"])
    remove_member(owner, membership)


def _plans(names, _owner, _colleague):
    names.pick("risk_row", "production.RiskRow")
    names.pick("lot", "production.Lot")
    names.pick("fault", "production.Fault")
    names["subject"] = names.call("GET", "projects/{project}/production/missed/")["results"][0]["subject"]
    study = records_of(names.project, "growth.Study").first()
    names.update(study=study.pk, growth_plan=study.plan_id)
    names.pick("result", "growth.Result", plan=study.plan_id)
    names.pick("scenario", "growth.Scenario", plan=study.plan_id)
    names.pick("spares_plan", "csp.Plan")
    names.pick("candidate", "csp.Candidate")
    names.pick("incident", "csp.Incident")
    names["run"] = records_of(names.project, "csp.Run").last().pk
    names.make(
        "spare_candidate", "csp.Candidate", "csp-plans/{spares_plan}/candidates/", {"records": [{"name": "Seal"}]}
    )
    names["stage_version"] = names.call("GET", "csp-plans/{spares_plan}/stages/delivery/")["version"]
    names.make(
        "draft_plan",
        "csp.Plan",
        "projects/{project}/csp-plans/",
        {"name": "Draft", "systems": 4, "annual_hours": 300, "equipment_cost": "1000000"},
    )
    names.pick("draft_stage", "csp.Stage", plan=names["draft_plan"], key="first")
    names.make(
        "draft_candidate", "csp.Candidate", "csp-plans/{draft_plan}/candidates/", {"records": [{"name": "Seal"}]}
    )
    names["task"] = records_of(names.project, "csp.Task").first().candidate
    mission = records_of(names.project, "csp.Mission").first()
    names.update(subsystem=mission.subsystems[0], mission_function=mission.functions[0])


def _surveys(names, owner, _colleague):
    names.pick("closed_survey", "ahp.Survey")
    names["weighted"] = records_of(names.project, "ahp.Weighting").first().worksheet_id
    names.make("survey", "ahp.Survey", "projects/{project}/surveys/", {"name": "Open"})
    survey = records_of(names.project, "ahp.Survey").last()
    [(expert, names["secret"])] = links.invite(owner, survey, ["Expert"])
    names["expert"] = expert.pk
    links.answer(names["secret"], [2, 4, 2])


def _meetings(names, _owner, colleague):
    names["meeting"] = records_of(names.project, "meetings.Meeting").last().pk
    members = names.project.memberships.exclude(user=colleague).order_by("pk")[1:]
    people = [{"user": str(each.user_id)} for each in members] + [{"name": "Guest"}]
    names.make("attendee", "meetings.Attendee", "meetings/{meeting}/attendees/", {"records": people})
    names.make("topic", "meetings.Topic", "meetings/{meeting}/topics/", {"title": "Field test"})
    names.make("action_item", "meetings.ActionItem", "meetings/{meeting}/action-items/", {"records": [{"text": "Ask"}]})
    names["topic_version"] = names.call("GET", "meetings/{meeting}/topics/{topic}/")["version"]
    names.make("decided_topic", "meetings.Topic", "meetings/{meeting}/topics/", {"title": "Training"})
    version = names.call("GET", "meetings/{meeting}/topics/{decided_topic}/")["version"]
    names.call("POST", "meetings/{meeting}/topics/{decided_topic}/decision/", {"outcome": "defer", "version": version})
    plan = {"name": "Next", "date": "2030-01-07", "draft": False}
    names.make("empty_meeting", "meetings.Meeting", "projects/{project}/meetings/", plan)
    names.make("only_topic", "meetings.Topic", "meetings/{empty_meeting}/topics/", {"title": "Field test"})
