"""The failure modes that marked cells may still lack, for the team to accept or dismiss."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.drafts import MAX_ROWS, MAX_TEXT
from apps.failures.models import Mode, Row, Worksheet
from apps.failures.rows import ordered
from apps.failures.services.worksheets import changing, create_worksheet
from apps.functions.models import Function, Item, Link
from apps.functions.trees import outline
from apps.projects import positions
from apps.projects.ledger import Idempotency, Writer, writing
from apps.projects.models import Change, Project
from apps.web.errors import Conflict

from .coverage import counted_modes
from .models import DraftDecision, Guideword

MOST_AT_ONCE = 5_000
STATES = ("open", "dismissed")

Key = tuple[UUID, str]


def _wordings() -> dict[str, str]:
    """A colon suits a function that is named by a verb as well as one named by a noun."""
    return {
        Guideword.LOSS.value: _("%(function)s: function lost"),
        Guideword.DEGRADED.value: _("%(function)s: degraded"),
        Guideword.INTERMITTENT.value: _("%(function)s: intermittent"),
        Guideword.UNINTENDED.value: _("%(function)s: when not intended"),
    }


def _wordings_in(language: str) -> dict[str, str]:
    with translation.override(language):
        return _wordings()


def drafts_of(project_id: UUID) -> Iterator[dict[str, Any]]:
    """In the order of the matrix and in the active language, both the open ones and the dismissed."""
    items, functions = (
        {node["id"]: (at, node) for at, node in enumerate(outline(model, project_id))} for model in (Item, Function)
    )
    links = Link.objects.filter(project=project_id).exclude(mark="").exclude(item=None).exclude(function=None)
    modes: dict[UUID, dict[UUID, str]] = defaultdict(dict)
    for link, pk, text in (
        counted_modes(project_id).filter(link__in=links).order_by("id").values_list("link", "id", "text")
    ):
        modes[link][pk] = text
    decided = DraftDecision.objects.filter(link__project=project_id).values_list("link", "guideword", "mode")
    decisions = {(link, guideword): mode for link, guideword, mode in decided}
    own, known = _wordings(), [_wordings_in(code) for code, _name in settings.LANGUAGES]
    cells = [
        (items[str(item)], functions[str(function)], pk, mark)
        for pk, item, function, mark in links.values_list("id", "item", "function", "mark")
    ]
    for (_row, item), (_column, function), link, mark in sorted(cells, key=lambda cell: (cell[0][0], cell[1][0])):
        there, name = modes[link], {"function": function["name"]}
        written = {text.casefold() for text in there.values()}
        about = {
            "link": link,
            "item": item["name"],
            "parent": items[item["parent"]][1]["name"] if item["parent"] else "",
            "part_number": item["part_number"],
            "function": function["name"],
            "mark": mark,
            "modes": list(there.values()),
        }
        for guideword, wording in own.items():
            decision = decisions.get((link, guideword), "")
            # An accepted draft stays accepted however it is reworded, for as long as its mode is on this cell.
            if decision in there or (written and any((each[guideword] % name).casefold() in written for each in known)):
                continue
            state = "dismissed" if decision is None else "open"
            yield {**about, "guideword": guideword, "text": (wording % name)[:MAX_TEXT], "state": state}


def _chosen(project_id: UUID, wanted: Sequence[dict[str, Any]], states: Sequence[str]) -> dict[Key, dict[str, Any]]:
    """The drafts in the order of the matrix, with any wording that was given for them."""
    asked = {(each["link"], each["guideword"]): each for each in wanted}
    found = {
        key: draft | {"text": asked[key].get("text") or draft["text"]}
        for draft in drafts_of(project_id)
        if (key := (draft["link"], draft["guideword"])) in asked and draft["state"] in states
    }
    if stale := [
        {"link": str(link), "guideword": word, "reason": "decided"} for link, word in asked if (link, word) not in found
    ]:
        raise Conflict(_("A draft has been decided by someone else, or its cell is no longer marked."), stale)
    return found


def _decisions(keys: Sequence[Key]) -> dict[Key, DraftDecision]:
    return {
        (each.link_id, each.guideword): each for each in DraftDecision.objects.filter(link__in={key[0] for key in keys})
    }


def _decide(writer: Writer, modes: dict[Key, UUID | None]) -> None:
    earlier = _decisions(list(modes))
    for key, mode in modes.items():
        if key in earlier:
            writer.update(earlier[key], mode=mode)
        else:
            writer.create(DraftDecision(link_id=key[0], guideword=key[1], mode=mode))


@transaction.atomic
def accept(
    user: User,
    project: Project,
    drafts: Sequence[dict[str, Any]],
    *,
    worksheet: UUID | None = None,
    name: str = "",
    once: Idempotency | None = None,
) -> Writer:
    """Adds a row for each draft at the end of a worksheet, or of a new one called `name`, as one undoable change."""
    if once and not worksheet:
        earlier = Change.objects.filter(project=project, author=user, idempotency_key=once.key)
        worksheet = earlier.values_list("scope", flat=True).first()
    if worksheet is None:
        sheet = create_worksheet(user, project, name=name)
    elif not (sheet := Worksheet.objects.filter(project=project, pk=worksheet).first()):  # type: ignore[assignment]
        raise ValidationError({"worksheet": _("Choose a worksheet of this project.")})
    with changing(user, sheet, "drafts.accept", once=once) as (writer, sheet):
        if writer.repeated:
            return writer
        chosen, rows = _chosen(project.pk, drafts, ["open"]), ordered(sheet)
        if rows.count() + len(chosen) > MAX_ROWS:
            raise ValidationError(
                {"worksheet": _("A worksheet holds at most %(most)s rows.") % {"most": f"{MAX_ROWS:,}"}}
            )
        keys = positions.between(rows.values_list("position", flat=True).last(), None, len(chosen))
        made: dict[Key, UUID | None] = {}
        for (key, draft), position in zip(chosen.items(), keys, strict=True):
            mode = writer.create(Mode(worksheet=sheet, link_id=draft["link"], text=draft["text"]))
            writer.create(Row(worksheet=sheet, mode_id=mode.pk, position=position))
            made[key] = mode.pk
        _decide(writer, made)
    return writer


def dismiss(
    user: User, project: Project, drafts: Sequence[dict[str, Any]], *, once: Idempotency | None = None
) -> Writer:
    with writing(project.pk, user, "drafts.dismiss", once=once) as writer:
        if not writer.repeated:
            _decide(writer, dict.fromkeys(_chosen(project.pk, drafts, STATES)))
    return writer


def restore(
    user: User, project: Project, drafts: Sequence[dict[str, Any]], *, once: Idempotency | None = None
) -> Writer:
    """Takes dismissals back."""
    with writing(project.pk, user, "drafts.restore", once=once) as writer:
        if not writer.repeated:
            chosen = _chosen(project.pk, drafts, STATES)
            for key, decision in _decisions(list(chosen)).items():
                if key in chosen and decision.mode is None:
                    writer.delete(decision)
    return writer
