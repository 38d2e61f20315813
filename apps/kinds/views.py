from collections.abc import Callable
from itertools import zip_longest
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of
from apps.failures.models import Worksheet
from apps.failures.pages import render_in_worksheet
from apps.failures.report.live import DEFAULT_LIMIT, MAX_LIMIT
from apps.failures.services.worksheets import find_worksheet
from apps.projects.ledger import consistent_read
from apps.reports.blocks import Heading, Table
from apps.reports.html import render_html

from .control_plan import TYPED, labels, read_control_plan
from .criticality_report import criticality_report
from .finding import CONTROL_PLAN, CRITICALITY, SEVEN_STEPS, VIEWS
from .steps import STEPS, read_step

_LIMITS = {str(each): each for each in (DEFAULT_LIMIT, 100, MAX_LIMIT)}
_LINES_PER_PAGE = 100

_Context = Callable[[HttpRequest, Worksheet], dict[str, Any]]


def _page(view: str, context_of: _Context) -> Callable[[HttpRequest, UUID], HttpResponse]:
    @never_cache
    def page(request: HttpRequest, pk: UUID) -> HttpResponse:
        with consistent_read():
            worksheet = find_worksheet(user_of(request), pk)
            if worksheet.kind not in VIEWS[view]:  # a link from before its kind was changed
                return redirect(worksheet)
            context = context_of(request, worksheet)
        return render_in_worksheet(request, worksheet, f"kinds/{view}.html", tab=view, **context)

    return page


def _criticality(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    limit = _LIMITS.get(request.GET.get("limit", ""), DEFAULT_LIMIT)
    built = criticality_report(worksheet, limit)
    longest = max((len(each.rows) + each.omitted for each in built.blocks if isinstance(each, Table)), default=0)
    return {
        "report": render_html(built),
        "headings": [each for each in built.blocks if isinstance(each, Heading)],
        "limit": limit,
        "limits": _LIMITS.values() if longest > DEFAULT_LIMIT else [],
        "exports": "criticality",
    }


def _control_plan(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    plan = {
        "project": worksheet.project_id,
        "worksheet": worksheet.pk,
        "grid": worksheet.get_absolute_url(),
        "revision": worksheet.project.revision,
        "columns": [{"key": key, "label": label, "readOnly": key not in TYPED} for key, label in labels().items()],
        "lines": read_control_plan(worksheet),
    }
    return {"plan": plan}


def _seven_steps(request: HttpRequest, worksheet: Worksheet) -> dict[str, Any]:
    number = {str(each): each for each in STEPS}.get(request.GET.get("step", ""), 1)
    step = read_step(worksheet, number)
    page = Paginator(step.sources, _LINES_PER_PAGE).get_page(request.GET.get("page"))
    kinds = [each.kind for each in step.headings]
    return {
        "steps": [(each, name) for each, (name, _question) in STEPS.items()],
        "number": number,
        "question": STEPS[number][1],
        "headings": step.headings,
        "page": page,
        "lines": [list(zip_longest(step.line(each), kinds, fillvalue="text")) for each in page],
    }


criticality = _page(CRITICALITY, _criticality)
control_plan = _page(CONTROL_PLAN, _control_plan)
seven_steps = _page(SEVEN_STEPS, _seven_steps)
