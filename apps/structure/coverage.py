"""Which failure modes hang on each cell of the matrix."""

from typing import Any
from uuid import UUID

from django.db.models import Count, QuerySet
from django.urls import reverse

from apps.failures.models import Mode, Row
from apps.functions.models import Function, Item, Link
from apps.functions.trees import outline
from apps.projects.models import Project

MOST_LISTED = 200


def counted_modes(project_id: UUID) -> QuerySet[Mode]:
    """A mode that has no words yet, or whose worksheet is archived, covers nothing."""
    return Mode.objects.filter(worksheet__project=project_id, worksheet__archived=False).exclude(text="")


def matrix(project: Project) -> dict[str, Any]:
    counts = dict(counted_modes(project.pk).values_list("link").annotate(Count("id")))
    links = Link.objects.filter(project=project).exclude(item=None).exclude(function=None)
    return {
        "revision": project.revision,
        "items": outline(Item, project.pk),
        "functions": outline(Function, project.pk),
        "cells": [
            link | {"modes": counts.get(link["id"], 0)} for link in links.values("id", "item", "function", "mark")
        ],
    }


def modes_on(link: Link) -> list[dict[str, Any]]:
    """The first MOST_LISTED, each with the address of its first row."""
    modes = list(
        counted_modes(link.project_id)
        .filter(link=link)
        .select_related("worksheet")
        .order_by("worksheet", "id")[:MOST_LISTED]
    )
    first = dict(Row.objects.filter(mode__in=modes).order_by("-position").values_list("mode", "id"))
    return [
        {
            "id": mode.pk,
            "text": mode.text,
            "worksheet": mode.worksheet_id,
            "worksheet_name": mode.worksheet.name,
            "row": first[mode.pk],
            "url": f"{reverse('worksheet', args=[mode.worksheet_id])}?row={first[mode.pk]}&field=failure_mode",
        }
        for mode in modes
        if mode.pk in first
    ]
