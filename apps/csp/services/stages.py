"""Writes to a plan's stages: their lists and overrides, and the steps from draft to decided."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import exceptions

from apps.accounts.models import User
from apps.notices.services import send
from apps.projects import access, edits
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Membership, Role
from apps.projects.reverting import revert
from apps.web.errors import Conflict

from ..models import Entry, Plan, Snapshot, Stage, StageState
from ..stages import cells
from ..stages.reading import Reader, StageView

_EDITS = ("csp.stage.list", "csp.stage.edit", "csp.stage.undo")


def stage_of(plan: Plan, key: str) -> Stage:
    return plan.stages.get(key=key)


@contextmanager
def changing(
    user: User, stage: Stage, verb: str, once: Idempotency | None, role: Role = Role.EDITOR
) -> Iterator[tuple[Writer, Stage]]:
    plan = stage.plan
    with writing(plan.project_id, user, f"csp.stage.{verb}", role=role, scope=plan.pk, once=once) as writer:
        stage = _fresh(writer, stage)
        yield writer, stage
        if writer.operations():
            writer.detail |= {"name": stage.plan.name, "stage": stage.key}


def _fresh(writer: Writer, stage: Stage) -> Stage:
    stage = writer.fresh(stage)
    if stage.plan.project_id != writer.project.pk:
        raise Conflict(_("This stage belongs to another project."))
    return stage


def require_draft(stage: Stage) -> None:
    _require_open(stage)
    if stage.state == StageState.PROPOSED:
        raise Conflict(_("This stage is proposed. Send it back to draft before changing it."))


def _require_open(stage: Stage) -> None:
    if stage.state == StageState.DECIDED:
        raise Conflict(_("This stage is decided, and can no longer change."))


def store(writer: Writer, entry: Entry, values: Mapping[str, Any]) -> None:
    """An entry exists only while it holds something."""
    after = {name: getattr(entry, name) for name in cells.FIELDS} | dict(values)
    if all(value in (None, "") for value in after.values()):
        if not entry._state.adding:
            writer.delete(entry)
    elif entry._state.adding:
        vars(entry).update(values)
        writer.create(entry)
    elif any(getattr(entry, name) != value for name, value in values.items()):
        writer.update(entry, **values)


def entries_of(stage: Stage, ids: Iterable[UUID]) -> dict[UUID, Entry]:
    """By candidate, blank where there is none yet. An id that is not of this plan is left out."""
    ids = set(ids)
    stored = {each.candidate_id: each for each in stage.entries.filter(candidate__in=ids)}
    known = stage.plan.candidates.filter(pk__in=ids).values_list("pk", flat=True)
    return {pk: stored.get(pk) or Entry(stage=stage, candidate_id=pk) for pk in known}


def write_list(
    writer: Writer, stage: Stage, quantities: Mapping[UUID, int], source: str, *, keep: bool = False
) -> None:
    """Replaces a technical list, or with `keep` lays `quantities` over it. Overrides stay, having their own reasons."""
    require_draft(stage)
    if not stage.is_list:
        raise ValidationError({"stage": _("Only stage 1 has a list. The later stages derive theirs.")})
    writer.flush()
    dropped = [] if keep else stage.entries.values_list("candidate", flat=True)
    entries = entries_of(stage, [*quantities, *dropped])
    for pk, quantity in quantities.items():
        if pk not in entries:
            raise ValidationError({"quantities": _("%(id)s is not a candidate of this plan.") % {"id": pk}})
        if not 0 <= quantity <= cells.MOST_QUANTITY:
            raise ValidationError({"quantities": f"{entries[pk].candidate}: {cells.whole_number()}"})
    for pk, entry in entries.items():
        store(writer, entry, {"quantity": int(quantities.get(pk, 0)) or None})
    if source or not keep:
        writer.update(stage, source=edits.clean_text(source)[:300])


def set_list(
    user: User,
    plan: Plan,
    key: str,
    quantities: Mapping[UUID, int],
    source: str = "",
    *,
    version: str | None = None,
    once: Idempotency | None = None,
) -> Writer:
    """With `version`, it is refused if the list is no longer the one that its author saw."""
    with changing(user, stage_of(plan, key), "list", once) as (writer, stage):
        if not writer.repeated:
            if version:
                _seen(Reader(stage.plan), stage, version)
            write_list(writer, stage, quantities, source)
    return writer


def load_list(writer: Writer, plan: Plan, key: str, quantities: Mapping[UUID, int], source: str, keep: bool) -> None:
    """`set_list` as part of another change, such as the adoption of an optimiser's result."""
    write_list(writer, _fresh(writer, stage_of(plan, key)), quantities, source, keep=keep)
    writer.detail |= {"name": plan.name, "stage": key}


