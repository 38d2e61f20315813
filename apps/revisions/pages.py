"""What the pages of revisions share, and the pages that only show what was frozen."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.authentication import user_of
from apps.failures.fields import FIELDS, Field, cell_of, custom_field, fields_for
from apps.failures.frozen import spoken
from apps.failures.models import Worksheet
from apps.failures.pages import render_in_worksheet
from apps.failures.report.live import DEFAULT_LIMIT
from apps.failures.report.source import counted_actions
from apps.failures.rows import FlatRow
from apps.reports.html import render_html
from apps.web.errors import Conflict

from .documents import revision_report
from .models import Revision
from .services import find_revision
from .wording import shown

_ROWS_PER_PAGE = 100
_FILTERS = {
    "needs-action": lambda row: row["action_required"] and not counted_actions(row),
    "unrated": lambda row: row["rpn"] is None,
}


def render_page(request: HttpRequest, worksheet: Worksheet, template: str, **context: Any) -> HttpResponse:
    return render_in_worksheet(request, worksheet, template, tab="revisions", **context)


def render_revision(request: HttpRequest, revision: Revision, template: str, **context: Any) -> HttpResponse:
    """A page that extends revisions/frame.html."""
    return render_page(request, revision.worksheet, template, revision=revision, **context)


def unless_unreadable(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Says why frozen content cannot be opened, where the API would answer 409."""

    @wraps(view)
    def guarded(request: HttpRequest, pk: UUID) -> HttpResponse:
        try:
            return view(request, pk)
        except Conflict as conflict:
            return render(request, "revisions/unreadable.html", {"reason": conflict.message}, status=409)

    return guarded


@unless_unreadable
def rows(request: HttpRequest, pk: UUID) -> HttpResponse:
    """`?row=` opens the page that holds a row, and `?filter=` narrows them, as the report's links ask."""
    revision = find_revision(user_of(request), pk)
    wanted, keep = request.GET.get("row"), _FILTERS.get(request.GET.get("filter", ""))
    number: Any = request.GET.get("page")
    if wanted or keep:
        frozen = revision.read()
        kept = [(place, row) for place, row in enumerate(frozen.rows, 1) if not keep or keep(row)]
        found = next((index for index, (_place, row) in enumerate(kept) if row["id"] == wanted), 0)
        page: Any = Paginator(kept, _ROWS_PER_PAGE).get_page(number or found // _ROWS_PER_PAGE + 1)
        numbered = list(page)
    else:
        page = Paginator(range(revision.summary["rows"]), _ROWS_PER_PAGE).get_page(number)
        frozen = revision.read(slice(page.start_index() - 1, page.end_index()))
        numbered = list(enumerate(frozen.rows, page.start_index()))
    fields = [*fields_for(frozen.kind).values(), *(custom_field(each["id"], each["name"]) for each in frozen.columns)]
    lines = [{"number": place, "wanted": row["id"] == wanted, "lines": _lines(row, fields)} for place, row in numbered]
    context = {"page": page, "fields": fields, "rows": lines, "narrowed": keep is not None}
    return render_revision(request, revision, "revisions/rows.html", **context)


def _lines(row: FlatRow, fields: list[Field]) -> list[list[dict[str, Any]]]:
    """A line for each action. The row's own cells stand on the first, and span them all."""
    actions = row["actions"] or [{}]
    lines: list[list[dict[str, Any]]] = [[] for _action in actions]
    for field in fields:
        if field.holder != "action":
            lines[0].append({"kind": field.kind, "text": shown(field.key, cell_of(row, field)), "span": len(actions)})
            continue
        for line, action in zip(lines, actions, strict=True):
            files = action.get("attachments") if field.key == "evidence" else None
            line.append({"kind": field.kind, "text": shown(field.key, action.get(field.attribute)), "files": files})
    return lines


@unless_unreadable
def scales(request: HttpRequest, pk: UUID) -> HttpResponse:
    revision = find_revision(user_of(request), pk)
    frozen = revision.read(slice(0))
    criteria = [(FIELDS[rating].label, ranks[::-1]) for rating, ranks in spoken(frozen.criteria).items() if ranks]
    context = {"frozen": frozen, "criteria": criteria, "withheld": spoken(frozen.ap_withheld)}
    return render_revision(request, revision, "revisions/scales.html", **context)


@unless_unreadable
def report(request: HttpRequest, pk: UUID) -> HttpResponse:
    revision = find_revision(user_of(request), pk)
    built = render_html(revision_report(revision, DEFAULT_LIMIT))
    return render_revision(request, revision, "revisions/report.html", report=built)
