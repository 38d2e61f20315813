"""Reads a project's failure net. Call these under `ledger.consistent_read`, or in a write."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.failures.choices import Kind
from apps.failures.models import Mode, Row, Worksheet
from apps.failures.rows import shown_severity
from apps.functions.models import Item
from apps.projects.models import Project

from .methods.graph import Carried, Edge, Graph, carry, path_of
from .models import ModeLink


@dataclass(frozen=True, slots=True)
class NetMode:
    id: str
    text: str
    item_id: str | None
    item: str
    function: str
    worksheet: str
    worksheet_name: str
    #: The highest rating; None on an FMECA, which has severity classes instead.
    scale: int | None
    #: The worst S of its own rows, and the first row that has it.
    severity: int | None
    row: str

    @property
    def name(self) -> str:
        return f"{self.item[:60]}: {self.text[:80] or '–'}" if self.item else self.text[:80] or "–"

    @property
    def url(self) -> str:
        return f"{reverse('worksheet', args=[self.worksheet])}?row={self.row}&field=failure_mode"


@dataclass
class Net:
    modes: dict[str, NetMode]
    #: Each link's id by its ends.
    links: dict[Edge, str]

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.links)

    @cached_property
    def carried(self) -> dict[str, Carried]:
        severities = {pk: mode.severity for pk, mode in self.modes.items()}
        return carry(self.graph, severities, {pk: mode.scale for pk, mode in self.modes.items()})

    def path(self, mode: str) -> list[str]:
        return path_of(mode, self.carried) if mode in self.carried else []

    def around(self, worksheet: str) -> set[str]:
        """A worksheet's linked modes, with all that they lead to and all that leads to them."""
        own = [pk for pk, mode in self.modes.items() if mode.worksheet == worksheet]
        return {*self.graph.above(*own), *self.graph.below(*own)}

    def fix(self, pk: str) -> dict[str, Any] | None:
        """The edit that gives a mode the severity carried to it, where its own is lower."""
        mode, carried = self.modes[pk], self.carried.get(pk)
        if carried is None or carried.severity <= (mode.severity or 0):
            return None
        return {"row": mode.row, "field": "severity", "value": carried.severity, "expected": mode.severity}


def _text(name: str) -> Cast:
    return Cast(name, TextField())


def live_links(project_id: UUID) -> QuerySet[ModeLink]:
    """Those whose modes both exist."""
    ends = (Exists(Mode.objects.filter(pk=OuterRef(end))) for end in ("lower", "upper"))
    return ModeLink.objects.filter(*ends, project=project_id)


def read_links(project_id: UUID) -> dict[Edge, str]:
    found = live_links(project_id).order_by("id").values_list(_text("lower"), _text("upper"), _text("id"))
    return {(lower, upper): pk for lower, upper, pk in found}


def read_net(project_id: UUID) -> Net:
    links = read_links(project_id)
    ids = {pk for edge in links for pk in edge}
    # Subqueries are hashed, where a list of thousands of ids may be gone through for each row.
    stored = ModeLink.objects.filter(project=project_id)
    ends = Q(mode__in=stored.values("lower")) | Q(mode__in=stored.values("upper"))
    modes = read_modes(project_id, ends) if ids else {}
    return Net({pk: mode for pk, mode in modes.items() if pk in ids}, links)


def shared_net(project: Project) -> Net:
    """The net at the project's revision, read once for all who ask. Never change it."""
    return _net_at(project.pk, project.head)


@lru_cache(maxsize=4)
def _net_at(project_id: UUID, head: str) -> Net:
    return read_net(project_id)


def net_with(project: Project, mode: str) -> Net:
    """The net, or this mode alone where it has no link."""
    linked = live_links(project.pk).filter(Q(lower=mode) | Q(upper=mode)).exists()
    net = shared_net(project) if linked else Net(read_modes(project.pk, Q(mode=mode)), {})
    if mode not in net.modes:
        raise Http404(_("This failure mode is not in the project. Someone may have deleted it."))
    return net


def read_modes(project_id: UUID, which: Q) -> dict[str, NetMode]:
    """The project's modes whose rows meet `which`, in the order of the worksheets and their rows."""
    worksheets = Worksheet.objects.filter(project=project_id).values_list(_text("id"), "name", "scale", "kind")
    sheets = {pk: (pk, name, None if kind == Kind.FMECA else scale) for pk, name, scale, kind in worksheets}
    rows = Row.objects.filter(which, worksheet__in=list(sheets)).order_by("worksheet_id", "position", "id")
    ids: list[Any] = [_text(name) for name in ("id", "mode", "worksheet", "mode__link__item")]
    names = ("mode__text", "mode__link__item__name", "mode__link__function__name")
    modes: dict[str, NetMode] = {}
    for row, pk, sheet, item_id, text, item, function, severity in rows.values_list(*ids, *names, shown_severity()):
        severity = severity if sheets[sheet][2] else None
        if pk not in modes or (severity or 0) > (modes[pk].severity or 0):
            modes[pk] = NetMode(pk, text, item_id, item or "", function or "", *sheets[sheet], severity, row)
    return modes


def item_parents(project_id: UUID) -> dict[str, str | None]:
    return dict(Item.objects.filter(project=project_id, parent__isnull=False).values_list(_text("id"), _text("parent")))
