"""What the project has marked or asked for, and no worksheet covers."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, OuterRef
from django.urls import reverse

from apps.failures.models import Mode
from apps.functions.choices import Mark
from apps.projects.models import Project
from apps.requirements.services import uncovered

from .finding import Finding, digest
from .wording import quote

#: (rule, subject, the texts that it rests on, the page that mends it)
_Gap = tuple[str, Any, dict[str, str], str]


def check_project(project: Project) -> list[Finding]:
    """Call it under `ledger.consistent_read`, or in a write."""
    waivers = {each.key: each for each in project.waivers.filter(worksheet=None).select_related("author")}
    findings = []
    for rule, subject, texts, url in (*_essential_cells(project), *_requirements(project)):
        key = f"{rule}-{digest(subject)}"
        parts = {name: quote(text) for name, text in texts.items()}
        findings.append(Finding(key, rule, digest(texts), parts, url, waivers.get(key), item=texts.get("item", "")))
    return findings


def _essential_cells(project: Project) -> Iterator[_Gap]:
    modes = Mode.objects.filter(link=OuterRef("pk"), worksheet__archived=False).exclude(text="")
    cells = project.links.filter(~Exists(modes), mark=Mark.ESSENTIAL).order_by("item", "function")
    page = reverse("matrix", args=[project.pk])
    for pk, item, function, *names in cells.values_list("pk", "item", "function", "item__name", "function__name"):
        texts = {"item": names[0] or "", "function": names[1] or ""}
        yield "essential_without_mode", pk, texts, f"{page}?item={item}&function={function}"


def _requirements(project: Project) -> Iterator[_Gap]:
    for requirement in uncovered(project):
        yield (
            "requirement_without_mode",
            requirement.pk,
            {"requirement": str(requirement)},
            requirement.get_absolute_url(),
        )
