"""Starts, stores and deletes sensitivity studies."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.jobs import services as jobs
from apps.jobs.models import UNFINISHED, Job
from apps.jobs.running import Progress
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Role
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..methods.study_settings import SWEEPS, VERSION, Settings, StudyInputs, carried_over, settings_for
from ..models import Plan, Study
from ..studies.inputs import fault, inputs_of

JOB = "growth.study"
MOST_STUDIES = 100
MOST_UNDER_WAY = 3


def next_settings(plan: Plan, after: Study | None) -> Settings:
    if after is None:
        return settings_for(inputs_of(plan), {})
    return carried_over(after.settings, StudyInputs(**after.inputs), inputs_of(plan))


def checked_settings(plan: Plan, chosen: Mapping[str, Any]) -> Settings:
    """`chosen` has the types of `Settings`. A value that only makes the goal infeasible is for the study to mark."""
    ordered = {name: sorted(set(chosen[name])) for name in SWEEPS.values() if name in chosen}
    settings = settings_for(inputs_of(plan), {**chosen, **ordered})
    parameters = {name: parameter for parameter, name in SWEEPS.items()}
    parameters |= {f"{name}_range": name for name in ("initial", "management_strategy", "fix_effectiveness")}
    parameters |= {"map_x_range": settings.map_x, "map_y_range": settings.map_y}
    errors = {}
    for name in parameters.keys() & chosen.keys():
        values = chosen[name]
        if faults := [
            f"{each:.10g}: {why}" for each in values if (why := fault(plan.discrete, parameters[name], each))
        ]:
            errors[name] = faults[0]
        elif name.endswith("_range") and values[0] > values[1]:
            errors[name] = _("Put the lower value first.")
    if settings.map_x == settings.map_y:
        errors["map_y"] = _("Choose two different inputs for the map.")
    if not plan.discrete and settings.management_strategy_range[0] * settings.fix_effectiveness_range[0] == 1:
        errors["fix_effectiveness_range"] = _(
            "MS and d cannot both be 1, since the MTBF would then grow without limit."
        )
    if errors:
        raise ValidationError(errors)
    return settings


def under_way(plan: Plan) -> QuerySet[Job]:
    return Job.objects.filter(project=plan.project_id, kind=JOB, state__in=UNFINISHED, parameters__plan=str(plan.pk))


def _make_room(plan: Plan) -> None:
    if Study.objects.filter(plan=plan).count() >= MOST_STUDIES:
        raise Conflict(_("A plan keeps at most 100 studies. Delete one first."))


def start_study(user: User, plan: Plan, chosen: Mapping[str, Any]) -> Job:
    """Queues a study of the plan as it is now, whatever it becomes while the job waits."""
    # Nothing is logged yet. The writer checks the role, refuses an archived project, and makes the limits exact.
    with writing(plan.project_id, user, "growth.study.run") as writer:
        plan = writer.fresh(plan)
        settings = checked_settings(plan, chosen)
        _make_room(plan)
        if under_way(plan).count() >= MOST_UNDER_WAY:
            raise Conflict(_("Three studies of this plan are under way. Wait for one, or cancel it."))
        parameters = {"plan": str(plan.pk), "inputs": asdict(inputs_of(plan)), "settings": asdict(settings)}
        return jobs.start(user, writer.project, JOB, parameters, role=Role.EDITOR)


def run(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.parameters
    plan = Plan(pk=asked["plan"], project_id=job.project_id)
    study = store_study(job.user, plan, StudyInputs(**asked["inputs"]), Settings(**asked["settings"]), progress)
    return {"study": str(study.pk), "url": study.get_absolute_url()}


def store_study(
    user: User, plan: Plan, inputs: StudyInputs, settings: Settings, progress: Progress = lambda share: None
) -> Study:
    """Computes first and takes the project's lock last, so that editors do not wait."""
    from ..methods.studying import study  # NumPy is slow to import

    results = study(inputs, settings, progress)
    with writing(plan.project_id, user, "growth.study.run") as writer:
        plan = writer.fresh(plan)
        _make_room(plan)
        writer.detail = {"name": plan.name}
        parts = {"inputs": asdict(inputs), "settings": asdict(settings), "results": asdict(results)}
        return writer.create(
            Study(project=writer.project, plan=plan, method_version=VERSION, author=str(user), **parts)
        )


def delete_study(user: User, study: Study, *, once: Idempotency | None = None) -> Writer:
    with writing(study.project_id, user, "growth.study.delete", once=once) as writer:
        if not writer.repeated:
            writer.delete(writer.fresh(study))
            writer.detail = {"name": study.plan.name}
    return writer


def restore_study(user: User, plan: Plan, number: int, *, once: Idempotency | None = None) -> Writer:
    """Takes back the deletion that is change `number`."""
    with writing(plan.project_id, user, "growth.study.restore", once=once) as writer:
        if writer.repeated:
            return writer
        plan = writer.fresh(plan)
        change = Change.objects.filter(project=plan.project_id, number=number, action="growth.study.delete").first()
        operations = change.as_dict()["operations"] if change else []
        if not operations or operations[0]["old"]["plan"] != str(plan.pk):
            raise ValidationError({"change": _("That change did not delete a study of this plan.")})
        _make_room(plan)
        revert(writer, operations)
        writer.detail = {"undoes": number, "name": plan.name}
    return writer
