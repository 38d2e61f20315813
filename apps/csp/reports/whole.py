"""A plan's report: the answer first, then each stage, the human-error spares and the optimiser."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.accounts.models import User
from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects.ledger import consistent_read
from apps.reports import blocks as b

from ..models import Plan
from ..money import format_money
from ..optimiser.inputs import read_inputs
from ..pages import find_plan
from ..stages.reading import Reader
from ..staleness import Difference, differences
from . import budget, errors, optimiser, stages


def _out_of_date(plan: Plan, found: list[Difference]) -> b.Table:
    return b.Table(
        key="plan-differences",
        title=_("Changes in the project that the plan has not taken over"),
        columns=[
            b.Column("name", _("Item")),
            b.Column("field", pgettext("spares report", "Figure")),
            b.Column("old", pgettext("spares report", "In the plan")),
            b.Column("new", pgettext("spares report", "In the project")),
        ],
        rows=[[each.name, each.label, *each.shown(plan.currency)] for each in found],
    )


def _blocks(plan: Plan) -> Iterator[b.Block]:
    reader, changed = Reader(plan), differences(plan)
    yield b.Heading(key="budget-section", title=_("Purchases and budget"))
    if changed:
        text = _("This plan is out of date. The figures below are its own, and the differences follow them.")
        yield b.Text(key="plan-out-of-date", text=text, tone="warning")
    yield from budget.blocks(reader, read_inputs(reader))
    if changed:
        yield _out_of_date(plan, changed)
    if plan.notes:
        yield b.Text(key="plan-basis", title=_("Basis of the inputs"), text=plan.notes)
    yield from stages.blocks(plan, reader)
    yield from errors.blocks(plan)
    yield from optimiser.blocks(plan)


def read_report(user: User, pk: UUID) -> tuple[Plan, b.Report]:
    with consistent_read():
        plan = find_plan(user, pk)
        blocks = list(_blocks(plan))
    facts = [
        b.Fact(_("Project"), plan.project.name),
        b.Fact(_("Systems in the fleet"), plan.systems),
        b.Fact(_("Operating hours a year"), f"{plan.annual_hours:,.10g}"),
        b.Fact(_("Support period (years)"), f"{plan.support_years:,.10g}"),
        b.Fact(_("Cost of the main equipment"), format_money(plan.equipment_cost, plan.currency)),
        b.Fact(_("As of change"), plan.project.revision),
        b.Fact(_("Date"), timezone.localdate()),
    ]
    return plan, b.Report(
        title=plan.name,
        subtitle=_("Concurrent spare parts plan"),
        title_block=facts,
        marking=plan.project.marking,
        approvals=[b.Approval(role) for role in (_("Prepared by"), _("Reviewed by"), _("Approved by"))],
        blocks=blocks,
    )


def export(job: Job, progress: Progress) -> dict[str, Any]:
    plan, report = read_report(job.user, job.parameters["plan"])
    return offer_report(job, report, f"{plan.name[:120]} - {report.subtitle}", progress)