def edit(user: User, stage: Stage, changes: Sequence[dict[str, Any]], *, once: Idempotency | None = None) -> Writer:
    """Edits as in `projects.edits`, where an edit's `id` is the candidate's."""
    with changing(user, stage, "edit", once) as (writer, stage):
        if writer.repeated:
            return writer
        require_draft(stage)
        fields = cells.FIELDS if stage.is_list else cells.FIELDS[1:]
        unknown = [_("Choose one of: %(fields)s.") % {"fields": ", ".join(fields)}]
        errors: dict[int, Any] = {
            at: {"field": unknown} for at, each in enumerate(changes) if each["field"] not in fields
        }
        if errors:
            raise exceptions.ValidationError({"edits": errors})
        entries = entries_of(stage, (each["id"] for each in changes))
        edits.compare(entries, changes)
        places: dict[UUID, dict[str, int]] = {}
        for at, each in enumerate(changes):
            places.setdefault(each["id"], {})[each["field"]] = at
        for pk, place in places.items():
            try:
                typed = {name: changes[at]["value"] for name, at in place.items()}
                store(writer, entries[pk], cells.clean(entries[pk], typed))
            except ValidationError as error:
                for name, messages in error.message_dict.items():
                    errors[place.get(name, min(place.values()))] = {"value": messages}
        if errors:
            raise exceptions.ValidationError({"edits": errors})
    return writer


def override(user: User, stage: Stage, candidate_id: UUID, quantity: int | None, reason: str = "") -> Writer:
    values = {"override": quantity, "reason": reason}
    return edit(user, stage, [{"id": candidate_id, "field": name, "value": value} for name, value in values.items()])


def changes_of(plan: Plan) -> QuerySet[Change]:
    return Change.objects.filter(project=plan.project_id, scope=plan.pk, action__in=_EDITS)


def undo(user: User, stage: Stage, number: int, *, once: Idempotency | None = None) -> Writer:
    """Inverts a change to a draft's lines. Candidates that an import made or priced stay as they are."""
    with changing(user, stage, "undo", once) as (writer, stage):
        if writer.repeated:
            return writer
        require_draft(stage)
        change = changes_of(stage.plan).filter(number=number).first()
        if change is None or (logged := change.as_dict())["detail"].get("stage") != stage.key:
            raise ValidationError({"change": _("This list has no such change that can be undone.")})
        own = [each for each in logged["operations"] if each["type"] in (Entry.record_type, Stage.record_type)]
        for entry in revert(writer, own):
            if isinstance(entry, Entry) and entry.override is not None and not entry.reason:
                raise Conflict(_("This cannot be undone, because it has been changed since."))
        writer.detail["undoes"] = number
    return writer


def _seen(reader: Reader, stage: Stage, version: str | None) -> StageView:
    view = reader.view(stage.key)
    if version is not None and version != view.version:
        conflict = {"id": str(stage.pk), "field": "version", "expected": version, "current": view.version}
        raise Conflict(_("The figures of this stage have changed. Look at them again first."), [conflict])
    return view


def obstacle(reader: Reader, view: StageView) -> str:
    """Why a stage cannot be decided yet. Deciding in order keeps an item from being bought twice."""
    if view.basis and (basis := reader.stages[view.basis]).state != StageState.DECIDED:
        return _("“%(stage)s” must be decided first, because this stage draws on it.") % {"stage": basis}
    return ""


