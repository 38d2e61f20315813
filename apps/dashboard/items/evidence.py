"""What tests, production and the field have shown of an item."""

from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.failures.report.source import AP_TONES
from apps.failures.rows import read_rows
from apps.growth.models import Result
from apps.production.assessing import STAGES, Assessed
from apps.production.loop import Tie
from apps.production.models import COUNTS
from apps.production.wording import RECORD_LABELS
from apps.production.wording import STAGES as STAGE_LABELS
from apps.reports.blocks import Block, Column, Value
from apps.reports.wording import UNKNOWN
from apps.requirements import models as requirements
from apps.requirements.plan import plan_of

from .facts import Facts
from .tables import item_column, table


def verification(facts: Facts) -> list[Block]:
    """The DVP&R's lines that the team has filled in. What was found under another wording is no evidence."""
    filled = requirements.Verification.objects.filter(worksheet__in=facts.worksheets)
    lines: list[tuple[str, list[Value]]] = []
    for pk in filled.order_by("worksheet").values_list("worksheet", flat=True).distinct():
        worksheet, own = facts.sheets[str(pk)], map(UUID, facts.row_ids[str(pk)])
        for line in plan_of(worksheet, read_rows(worksheet, own)):
            if (entry := line.entry) and line.state == "current":
                rows = line.rows.values()
                items, modes = (", ".join(dict.fromkeys(row[key] for row in rows)) for key in ("item", "failure_mode"))
                result = str(requirements.Result(line.result).label) if line.result else ""
                values = [line.test, items, modes, entry.acceptance, entry.planned_date, entry.actual_date, result]
                lines.append((reverse("verification", args=[pk]), [*values, entry.report]))
    passed, failed = str(requirements.Result.PASSED.label), str(requirements.Result.FAILED.label)
    columns = [
        Column("test", pgettext("item story", "Test")),
        item_column(),
        Column("failure_mode", _("Failure mode")),
        Column("acceptance", _("Acceptance criteria")),
        Column("planned_date", _("Planned date"), "date"),
        Column("actual_date", _("Actual date"), "date"),
        Column("result", pgettext("item story", "Result"), "badge", tones={passed: "low", failed: "high"}),
        Column("report", pgettext("item story", "Report")),
    ]
    return table(facts, "verification-table", columns, lines)


def production(facts: Facts) -> list[Block]:
    contradicted = pgettext("item story", "Contradicted")

    def line(each: Assessed, tie: Tie | None) -> tuple[str, list[Value]]:
        risks = [each.standings[stage].risk if stage in each.standings else None for stage in STAGES]
        counted = (
            [each.units, sum(each.counts[:2]), sum(each.counts[2:])] if each.units or any(each.counts) else [None] * 3
        )
        tested: list[Value] = [None, None, None]
        if tie and tie.supported:
            tested = [tie.target.occurrence, tie.supported.rank, contradicted if tie.contradicted else ""]
        name = " · ".join(filter(None, (each.row.reference, each.inputs.failure_mode, each.inputs.cause)))
        return each.row.get_absolute_url(), [name or UNKNOWN, each.inputs.item, *risks, *counted, *tested]

    risk, faults, occurrence = (pgettext("item story", "Risk"), pgettext("item story", "Faults"), _("Occurrence"))
    columns = [
        Column("failure_mode", _("Failure mode")),
        item_column(),
        *(Column(stage, str(STAGE_LABELS[stage]), "badge", risk, tones=AP_TONES) for stage in STAGES),
        Column("units", str(RECORD_LABELS["units"]), "number"),
        Column("plant", pgettext("item story", "Plant"), "number", faults),
        Column("field", pgettext("item story", "Field"), "number", faults),
        Column("occurrence", pgettext("item story", "Rated"), "number", occurrence),
        Column("supported", pgettext("item story", "By evidence"), "number", occurrence),
        Column("verdict", pgettext("item story", "Finding"), "badge", occurrence, tones={contradicted: "high"}),
    ]
    feedback = reverse("production-feedback", args=[facts.project.pk])
    return [
        *table(facts, "production-table", columns, (line(*each) for each in facts.production.rows)),
        *table(
            facts,
            "unmatched-table",
            [*columns[:2], *(Column(name, str(RECORD_LABELS[name]), "number") for name in COUNTS)],
            (
                (feedback, [each.subject.failure_mode or UNKNOWN, each.subject.item, *each.counts])
                for each in facts.production.unmatched
            ),
            title=_("Faults that belong to no production row"),
        ),
    ]


def trials(facts: Facts) -> list[Block]:
    results = list(facts.failed_trials.select_related("plan").order_by("plan", "number", "time", "id"))
    modes = facts.modes.filter(pk__in=[each.mode for each in results])
    names = {pk: rest for pk, *rest in modes.values_list("id", "text", "link__item__name")}

    def line(each: Result) -> tuple[str, list[Value]]:
        assert each.mode
        mode, item = names[each.mode]
        return reverse("growth-tracking", args=[each.plan_id]), [
            mode or each.failure_mode or UNKNOWN,
            item,
            each.plan.name,
            each.number if each.time is None else None,
            each.time,
            each.date,
            each.failures,
            each.get_mode_class_display(),
            each.note,
        ]

    columns = [
        Column("failure_mode", _("Failure mode")),
        item_column(),
        Column("plan", _("Growth plan")),
        Column("number", pgettext("item story", "Line"), "number"),
        Column("time", pgettext("item story", "At hours"), "number", decimals=1),
        Column("date", _("Date"), "date"),
        Column("failures", pgettext("item story", "Failures"), "number"),
        Column("mode_class", pgettext("item story", "A or B")),
        Column("note", _("Note")),
    ]
    return table(facts, "trials-table", columns, map(line, results))
