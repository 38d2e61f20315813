"""The questionnaire: as an expert sees it by their link, and as a facilitator types it from paper."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of
from apps.projects import access
from apps.projects.models import Role
from apps.projects.pages import render_in_project
from apps.web.forms import errors_on

from .. import links, services
from ..forms import ExclusionForm, ExpertForm
from ..methods.judgements import ODD_SCALE, SCALE, pairs, written
from ..models import Survey
from ..results import consistency

_STEPS = {written(step): step for step in SCALE}


def _posted(request: HttpRequest, survey: Survey) -> list[float | None]:
    return [_STEPS.get(request.POST.get(f"pair-{at}", "")) for at in range(len(pairs(len(survey.names))))]


def _given(request: HttpRequest, survey: Survey) -> list[float]:
    return [each for each in _posted(request, survey) if each]


def _questions(
    request: HttpRequest, survey: Survey, stored: Sequence[float] | None, scale: Sequence[float]
) -> dict[str, Any]:
    names = survey.names
    values = _posted(request, survey) if request.method == "POST" or not stored else stored
    strengths = {
        3: _("a little more important"),
        5: _("more important"),
        7: _("much more important"),
        9: _("absolutely more important"),
    }

    def option(step: float, first: str, second: str) -> dict[str, Any]:
        times, name = (round(step), first) if step >= 1 else (round(1 / step), second)
        words = (
            _("equally important") if times == 1 else f"{name}: {strengths.get(times, '')} ({times})".replace("  ", " ")
        )
        return {"value": written(step), "times": times, "words": words, "step": step, "side": (step < 1) - (step > 1)}

    questions = [
        {
            "first": names[first],
            "second": names[second],
            "value": value,
            # An even step comes from paper, and is offered only where it stands already.
            "options": [option(step, names[first], names[second]) for step in SCALE if step in (*scale, value)],
        }
        for (first, second), value in zip(pairs(len(names)), values, strict=True)
    ]
    return {"questions": questions, "strengths": strengths.items(), "cr_limit": survey.cr_limit}


@login_not_required
@never_cache
def answer(request: HttpRequest, secret: str) -> HttpResponse:
    form = Form(request.POST if request.method == "POST" else None)
    try:
        expert = links.find(secret)
        if form.is_valid():
            with errors_on(form):
                links.answer(secret, _given(request, expert.survey))
                return redirect(f"{request.path}?saved")
    except Http404 as gone:
        return render(request, "ahp/answer.html", {"gone": gone}, status=404)
    survey = expert.survey
    if not links.is_open(survey):
        context: dict[str, Any] = {"gone": _("This survey is closed, and takes no more answers.")}
        return render(request, "ahp/answer.html", context, status=409 if form.is_bound else 200)
    # Plain values only, so that no template can reach the project or another expert.
    context = {
        "name": expert.name,
        "question": survey.question,
        "on_ratings": survey.on_ratings,
        "until": expert.link_expires_at,
        "saved": expert.judgements and not form.is_bound and consistency(survey, expert.judgements),
        "form": form,
        "check": f"answer/{secret}/check/",
    }
    return render(request, "ahp/answer.html", context | _questions(request, survey, expert.judgements, ODD_SCALE))


def _paper_page(
    request: HttpRequest, survey: Survey, form: Form, stored: Sequence[float] | None, **more: Any
) -> HttpResponse:
    context = {"survey": survey, "form": form, "check": f"surveys/{survey.pk}/check/", "section": "surveys", **more}
    return render_in_project(
        request, survey.project, "ahp/paper.html", **context, **_questions(request, survey, stored, SCALE)
    )


def paper(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    survey = services.find_survey(user, pk)
    access.require(user, survey.project_id, Role.EDITOR)
    form = ExpertForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            name = form.cleaned_data["name"]
            if any(
                services.key_of(each.name) == services.key_of(name) and each.judgements for each in survey.experts.all()
            ):
                raise ValidationError({"name": _("“%(name)s” is in this survey already.") % {"name": name}})
            services.enter_answers(user, survey, {name: _given(request, survey)})
            messages.success(request, _("The answer of %(name)s is saved.") % {"name": name})
            return redirect(request.path if "another" in request.POST else survey)
    return _paper_page(request, survey, form, None)


def expert(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    found = services.find_expert(user, pk)
    survey = found.survey
    access.require(user, survey.project_id, Role.EDITOR)
    form = ExclusionForm(request.POST or None, initial={"name": found.name, "exclusion": found.exclusion})
    shown = " ".join(map(written, found.judgements or []))
    if form.is_valid():
        with errors_on(form):
            given, seen = _given(request, survey), request.POST.get("shown", "")
            # The expert may have answered again while this page was open.
            edited = " ".join(map(written, given)) != seen
            if edited and seen != shown:
                raise ValidationError(
                    _("This expert's answer changed while the page was open. Save again to replace it.")
                )
            services.update_expert(user, found, **form.cleaned_data, **{"judgements": given} if edited else {})
            return redirect(survey)
    return _paper_page(request, survey, form, found.judgements, expert=found, shown=shown)
