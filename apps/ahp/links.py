"""Experts' personal links. A link's secret is shown once, and stored only as a digest."""

from collections.abc import Sequence
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.secrets import digest, new_secret
from apps.projects.ledger import Writer
from apps.projects.models import Role
from apps.web.errors import Conflict

from . import services
from .models import Channel, Expert, Survey

DEFAULT_DAYS, MOST_DAYS = 14, 90


def url_of(request: HttpRequest, secret: str) -> str:
    return request.build_absolute_uri(reverse("answer", args=[secret]))


def invite(user: User, survey: Survey, names: Sequence[str], days: int = DEFAULT_DAYS) -> list[tuple[Expert, str]]:
    """Adds experts, and gives each with the secret of their link."""
    with services.changing(user, survey, "survey.invite") as (writer, survey):
        return [(each, _issue(writer, each, days)) for each in services.new_experts(writer, survey, names)]


def renew(user: User, expert: Expert, days: int = DEFAULT_DAYS) -> tuple[Expert, str]:
    """The old link stops working. The expert's answer stays."""
    with services.changing(user, expert.survey, "survey.link") as (writer, survey):
        expert = writer.fresh(expert)
        writer.detail = {"name": f"{survey.name}: {expert.name}"}
        return expert, _issue(writer, expert, days)


def _issue(writer: Writer, expert: Expert, days: int) -> str:
    secret, until = new_secret(), timezone.now() + timedelta(days=days)
    writer.update(expert, link_digest=digest(secret), link_expires_at=until, link_issuer_id=writer.user.pk)
    return secret


def revoke(user: User, expert: Expert) -> None:
    with services.changing(user, expert.survey, "survey.revoke") as (writer, survey):
        expert = writer.fresh(expert)
        if expert.link_digest:
            writer.update(expert, link_digest="", link_expires_at=None, link_issuer_id=None)
            writer.detail = {"name": f"{survey.name}: {expert.name}"}


def working(survey: Survey) -> QuerySet[Expert]:
    """The experts whose link works. It acts for its issuer, and so lapses when they can no longer edit."""
    editors = survey.project.memberships.filter(role__in=(Role.EDITOR, Role.OWNER), user__is_active=True)
    return survey.experts.filter(link_expires_at__gt=timezone.now(), link_issuer__in=editors.values("user"))


def find(secret: str) -> Expert:
    expert = Expert.objects.select_related("survey__project", "link_issuer").filter(link_digest=digest(secret)).first()
    if expert is None or not working(expert.survey).filter(pk=expert.pk).exists():
        raise _gone()
    return expert


def _gone() -> Http404:
    return Http404(_("This link has expired or was withdrawn. Ask whoever sent it for a new one."))


def is_open(survey: Survey) -> bool:
    return not (survey.closed_at or survey.project.archived)


def answer(secret: str, judgements: Sequence[float]) -> Expert:
    """An expert can answer again until the survey closes."""
    expert = find(secret)
    assert expert.link_issuer
    if not is_open(expert.survey):
        raise Conflict(_("This survey is closed, and takes no more answers."))
    try:
        with services.changing(expert.link_issuer, expert.survey, "survey.answer") as (writer, survey):
            expert = find(secret)  # it may have been revoked while this waited for the lock
            services.record(writer, expert, services.checked_judgements(survey, judgements), Channel.LINK)
            if writer.operations():
                by = {"id": expert.pk, "name": expert.name}
                writer.detail = {"name": f"{survey.name}: {expert.name}", "answered_by": by}
    except PermissionDenied as error:
        raise _gone() from error
    return expert
