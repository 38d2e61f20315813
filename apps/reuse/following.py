"""A child and its foundation's latest release: what is on offer, and accepting or declining it."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from uuid import UUID

from django.core.cache import cache
from django.http import Http404
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.fields import FIELDS, fields_for
from apps.failures.frozen import Frozen
from apps.failures.methods.ratings import RATINGS
from apps.failures.models import Worksheet
from apps.failures.rows import FlatRow, is_live, read_rows
from apps.failures.services.graph import Graph
from apps.failures.services.undoing import undone_since
from apps.failures.services.worksheets import changing
from apps.merging.applying import Applier
from apps.merging.methods.proposals import CUSTOM, NEW, fingerprint
from apps.merging.previews import sheet_of
from apps.projects import access
from apps.projects.ledger import Idempotency, Writer
from apps.projects.models import Role
from apps.revisions.models import Revision
from apps.web.errors import Conflict

from .foundations import releases
from .methods.offers import Offer, Offering, Seen, Thing, as_seen
from .models import Decision, Lineage

ACCEPT, DECLINE = "foundation.accept", "foundation.decline"
GROUPS = ("all", "clean", "conflicts")

_OF_ROW = {key: field.holder for key, field in FIELDS.items() if field.holder not in ("action", "derived")}
#: Who does an action, by when, and how far it has come are each worksheet's own.
_OF_ACTION = {"action": "text", **{f"{name}_after": name for name in RATINGS}}


@dataclass
class Following:
    """Use it under `ledger.consistent_read`, or in a write."""

    child: Worksheet
    lineage: Lineage
    #: None where the foundation is no longer marked as one, or is archived.
    release: Revision | None

    @property
    def behind(self) -> bool:
        return self.release is not None and self.release.number > self.lineage.start.number

    @cached_property
    def theirs(self) -> Frozen:
        return (self.release or self.lineage.start).read()

    @cached_property
    def start(self) -> Frozen:
        return self.lineage.start.read()

    @property
    def ratings_withheld(self) -> bool:
        return self.behind and self.theirs.scale != self.child.scale

    @cached_property
    def columns(self) -> dict[str, str]:
        return {str(pk): name for pk, name in self.child.columns.values_list("pk", "name")}

    @cached_property
    def decisions(self) -> list[Decision]:
        """Those that stand, oldest first."""
        made = list(self.lineage.decisions.select_related("user", "release"))
        undone = undone_since(self.child.project_id, self.child.pk, made[0].change) if made else set()
        return [each for each in made if each.change not in undone]

    @cached_property
    def offers(self) -> list[Offer]:
        if not self.behind:
            return []
        decided = (Seen(*each) for decision in self.decisions for each in decision.seen)
        base = as_seen(map(_thing, self.start.rows), decided)
        ours = sheet_of(read_rows(self.child), self.columns, self.child.scale)
        return Offering(ours, self._local, self._keys()).between(base, list(map(_thing, self.theirs.rows)))

    @property
    def version(self) -> str:
        """Stands for all that is on offer, so that a whole group is decided only as it was seen."""
        return fingerprint([offer.id for offer in self.offers])

    def group(self, name: str) -> list[Offer]:
        return [each for each in self.offers if name == "all" or each.first.conflict == (name == "conflicts")]

    def count(self) -> int:
        """Every page of the child asks for this, so it is kept until either side changes."""
        if not (self.release and self.behind):
            return 0
        key = f"offers:{self.child.pk}:{self.release.pk}:{self.child.project.head}"
        return cache.get_or_set(key, lambda: len(self.offers), 3600) or 0

    def _local(self, pk: str) -> str:
        """What the foundation has gained since the start gets an id that needs no storing, dated as the child is."""
        if known := self.lineage.ids.get(pk):
            return known
        own = self.child.pk.hex
        drawn = hashlib.sha256(f"{own}{pk}".encode()).hexdigest()
        return str(UUID(f"{own[:13]}{drawn[:3]}8{drawn[3:18]}"))

    def _keys(self) -> dict[str, str]:
        """Fields that both kinds have, ratings only between equal scales, and the foundation's custom columns."""
        both = fields_for(self.child.kind).keys() & fields_for(self.theirs.kind).keys()
        keys = {
            key: key
            for key in (*_OF_ROW, *_OF_ACTION)
            if key in both and not (FIELDS[key].kind == "rating" and self.ratings_withheld)
        }
        named = {name: pk for pk, name in reversed(self.columns.items())}
        for column in self.theirs.columns:
            own = self.lineage.ids.get(column["id"])
            own = own if own in self.columns else named.get(column["name"])
            keys[CUSTOM + column["id"]] = CUSTOM + own if own else NEW + column["name"]
        return keys


def _thing(row: FlatRow) -> Thing:
    cells = {key: row[key] for key in _OF_ROW if key in row}
    return {
        "id": row["id"],
        "cells": cells | {CUSTOM + pk: text for pk, text in row["custom"].items()},
        "records": {key: record for key in cells if (record := row.get(f"{_OF_ROW[key]}_id"))},
        "actions": [
            {"id": each["id"], "cells": {key: each[name] for key, name in _OF_ACTION.items()}}
            for each in filter(is_live, row["actions"])
        ],
    }


def following(user: User, child: Worksheet) -> Following | None:
    """None alike for a worksheet that has no foundation, and for a user who may not see it."""
    lineages = Lineage.objects.filter(child=child).select_related("start__worksheet__project").defer("ids")
    lineage = access.visible(lineages, user, via="start__worksheet__project").first()
    if lineage is None:
        return None
    return Following(child, lineage, releases(user).filter(worksheet=lineage.start.worksheet_id).first())


def find_following(user: User, child: Worksheet) -> Following:
    if found := following(user, child):
        return found
    raise Http404(_("This worksheet has no foundation in your projects."))


def decide(
    user: User,
    child: Worksheet,
    *,
    accept: bool,
    ids: Collection[str] = (),
    group: str = "",
    version: str = "",
    once: Idempotency | None = None,
) -> Writer:
    """The offers with these `ids`, or a `group` as of `version`: all of them or none, as one undoable change."""
    access.require(user, child.project_id, Role.EDITOR)
    found = find_following(user, child)
    if found.behind:
        _unpacked = found.start, found.theirs  # before the lock, so that editors do not wait for it
    with changing(user, child, ACCEPT if accept else DECLINE, once=once) as (writer, found.child):
        if writer.repeated:
            return writer
        wanted = set(ids)
        chosen = found.group(group) if group else [each for each in found.offers if each.id in wanted]
        if version != found.version if group else len(chosen) != len(wanted):
            raise Conflict(_("What is on offer has changed since you looked, so nothing was decided. Look again."))
        if not (chosen and found.release):
            return writer
        if accept:
            Applier(Graph(writer, found.child), [each for offer in chosen for each in offer.proposals]).apply()
        # The log is read by members who may not see the foundation, so it says no more than this.
        writer.detail = {"name": found.child.name, "offers": len(chosen)}
        made: dict[str, Any] = {"accepted": accept, "count": len(chosen), "release": found.release, "user": user}
        seen = [each for offer in chosen for each in offer.seen]
        found.lineage.decisions.create(change=writer.project.revision + 1, seen=seen, **made)
    return writer
