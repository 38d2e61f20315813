"""Offers and foundations as the API and the pages show them."""

from typing import Any

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.merging.methods.proposals import CUSTOM
from apps.merging.wording import cells_of
from apps.revisions.models import Revision

from .following import Following, following
from .foundations import children, is_foundation
from .methods.offers import Offer


def describe_offer(found: Following, offer: Offer) -> dict[str, Any]:
    first = offer.first
    return {
        "id": offer.id,
        "kind": first.kind,
        "on_action": first.on_action,
        "conflict": first.conflict,
        "rows": [each.row for each in offer.proposals if each.number],
        "number": first.number or None,
        "subject": first.subject,
        "cells": [
            cell
            for cell in cells_of({CUSTOM + pk: name for pk, name in found.columns.items()}, first)
            if cell["field"] != "status" or cell["ours"]
        ],
    }


def describe_release(release: Revision) -> dict[str, Any]:
    worksheet = release.worksheet
    return {
        "revision": release.pk,
        "number": release.number,
        "released_at": release.closed_at,
        "rows": release.summary["rows"],
        "worksheet": worksheet.pk,
        "worksheet_name": worksheet.name,
        "project": worksheet.project_id,
        "project_name": worksheet.project.name,
        "marking": worksheet.project.marking,
    }


def describe_standing(user: User, worksheet: Worksheet) -> dict[str, Any]:
    found = following(user, worksheet)
    return {
        "is_foundation": is_foundation(worksheet),
        "started_from": found and describe_release(found.lineage.start),
        "latest": found and found.release and describe_release(found.release),
        "offers": found.count() if found else 0,
        "children": [
            {
                "worksheet": each.child.pk,
                "worksheet_name": each.child.name,
                "project": each.child.project_id,
                "project_name": each.child.project.name,
                "started_from": each.start.number,
            }
            for each in children(user, worksheet)
        ],
    }
