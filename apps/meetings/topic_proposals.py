"""The blocks of the topics on which a decision takes effect. See `subjects` for what they are made from."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.csp.models import StageKey
from apps.csp.money import format_money
from apps.csp.stages import wording
from apps.csp.stages.exporting import number
from apps.csp.stages.lines import Status
from apps.reports.blocks import Block, Column, Derivation, Fact, Figure, Figures, Table, Text, Value
from apps.reports.palette import Tone
from apps.reports.wording import show
from apps.revisions.models import Decision, RevisionState
from apps.revisions.wording import kind_labels

Json = dict[str, Any]

_BOUGHT = ("name", "part_number", "criticality", "unit_price", "quantity", "cost", "reason")
_NOT_BOUGHT = ("name", "part_number", "criticality", "unit_price", "listed", "status", "reason")
_MOST_PLACES = 4


def stage_blocks(stage: Json) -> Iterator[Block]:
    lines = stage["lines"]
    amounts = [Decimal(each) for each in (stage["cap"], *(line["unit_price"] for line in lines)) if each]
    places = max(-int(each.normalize().as_tuple().exponent) for each in amounts)
    # As many decimals as any price has, so that no line seems not to add up.
    places = min(_MOST_PLACES, max(2, places)) if places > 0 else 0
    yield Figures(
        key="figures", figures=_stage_figures(stage, places), note=_signed(stage["proposed_by"], stage["note"])
    )
    for at, (text, tone) in enumerate(_stage_cautions(stage)):
        yield Text(key=f"caution-{at}", text=text, tone=tone)
    if bought := [line for line in lines if line["quantity"]]:
        columns, rows = _lines(stage, bought, _BOUGHT, places)
        total = number(Decimal(stage["total"]))
        is_list = stage["key"] in (StageKey.FIRST, StageKey.UPDATED)
        yield Table(
            key="bought",
            title=pgettext("spares stage", "Technical list") if is_list else pgettext("spares stage", "Purchase list"),
            columns=columns,
            rows=rows,
            totals=[_("Total"), *(total if each.key == "cost" else "" for each in columns[1:])],
            omitted=stage["bought"] - len(bought),
        )
    if rest := [line for line in lines if not line["quantity"] and line["status"] != Status.UNLISTED]:
        columns, rows = _lines(stage, rest, _NOT_BOUGHT, places)
        omitted = stage["count"] - len(lines)
        title = pgettext("spares stage", "Not bought in this stage")
        yield Table(key="not-bought", title=title, columns=columns, rows=rows, omitted=omitted)


def _signed(name: str, note: str) -> str:
    return " · ".join(filter(None, (name and _("Put forward by %(name)s") % {"name": name}, note)))


def _stage_figures(stage: Json, places: int) -> list[Figure]:
    total, cap = pgettext("spares stage", "Cost"), pgettext("spares stage", "Cap")
    share = _("%(share)s %% of %(amount)s") % {"share": stage["share"], "amount": _money(stage, "equipment_cost")}
    items = _("Items to buy: %(count)s") % {"count": show(stage["bought"])}

    def figure(name: str, label: str, formula: str, note: str = "", *inputs: Fact) -> Figure:
        tone: Tone | None = "bad" if stage["over_cap"] and name != "cap" else None
        derivation = Derivation(formula, inputs, "Baek and Ha 2021, 2.4")
        return Figure(name, label, number(Decimal(stage[name])), derivation, stage["currency"], places, note, tone)

    both = Fact(cap, _money(stage, "cap")), Fact(total, _money(stage, "total"))
    return [
        figure("total", total, _("Σ unit price × quantity"), items),
        figure("cap", cap, share, share),
        figure("left", pgettext("spares stage", "Left"), f"{cap} − {total}", "", *both),
    ]


def _money(stage: Json, name: str) -> str:
    return format_money(abs(Decimal(stage[name])), stage["currency"])


def _stage_cautions(stage: Json) -> Iterator[tuple[str, Tone]]:
    if stage["over_cap"]:
        yield _("This stage passes its cap by %(amount)s.") % {"amount": _money(stage, "left")}, "bad"
    if Decimal(stage["contract_excess"]):
        amount = _money(stage, "contract_excess")
        yield _("Stages 2 and 3 together pass the contract sum by %(amount)s.") % {"amount": amount}, "bad"
    if stage["changed_since_proposed"]:
        yield _("The figures have changed since this stage was proposed."), "warning"
    if stage["missing"]:
        yield _("Lines that lack a price, a rate or a Cr: %(count)s.") % {"count": show(stage["missing"])}, "warning"
    if stage["waits_for"]:
        message = _("“%(stage)s” must be decided first, because this stage draws on it.")
        yield message % {"stage": StageKey(stage["waits_for"]).label}, "warning"
    if not stage["lines"]:
        yield _("This stage has no lines yet."), "warning"


def _lines(
    stage: Json, lines: list[Json], names: tuple[str, ...], places: int
) -> tuple[list[Column], list[list[Value]]]:
    """Of `names`, those that this stage has and some line fills."""
    labels, statuses = wording.labels(stage["key"]), wording.statuses()
    kept = [name for name in names if name in labels and (name == "cost" or any(line[name] for line in lines))]
    smallest = min((line["criticality"] for line in lines if line["criticality"]), default=1)
    decimals = dict.fromkeys(wording.MONEY, places) | {"criticality": min(10, max(1, 2 - Decimal(smallest).adjusted()))}

    def column(name: str) -> Column:
        label = f"{labels[name]} ({stage['currency']})" if name in wording.MONEY else labels[name]
        return Column(name, label, "text" if name in wording.TEXT else "number", decimals=decimals.get(name, 0))

    def value(name: str, held: Any) -> Value:
        if name in wording.MONEY:
            return held and number(Decimal(held))
        return statuses[held] if name == "status" else held

    return list(map(column, kept)), [[value(name, line[name]) for name in kept] for line in lines]


def revision_blocks(revision: Json) -> Iterator[Block]:
    previous = revision["previous"]
    now, before = _totals(revision["summary"]), previous and _totals(previous["summary"])
    if revision["state"] == RevisionState.WITHDRAWN:
        yield Text(key="withdrawn", text=_("This revision was withdrawn before it was decided."), tone="warning")
    earlier = previous and _("Revision %(number)d") % previous
    figures = []
    for key, (label, value, formula) in now.items():
        unit, places = ("%", 1) if key == "rpn_index" else ("", 0)
        note = f"{earlier}: {show(before[key][1], places)} {unit}".strip() if before else ""
        figures.append(Figure(key, label, value, Derivation(formula), unit, places, note))
    yield Figures(key="figures", figures=figures, note=_signed(revision["submitted_by"], revision["note"]))
    facts = []
    if previous:
        counts = " · ".join(f"{label} {show(revision['changes'][kind])}" for kind, label in kind_labels().items())
        facts.append(_("Rows against revision %(number)d: %(counts)s") % (previous | {"counts": counts}))
    if reviews := [each for each in revision["reviews"] if each["decision"] != Decision.REPLACED]:
        names = ", ".join(f"{each['name']} ({Decision(each['decision']).label})" for each in reviews)
        facts.append(_("Reviewers: %(names)s") % {"names": names})
    if facts:
        yield Text(key="facts", text="\n".join(facts))
    if revision["edited_since"]:
        text = _("The worksheet has been edited since this revision was submitted. Those edits are not part of it.")
        yield Text(key="edited", text=text, tone="warning")


def _totals(summary: Json) -> dict[str, tuple[str, Any, str]]:
    """A label, a value and a formula for each."""
    return {
        "rows": (_("Rows"), summary["rows"], _("Every row of the revision")),
        "ap_h": ("AP H", summary["ap"] and summary["ap"]["H"], _("Rated rows whose AP is H")),
        "rpn_sum": (_("Total RPN before"), summary["rpn_sum"], "Σ S × O × D"),
        "rpn_sum_after": (_("Total RPN after"), summary["rpn_sum_after"], "Σ S′ × O′ × D′"),
        "rpn_index": (_("RPN index, planned"), summary["rpn_index"], "(Σ RPN − Σ RPN′) / Σ RPN × 100"),
    }
