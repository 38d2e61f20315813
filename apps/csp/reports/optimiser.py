"""The optimiser's part of a plan's report, and the report of one run alone."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access
from apps.projects.ledger import consistent_read
from apps.reports import blocks as b
from apps.reports.wording import show_input

from ..models import Plan, Run, RunKind
from ..optimiser.ageing import is_adopted, reasons
from ..optimiser.inputs import Inputs, read_inputs
from ..optimiser.stock_blocks import stock_blocks
from ..optimiser.sweep_blocks import sweep_blocks
from ..optimiser.wording import facts
from ..stages.reading import Reader

#: Lines of the optimum on its own page or PDF, and in the plan's report, whose subject is the stages' lists.
MOST_LINES, MOST_LINES_IN_PLAN = 200, 40


def blocks(plan: Plan) -> list[b.Block]:
    """The latest run of each kind."""
    runs = [run for kind in RunKind.values if (run := plan.runs.filter(kind=kind).first())]
    if not runs:
        text = _("The optimiser has not been run for this plan.")
        return [b.Heading(key="stock-section", title=_("Best stock")), b.Text(key="stock-none", text=text)]
    now, found = read_inputs(Reader(plan)), list[b.Block]()
    for run in runs:
        note = " · ".join(f"{each.label}: {show_input(each.value)}" for each in facts(run))
        found.append(b.Heading(key=f"{run.kind}-section", title=run.get_kind_display(), note=note))
        found += _run_blocks(run, now, MOST_LINES_IN_PLAN)
    return found


def _run_blocks(run: Run, now: Inputs, most_lines: int | None) -> list[b.Block]:
    found: list[b.Block] = []
    if why := reasons(run, now, named=True):
        found.append(
            b.Text(key=f"{run.kind}-stale", text=" ".join([_("This run is out of date."), *why]), tone="warning")
        )
    elif is_adopted(run, now):
        found.append(b.Text(key="stock-adopted", text=_("The stage 1 list holds this stock."), tone="good"))
    return found + (stock_blocks(run, most_lines) if run.kind == RunKind.STOCK else sweep_blocks(run))


def run_report(run: Run, now: Inputs, most_lines: int | None = MOST_LINES) -> b.Report:
    plan = run.plan
    return b.Report(
        title=run.get_kind_display(),
        subtitle=f"{plan.project.name} · {plan.name}",
        title_block=facts(run),
        marking=plan.project.marking,
        blocks=_run_blocks(run, now, most_lines),
    )


def export(job: Job, progress: Progress) -> dict[str, Any]:
    with consistent_read():
        runs = access.visible(Run.objects.select_related("plan__project"), job.user)
        if (run := runs.filter(pk=job.parameters["run"]).first()) is None:
            raise Http404(_("Someone has just deleted this. Reload the page to see how things stand."))
        most = None if job.parameters["format"] == "xlsx" else MOST_LINES
        report = run_report(run, read_inputs(Reader(run.plan)), most)
    return offer_report(job, report, f"{run.plan.name} - {report.title}", progress)
