"""The facilitator's pages."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.exchange.views import drop_zone
from apps.failures.pages import render_in_worksheet
from apps.failures.services.worksheets import find_worksheet
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.projects.pages import render_in_project
from apps.reports.html import render_html
from apps.web.forms import errors_as_messages, errors_on

from .. import links, services, weighting
from ..forms import ApplyForm, InviteForm, NewSurveyForm, SettingsForm
from ..models import Expert, Survey, Weighting
from ..reports.ranking import ranking_report
from ..reports.survey import survey_report
from ..results import counted, results_of, why_excluded
from ..sensitivity import DEFAULTS, MOST_DRAWS, read_ranking


def _summary(survey: Survey) -> dict[str, Any]:
    results = results_of(survey)
    weights = list(zip(survey.names, results["weights"], strict=True)) if results["weights"] else []
    return {"survey": survey, "results": results, "weights": weights, "counted": len(counted(results["answers"]))}


def surveys(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    project, form = access.find_project(user, pk), NewSurveyForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            return redirect(services.create_survey(user, project, **form.cleaned_data))
    listed = [_summary(each) for each in project.surveys.prefetch_related("experts").order_by("-id")]
    applied = Weighting.objects.filter(survey__project=project).select_related("worksheet", "survey").order_by("id")
    return render_in_project(
        request, project, "ahp/surveys.html", section="surveys", form=form, listed=listed, applied=applied
    )


def _press(request: HttpRequest, user: User, survey: Survey) -> list[tuple[Expert, str]]:
    """Carries out a button that has no fields, and gives any link that it made."""
    action, _space, pk = request.POST.get("do", "").partition(" ")
    if action == "close":
        services.close_survey(user, survey)
        messages.success(request, _("The survey is closed, and its weights are frozen."))
        return []
    if (expert := next((each for each in survey.experts.all() if str(each.pk) == pk), None)) is None:
        raise Http404(_("Someone has just deleted this. Reload the page to see how things stand."))
    if action == "renew":
        return [links.renew(user, expert)]
    if action == "revoke":
        links.revoke(user, expert)
    elif action == "remove":
        services.remove_expert(user, expert)
    return []


@never_cache
def survey(request: HttpRequest, pk: UUID) -> HttpResponse:
    user, action = user_of(request), request.POST.get("do")
    found = services.find_survey(user, pk)
    project, made = found.project, []
    inviting = InviteForm(request.POST if action == "invite" else None)
    worksheets = project.worksheets.filter(archived=False).order_by("id")
    applying = ApplyForm(request.POST if action == "apply" else None, _("Worksheet"), worksheets)
    if inviting.is_valid():
        with errors_on(inviting):
            made, inviting = links.invite(user, found, **inviting.cleaned_data), InviteForm()
    elif applying.is_valid():
        with errors_on(applying):
            worksheet = find_worksheet(user, applying.cleaned_data["choice"])
            weighting.apply_weights(user, worksheet, pk, rounded=applying.cleaned_data["rounded"])
            return redirect("worksheet-weights", worksheet.pk)
    elif action and action not in ("invite", "apply"):
        with errors_as_messages(request):
            made = _press(request, user, found)
        if not made:
            return redirect(found)
    with consistent_read():
        found = services.find_survey(user, pk)
        summary = _summary(found)
        answers = {each["id"]: each for each in summary["results"]["answers"]}
        working = set(links.working(found).values_list("pk", flat=True))
        experts = [
            {"expert": each, "answer": (own := answers.get(str(each.pk))), "linked": each.pk in working}
            | {"why": own and why_excluded(own, found.cr_limit)}
            for each in found.experts.all()
        ]
    context = {
        "experts": experts,
        "inviting": inviting,
        "applying": applying,
        "applied": found.weightings.select_related("worksheet"),
        "links": [(each.name, links.url_of(request, secret)) for each, secret in made],
        **drop_zone(request, found.project, "survey-answers"),
        "target": pk,
        "local": split_domain_port(request.get_host())[0] in ("localhost", "127.0.0.1", "[::1]"),
    }
    del context["project"]
    return render_in_project(
        request, found.project, "ahp/survey.html", section="surveys", tab="survey", **summary, **context
    )


def results(request: HttpRequest, pk: UUID) -> HttpResponse:
    with consistent_read():
        found = services.find_survey(user_of(request), pk)
        report = render_html(survey_report(found))
    return render_in_project(
        request, found.project, "ahp/results.html", section="surveys", tab="results", survey=found, report=report
    )


def settings(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    found = services.find_survey(user, pk)
    if request.POST.get("do") == "delete":
        with errors_as_messages(request):
            services.delete_survey(user, found)
        return redirect("surveys", found.project_id)
    form = SettingsForm(request.POST or None, initial={name: getattr(found, name) for name in SettingsForm.base_fields})
    if form.is_valid():
        with errors_on(form):
            return redirect(services.update_survey(user, found, **form.cleaned_data))
    return render_in_project(
        request, found.project, "ahp/settings.html", section="surveys", tab="settings", survey=found, form=form
    )


def worksheet_weights(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    if request.POST.get("do") == "remove":
        with errors_as_messages(request):
            weighting.remove_weights(user, find_worksheet(user, pk))
        return redirect(request.path)
    with consistent_read():
        worksheet = find_worksheet(user, pk)
        ranking = read_ranking(worksheet)
    closed = worksheet.project.surveys.filter(criteria=[], closed_at__isnull=False).order_by("-id")
    initial = {"choice": str(ranking.weighting.survey_id), "rounded": ranking.weighting.rounded} if ranking else {}
    form = ApplyForm(request.POST or None, _("Survey"), closed, initial=initial)
    if form.is_valid():
        with errors_on(form):
            weighting.apply_weights(user, worksheet, form.cleaned_data["choice"], rounded=form.cleaned_data["rounded"])
            return redirect(request.path)
    context = {
        "form": form,
        "ranking": ranking,
        "report": ranking and render_html(ranking_report(ranking)),
        "resampling": (ranking and ranking.sensitivity) or DEFAULTS,
        "most_draws": MOST_DRAWS,
    }
    return render_in_worksheet(request, worksheet, "ahp/worksheet.html", tab="worksheet-weights", **context)
