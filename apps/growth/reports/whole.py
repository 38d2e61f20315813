"""A plan's report, in the order that a test and evaluation master plan needs it."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.functions.models import Item
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read
from apps.reports import blocks as b

from ..methods import pm2
from ..models import Plan
from ..pages import find_plan
from . import demonstration, studies, tracking
from . import plan as planned


def _blocks(plan: Plan) -> Iterator[b.Block]:
    yield b.Heading(key="plan-section", title=_("Growth plan"))
    yield from planned.warnings(plan)
    yield planned.plot(plan)
    yield planned.figures(plan)
    yield planned.inputs(plan)
    if plan.assumptions:
        yield b.Text(key="plan-basis", title=_("Basis of the inputs"), text=plan.assumptions)
    if plan.phases:
        yield planned.phases(plan)
    yield planned.interim_targets(plan)
    yield from studies.blocks(plan)
    yield from tracking.blocks(plan)
    yield from demonstration.blocks(plan)
    yield b.Heading(key="method-section", title=_("Planning method"))
    yield from planned.method(plan)


def read_report(user: User, pk: UUID) -> tuple[Plan, b.Report]:
    with consistent_read():
        plan = find_plan(user, pk)
        item = Item.objects.filter(project=plan.project, pk=plan.item).first() if plan.item else None
        blocks = list(_blocks(plan))
    facts = [
        b.Fact(_("Project"), plan.project.name),
        *([b.Fact(_("System under test"), item.name)] if item else []),
        b.Fact(_("Planning model"), plan.get_model_display()),
        b.Fact(_("Method version"), pm2.VERSION),
        b.Fact(_("As of change"), plan.project.revision),
        b.Fact(_("Date"), timezone.localdate()),
    ]
    return plan, b.Report(
        title=plan.name,
        subtitle=_("Reliability growth plan"),
        title_block=facts,
        marking=plan.project.marking,
        approvals=[b.Approval(role) for role in (_("Prepared by"), _("Reviewed by"), _("Approved by"))],
        blocks=blocks,
    )


def export(job: Job, progress: Progress) -> dict[str, Any]:
    plan, report = read_report(job.user, job.parameters["plan"])
    return offer_report(job, report, f"{plan.name[:120]} - {report.subtitle}", progress)
