"""A project's figures as plain JSON in no language, fit to be stored for good."""

from typing import Any

from django.utils import timezone

from apps.projects.models import Project

FORMAT = 1


def read_figures(project: Project) -> dict[str, Any]:
    """Reads under `ledger.consistent_read` by itself, and may also be called in a write."""
    named = {"id": str(project.pk), "name": project.name, "marking": project.marking}
    return {"format": FORMAT, "project": named, "revision": project.revision, "as_of": timezone.localdate().isoformat()}
