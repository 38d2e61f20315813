"""Starts, stores, adopts and deletes runs of the optimiser."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.jobs import services as jobs
from apps.jobs.models import UNFINISHED, Job
from apps.jobs.running import Progress
from apps.projects import access, files
from apps.projects.ledger import Idempotency, Writer, consistent_read, writing
from apps.projects.models import Change, Role, StoredFile
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..models import Plan, Run, RunKind
from ..optimiser import ageing, asking
from ..optimiser.inputs import Inputs, opened, pack, read_inputs, unpack
from ..optimiser.shapes import VERSION, RunLine, RunSettings
from ..stages.reading import Reader
from .stages import load_list

JOB = "csp.optimise"
MOST_RUNS = 100
MOST_UNDER_WAY = 3
_WAITS_FOR = timedelta(days=7)
_RESTORABLE_FOR = timedelta(days=30)


def under_way(plan: Plan) -> QuerySet[Job]:
    return Job.objects.filter(project=plan.project_id, kind=JOB, state__in=UNFINISHED, parameters__plan=str(plan.pk))


def _make_room(plan: Plan) -> None:
    if Run.objects.filter(plan=plan).count() >= MOST_RUNS:
        raise Conflict(_("A plan keeps at most 100 runs. Delete one first."))


def start_run(user: User, plan: Plan, kind: str, chosen: Mapping[str, Any]) -> Job:
    """Queues a run of the plan as it is now, whatever it becomes while the job waits."""
    access.require(user, plan.project_id, Role.EDITOR)
    with consistent_read():
        if (current := Plan.objects.filter(pk=plan.pk).first()) is None:
            raise Conflict(_("Someone has just deleted this. Reload the page to see how things stand."))
        inputs = read_inputs(Reader(current))
    settings, content = asking.checked(inputs, kind, chosen), pack(inputs)
    # Nothing is logged yet. The writer refuses an archived project, and makes the limits exact.
    with writing(plan.project_id, user, "csp.run.create") as writer:
        _make_room(writer.fresh(plan))
        if under_way(plan).count() >= MOST_UNDER_WAY:
            raise Conflict(_("Three runs of this plan are under way. Wait for one, or cancel it."))
        # In a file, since the job's row is read at every look at its progress.
        file = files.store(plan.project_id, user, "optimiser-inputs.json", content, keep_for=_WAITS_FOR)
        parameters = {"plan": str(plan.pk), "kind": kind, "file": str(file.pk), "settings": asdict(settings)}
        return jobs.start(user, writer.project, JOB, parameters, role=Role.EDITOR)


def run_job(job: Job, progress: Progress) -> dict[str, Any]:
    asked = job.parameters
    if (file := StoredFile.objects.filter(pk=asked["file"]).first()) is None:
        raise Conflict(_("This run waited for more than a week. Start it again."))
    plan, settings = Plan(pk=asked["plan"], project_id=job.project_id), RunSettings.of(asked["settings"])
    run = store_run(job.user, plan, asked["kind"], unpack(file.content)[0], settings, progress)
    file.delete()
    return {"run": str(run.pk), "url": run.get_absolute_url()}


def store_run(
    user: User, plan: Plan, kind: str, inputs: Inputs, settings: RunSettings, progress: Progress = lambda share: None
) -> Run:
    """Computes first and takes the project's lock last, so that editors do not wait."""
    from ..methods.backorders import Refused  # NumPy is slow to import
    from ..optimiser import problem, solving

    lines: list[RunLine] = []
    try:
        if kind == RunKind.STOCK:
            stock, lines = solving.best_stock(inputs, settings, progress)
            results = asdict(stock)
        else:
            results = asdict(solving.sweep(inputs, settings, progress))
    except Refused as error:
        raise asking.refusal(error, [each.name for each in problem.priced(inputs)]) from None
    content = pack(inputs, lines)
    with writing(plan.project_id, user, "csp.run.create", scope=UUID(str(plan.pk))) as writer:
        plan = writer.fresh(plan)
        _make_room(plan)
        writer.detail = {"name": plan.name}
        file = files.store(plan.project_id, user, "optimiser-run.json", content)
        run = Run(project=writer.project, plan=plan, kind=kind, file=file, method_version=VERSION, author=str(user))
        run.settings, run.basis, run.results = asdict(settings), asdict(inputs.basis), results
        return writer.create(run)


def adopt(user: User, run: Run, key: str, version: str | None = None, *, once: Idempotency | None = None) -> Writer:
    """Makes the run's stock a stage 1 list. With `version`, that list must still be the one that the user saw."""
    if run.kind != RunKind.STOCK:
        raise Conflict(_("A sensitivity run has no stock to adopt."))
    inputs, lines = opened(run)
    with writing(run.project_id, user, "csp.stage.list", scope=run.plan_id, once=once) as writer:
        if writer.repeated:
            return writer
        reader = Reader(writer.fresh(run).plan)
        if why := ageing.reasons(run, read_inputs(reader), named=True, lists=False):
            raise Conflict(" ".join([_("This run is out of date. Run it again before adopting it."), *why]))
        view = reader.view(key)
        if version and version != view.version:
            raise Conflict(_("Someone changed this first. Nothing was saved."))
        listed = {str(line.candidate_id): line.listed or 0 for line in view.lines}
        # What the optimiser could not weigh keeps its quantity: a missing figure is not a reason to drop an item.
        quantities = {
            UUID(part.id): line.quantity if part.complete else max(line.quantity, listed.get(part.id, 0))
            for part, line in zip(inputs.parts, lines, strict=True)
        }
        load_list(writer, reader.plan, key, quantities, f"{_('Optimiser')} · {run}", keep=False)
        writer.detail["run"] = run.pk
    return writer


def delete_run(user: User, run: Run, *, once: Idempotency | None = None) -> Writer:
    with writing(run.project_id, user, "csp.run.delete", scope=run.plan_id, once=once) as writer:
        if not writer.repeated:
            writer.delete(writer.fresh(run))
            StoredFile.objects.filter(pk=run.file_id).update(expires_at=timezone.now() + _RESTORABLE_FOR)
            writer.detail = {"name": run.plan.name}
    return writer


def restore_run(user: User, plan: Plan, number: int, *, once: Idempotency | None = None) -> Writer:
    """Takes back the deletion that is change `number`."""
    with writing(plan.project_id, user, "csp.run.restore", scope=plan.pk, once=once) as writer:
        if not writer.repeated:
            _make_room(plan := writer.fresh(plan))
            deletions = Change.objects.filter(project=plan.project_id, scope=plan.pk, action="csp.run.delete")
            if (change := deletions.filter(number=number).first()) is None:
                raise ValidationError({"change": _("That change did not delete a run of this plan.")})
            operations = change.as_dict()["operations"]
            if not StoredFile.objects.filter(pk=operations[0]["old"]["file"]).update(expires_at=None):
                raise Conflict(_("A deleted run is kept for 30 days, and this one is gone. Run it again."))
            revert(writer, operations)
            writer.detail = {"undoes": number, "name": plan.name}
    return writer
