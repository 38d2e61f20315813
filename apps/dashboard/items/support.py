"""How an item is supported, and what has been decided about it."""

from datetime import datetime

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.csp.errors.naming import Catalogue
from apps.csp.models import Incident, Plan, Stage, StageKey, StageState
from apps.csp.money import format_money
from apps.csp.stages.reading import Reader
from apps.csp.stages.wording import statuses
from apps.reports.blocks import Block, Column, Value
from apps.revisions.models import Revision, RevisionState

from .facts import Facts
from .tables import item_column, table


def spares(facts: Facts) -> list[Block]:
    blocks: list[Block] = []
    for plan in Plan.objects.filter(pk__in=facts.spares_plans):
        reader = Reader(plan)
        blocks += [*_stages(facts, reader), *_incidents(facts, reader)]
    return blocks


def _stages(facts: Facts, reader: Reader) -> list[Block]:
    plan, results = reader.plan, statuses()
    own = {pk: each for pk, each in reader.candidates.items() if each.item in facts.items}
    lines: list[tuple[str, list[Value]]] = []
    listed = set()
    for view in map(reader.view, StageKey.values):
        for line in view.lines:
            if line.candidate_id in own:
                listed.add(line.candidate_id)
                price, cost = (format_money(amount, view.currency) for amount in (line.unit_price, line.cost))
                stage = [str(view.stage), line.name, view.stage.get_state_display(), results[line.status]]
                lines.append(
                    (view.stage.get_absolute_url(), [*stage, line.rank, line.quantity, price, cost, line.reason])
                )
    for each in (each for pk, each in own.items() if pk not in listed):
        price = format_money(each.unit_price, plan.currency)
        values: list[Value] = [_("A candidate in no stage"), each.name, "", "", None, None, price, None, ""]
        lines.append((reverse("csp-candidates", args=[plan.pk]), values))
    states = {str(StageState.DECIDED.label): "low", str(StageState.PROPOSED.label): "accent"}
    columns = [
        Column("stage", pgettext("item story", "Stage")),
        item_column(),
        Column("state", _("Status"), "badge", tones=states),  # type: ignore[arg-type]
        Column("result", pgettext("item story", "Result")),
        Column("rank", pgettext("item story", "Cr rank (1 is lowest)"), "number"),
        Column("quantity", _("Quantity"), "number"),
        Column("unit_price", _("Unit price"), "number"),
        Column("cost", _("Cost"), "number"),
        Column("reason", _("Reason")),
    ]
    return table(facts, f"spares-{plan.pk}", columns, lines, title=plan.name)


def _incidents(facts: Facts, reader: Reader) -> list[Block]:
    catalogue, address = Catalogue(reader.plan), reverse("csp-incidents", args=[reader.plan.pk])
    lines: list[tuple[str, list[Value]]] = []
    for each in Incident.objects.filter(plan=reader.plan):
        if (pk := catalogue.of(each)) and (candidate := reader.candidates[pk]).item in facts.items:
            told = " · ".join(filter(None, (each.reference, each.description))) or candidate.name
            causes = [each.get_cause_display(), each.get_remedy_display()]
            lines.append((address, [told, candidate.name, each.date, each.count, *causes]))
    columns = [
        Column("description", pgettext("incident", "What happened")),
        item_column(),
        Column("date", pgettext("incident", "Date"), "date"),
        Column("count", pgettext("incident", "Count"), "number"),
        Column("cause", pgettext("incident", "Cause")),
        Column("remedy", pgettext("incident", "Ended by")),
    ]
    title = _("FT/IOC incidents in %(plan)s") % {"plan": reader.plan.name}
    return table(facts, f"incidents-{reader.plan.pk}", columns, lines, title=title)


def decisions(facts: Facts) -> list[Block]:
    """The newest first."""
    closed = (RevisionState.RELEASED, RevisionState.REJECTED)
    found = [
        (each.closed_at, each, facts.sheets[str(each.worksheet_id)].name, each.closed_by_name)
        for each in Revision.objects.filter(worksheet__in=facts.worksheets, state__in=closed)
    ]
    stages = Stage.objects.filter(plan__in=facts.spares_plans, state=StageState.DECIDED).select_related("plan")
    signed: list[tuple[datetime | None, Revision | Stage, str, str]] = [
        *found,
        *((each.signed_at, each, each.plan.name, each.signed_by) for each in stages),
    ]
    lines: list[tuple[str, list[Value]]] = [
        (
            each.get_absolute_url(),
            [f"{place} · {each}", timezone.localdate(at), each.get_state_display(), name, each.note],
        )
        for at, each, place, name in sorted(signed, key=lambda line: line[0] or timezone.now(), reverse=True)
    ]
    columns = [
        Column("subject", pgettext("item story", "Subject")),
        Column("date", _("Date"), "date"),
        Column("state", _("Status"), "badge"),
        Column("by", pgettext("item story", "Signed by")),
        Column("note", _("Note")),
    ]
    note = _("Of the worksheets and spares plans that have this item today.")
    return table(facts, "decisions-table", columns, lines, title=_("Revisions and spares stages"), note=note)