def _check(view: StageView, note: str) -> None:
    if view.stage.is_list and not view.bought:
        raise Conflict(_("This list is empty, so there is nothing to decide."))
    if view.needs_reason and not note.strip():
        if view.over_cap or view.contract_excess:
            raise ValidationError({"note": _("This stage passes its cap. Say why that is acceptable.")})
        raise ValidationError({"note": _("Prices are missing, so the cap may be passed. Say why that is acceptable.")})


def _sign(writer: Writer, stage: Stage, state: StageState, note: str, version: str, **more: Any) -> None:
    try:
        note = edits.clean_text(note, cells.MOST_REASON)
    except ValidationError as error:
        raise ValidationError({"note": error.messages}) from error
    signature = {"signed_by": str(writer.user)[:150], "signed_at": timezone.now(), "signed_version": version}
    writer.update(stage, state=state, note=note, **signature, **more)


def _tell(writer: Writer, stage: Stage, kind: str, recipients: Iterable[UUID | None]) -> None:
    subject, url = f"{stage.plan.name[:160]} · {stage}", stage.get_absolute_url()
    send(writer.project, writer.user, recipients, kind, subject=subject, excerpt=stage.note, url=url)


def propose(
    user: User, stage: Stage, version: str | None = None, note: str = "", *, once: Idempotency | None = None
) -> Stage:
    """Locks the stage's own lines. Its figures still follow the plan, and it says so when they have moved."""
    with changing(user, stage, "propose", once) as (writer, stage):
        if not writer.repeated:
            require_draft(stage)
            view = _seen(Reader(stage.plan), stage, version)
            _check(view, note)
            _sign(writer, stage, StageState.PROPOSED, note, view.version, proposer_id=user.pk)
            deciders = Membership.objects.filter(project=writer.project, role__in=[Role.REVIEWER, Role.OWNER])
            _tell(writer, stage, "csp.stage.proposed", deciders.values_list("user", flat=True))
    return stage


def send_back(user: User, stage: Stage, note: str = "", *, once: Idempotency | None = None) -> Stage:
    """Its proposer may simply withdraw it; anyone else says why."""
    with changing(user, stage, "send_back", once, Role.REVIEWER) as (writer, stage):
        return stage if writer.repeated else send_back_within(writer, stage, note)


def send_back_within(writer: Writer, stage: Stage, note: str) -> Stage:
    """`send_back` as part of another change, such as a meeting's."""
    _require_proposed(stage)
    if writer.user.pk != stage.proposer_id and not note.strip():
        raise ValidationError({"note": _("Say why you send it back, so that it can be mended.")})
    _sign(writer, stage, StageState.DRAFT, note, "")
    _tell(writer, stage, "csp.stage.sent_back", [stage.proposer_id])
    return stage


def _require_proposed(stage: Stage) -> None:
    _require_open(stage)
    if stage.state != StageState.PROPOSED:
        raise Conflict(_("This stage is a draft. It has to be proposed first."))


def decide(user: User, stage: Stage, version: str, note: str = "", *, once: Idempotency | None = None) -> Stage:
    """Freezes a proposed stage, unless its figures are no longer those of `version`."""
    with changing(user, stage, "decide", once, Role.REVIEWER) as (writer, stage):
        return stage if writer.repeated else decide_within(writer, stage, version, note)


def decide_within(writer: Writer, stage: Stage, version: str, note: str = "") -> Stage:
    """`decide` as part of another change, such as a meeting's."""
    access.require(writer.user, writer.project.pk, Role.REVIEWER)
    writer.flush()
    stage = _fresh(writer, stage)
    _require_proposed(stage)
    reader = Reader(stage.plan)
    view = _seen(reader, stage, version or "")
    if message := obstacle(reader, view):
        raise Conflict(message)
    _check(view, note)
    snapshot = Snapshot(content=view.content.decode())
    _sign(writer, stage, StageState.DECIDED, note, version, snapshot=snapshot.pk)
    snapshot.save(force_insert=True)
    _tell(writer, stage, "csp.stage.decided", [stage.proposer_id])
    return stage
