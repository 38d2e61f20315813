"""The page on which a worksheet is edited. static/js/worksheet/ draws it."""

from functools import cache
from pathlib import Path
from typing import Any
from uuid import UUID

import orjson
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import get_language, override
from django.views.decorators.cache import never_cache

from apps.accounts.authentication import user_of
from apps.accounts.models import User
from apps.projects.ledger import consistent_read
from apps.web.registry import Panel, Slot

from .fields import CALLED, FIELDS, SPELLINGS, Field
from .methods.priority import TABLES
from .models import Worksheet
from .pages import render_in_worksheet
from .scales import criteria
from .services.worksheets import find_worksheet
from .snapshot import snapshot
from .sources import sources

#: Scripts and stylesheets that extend the grid; their context functions take the request and the worksheet.
grid_panels: Slot[Panel] = Slot()

#: These come with the page, so that it can be edited before the rest has loaded.
FIRST_ROWS = 100


@never_cache
def grid(request: HttpRequest, pk: UUID) -> HttpResponse:
    user = user_of(request)
    # One revision for everything, since the page keeps its role and its saved views current from the log.
    with consistent_read():
        worksheet = find_worksheet(user, pk)
        data = _sheet_data(user, worksheet)
    context = {"sheet_data": data, "modules": _modules(), "grid_panels": grid_panels}
    return render_in_worksheet(request, worksheet, "failures/grid.html", tab="worksheet", **context)


def _sheet_data(user: User, worksheet: Worksheet) -> dict[str, Any]:
    members = [
        {"id": each.user_id, "name": str(each.user), "username": each.user.username, "role": each.role}
        | {"membership": each.pk}
        for each in worksheet.project.memberships.select_related("user").order_by("id")
    ]
    return {
        "user": next(member for member in members if member["id"] == user.pk),
        "members": members,
        "fields": _fields(get_language()),
        "tables": {
            table.key: {name: getattr(table, name) for name in ("key", "name", "scale", "cells", "action_severity")}
            for table in (*TABLES.values(), *sources.ap_tables(worksheet.project_id))
        },
        "criteria": criteria(worksheet),
        "views": list(worksheet.views.values("id", "name", "query")),
        "urls": {"worksheets": reverse("worksheets", args=[worksheet.project_id])},
        "snapshot": orjson.loads(snapshot(worksheet, limit=FIRST_ROWS)),
    }


@cache
def _fields(language: str) -> list[dict[str, Any]]:
    with override(language):
        return [
            {"key": key, "label": str(field.label), "kind": field.kind, "holder": field.holder}
            | {"attribute": field.attribute, "choices": _choices(field)}
            | _of_kinds(field)
            for key, field in FIELDS.items()
        ]


def _of_kinds(field: Field) -> dict[str, Any]:
    """What depends on the worksheet's kind, which can change while the page is open."""
    called = CALLED.get(field.key, {})
    return {
        "kinds": field.kinds,
        "called": {kind: str(label) for kind, label in called.items()},
        "names": [name for label in (field.label, *called.values()) for name in _names(label)],
        "byLabel": field.by_label,
        "most": field.most,
    }


def _choices(field: Field) -> list[dict[str, Any]] | None:
    """Each with its label in every language, since a paste may hold either."""
    if field.choices is None:
        return None
    return [
        {"value": each.value, "label": str(each.label), "names": [*_names(each.label), *SPELLINGS.get(each.value, ())]}
        for each in field.choices
    ]


def _names(label: object) -> list[str]:
    names = []
    for language, _name in settings.LANGUAGES:
        with override(language):
            names.append(str(label))
    return names


@cache
def _modules() -> list[str]:
    """The grid's scripts. Named in the page, they load side by side, and not one level of imports after another."""
    static = Path(str(settings.STATICFILES_DIRS[0]))
    parts = (static / "js" / "worksheet" / part for part in ("model", "grid", "actions", "ui"))
    found = (path.relative_to(static).as_posix() for part in parts for path in sorted(part.glob("*.js")))
    return ["js/worksheet/app.js", *(f"js/lib/{name}.js" for name in ("api", "events", "live")), *found]
