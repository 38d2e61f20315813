"""Findings as a table."""

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.tables.writing import Column, Table, Value

from .finding import Finding


def findings_table(findings: list[Finding]) -> Table:
    states = {
        "open": pgettext("finding", "Open"),
        "lapsed": pgettext("finding", "Waiver lapsed"),
        "waived": pgettext("finding", "Waived"),
    }
    columns = [
        Column(_("Rule"), width=28),
        Column(_("Row"), "number", 7),
        Column(_("Item")),
        Column(_("Failure mode"), width=24),
        Column(_("Finding"), width=50),
        Column(_("How to mend it"), width=44),
        Column(_("Status"), "centred", 14),
        Column(_("Reason for the waiver"), width=36),
        Column(_("Waived by"), width=16),
        Column(_("Waived on"), "date", 12),
    ]
    rows = ([*_what(each), states[each.state], *_waiver(each)] for each in findings)
    return Table(_("Checks"), columns, rows, len(findings))


def _what(finding: Finding) -> list[Value]:
    return [finding.title, finding.number, finding.item, finding.failure_mode, finding.message, finding.remedy]


def _waiver(finding: Finding) -> list[Value]:
    waiver = finding.waiver
    return [waiver.text, str(waiver.author), timezone.localdate(waiver.created_at)] if waiver else [None] * 3
