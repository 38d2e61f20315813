from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages as banners
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.activity import action_labels
from apps.projects.models import Project, Role
from apps.projects.pages import render_in_project
from apps.web.forms import errors_as_messages, errors_on

from . import reading, services
from .forms import WebhookEditForm, WebhookForm
from .models import State, Webhook

#: Carries a new secret over the redirect, so that reloading the page that shows it makes no second one.
_NEW_SECRET = "webhook_secret_of"


def _is_refresh(request: HttpRequest) -> bool:
    """An open page reads itself again, which must not use up what is shown only once."""
    return "X-Refresh" in request.headers


def _render(request: HttpRequest, project: Project, template: str, **context: Any) -> HttpResponse:
    if _is_refresh(request):
        context["messages"] = ()
    return render_in_project(
        request,
        project,
        f"webhooks/{template}.html",
        section="project-settings",
        targets=settings.WEBHOOK_TARGETS,
        actions=sorted(action_labels.items()),
        **context,
    )


def _standings(project: Project) -> list[tuple[Webhook, reading.Standing]]:
    return [(hook, reading.standing_of(hook)) for hook in reading.webhooks_of(project)]


def webhooks(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project = access.find_project(user, pk)
    access.require(user, pk, Role.OWNER)
    form = WebhookForm(request.POST or None, initial={"brief": bool(project.marking)})
    if form.is_valid():
        with errors_on(form):
            hook = services.create(user, project, **form.cleaned_data)
            request.session[_NEW_SECRET] = str(hook.pk)
            return redirect(hook)
    deleted = project.webhooks.filter(deleted=True).order_by("-id")[: services.MOST_WEBHOOKS]
    return _render(request, project, "list", form=form, hooks=_standings(project), deleted=deleted)


@never_cache
def webhook(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    hook = services.find(user, pk)
    form = WebhookEditForm(request.POST or None, hook)
    if form.is_valid():
        with errors_on(form):
            services.update(user, hook, **form.edits())
            banners.success(request, _("Saved."))
            return redirect(hook)
    is_new = request.session.get(_NEW_SECRET) == str(pk) and not _is_refresh(request)
    if is_new:
        del request.session[_NEW_SECRET]
    state = request.GET.get("state")
    log = reading.log_of(hook, state=state) if state in State.values else reading.log_of(hook)
    page = Paginator(log, 25).get_page(request.GET.get("page"))
    return _render(
        request,
        hook.project,
        "webhook",
        hook=hook,
        form=form,
        secret=hook.secret if is_new else None,
        standing=reading.standing_of(hook),
        page=page,
        lines=[(each, reading.subject_of(each), reading.attempts_of(each)) for each in page],
        state=state,
        states=State.choices,
    )


@require_POST
def press(request: HttpRequest, pk: UUID) -> HttpResponse:
    """The buttons of a webhook."""
    user, button = user_of(request), request.POST.get("do")
    hook = services.find(user, pk, deleted=button == "restore")
    with errors_as_messages(request):
        if button == "ping":
            services.ping(user, hook)
        elif button in ("pause", "resume"):
            services.update(user, hook, paused=button == "pause")
        elif button == "secret":
            request.session[_NEW_SECRET] = str(services.replace_secret(user, hook).pk)
        elif button == "restore":
            hook = services.restore(user, hook)
        elif button == "delete":
            services.delete(user, hook)
            return redirect("webhooks", hook.project_id)
    return redirect("webhooks", hook.project_id) if hook.deleted else redirect(hook)


@require_POST
def press_delivery(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    delivery = services.find_delivery(user, pk)
    with errors_as_messages(request):
        (services.skip if request.POST.get("do") == "skip" else services.redeliver)(user, delivery)
    return redirect(delivery.webhook)


def settings_panel(request: HttpRequest, project: Project) -> dict[str, Any]:
    is_owner = access.role_of(user_of(request), project.pk) == Role.OWNER
    return {"project": project, "is_owner": is_owner, "count": reading.webhooks_of(project).count()}


def overview_panel(request: HttpRequest, project: Project) -> dict[str, Any]:
    """Tells owners of a webhook that has stopped sending."""
    if access.role_of(user_of(request), project.pk) != Role.OWNER:
        return {}
    return {"troubled": [(hook, standing) for hook, standing in _standings(project) if standing.needs_attention]}
