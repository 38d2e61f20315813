"""The sensitivity part of a plan's report, and the report of one study alone."""

from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _

from apps.jobs.exports import offer_report
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.projects import access
from apps.reports import blocks as b
from apps.reports.wording import show_input

from ..models import Plan, Study
from ..staleness import reasons
from ..studies import comparing
from ..studies.blocks import facts, study_blocks


def blocks(plan: Plan) -> list[b.Block]:
    """The latest study, and the scenarios."""
    study = plan.studies.first()
    note = " · ".join(f"{each.label}: {show_input(each.value)}" for each in facts(study)) if study else ""
    found: list[b.Block] = [b.Heading(key="sensitivity-section", title=_("Sensitivity study"), note=note)]
    if study:
        found += [*_staleness(study, plan), *study_blocks(study)]
    else:
        found.append(b.Text(key="study-none", text=_("No sensitivity study has been run for this plan.")))
    if compared := comparing.blocks(plan):
        found += [b.Heading(key="scenarios-section", title=_("Scenarios")), *compared]
    return found


def _staleness(study: Study, plan: Plan) -> list[b.Block]:
    text = " ".join([_("This study is out of date."), *(why := reasons(study, plan))])
    return [b.Text(key="study-stale", text=text, tone="warning")] if why else []


def study_report(study: Study) -> b.Report:
    plan = study.plan
    return b.Report(
        title=_("Sensitivity study"),
        subtitle=f"{plan.project.name} · {plan.name}",
        title_block=facts(study),
        marking=plan.project.marking,
        blocks=[*_staleness(study, plan), *study_blocks(study)],
    )


def export(job: Job, progress: Progress) -> dict[str, Any]:
    studies = access.visible(Study.objects.select_related("plan__project"), job.user)
    if (study := studies.filter(pk=job.parameters["study"]).first()) is None:
        raise Http404(_("Someone has just deleted this. Reload the page to see how things stand."))
    report = study_report(study)
    return offer_report(job, report, f"{study.plan.name} - {report.title}", progress)
