"""The figures that answer first: what needs action, and how far it has come."""

from django.utils.translation import gettext as _

from apps.reports import blocks as b

from .shapes import Figures
from .wording import actions_address, address

_PAPER = "Seo et al. 2022"


def headline(figures: Figures) -> b.Figures:
    return b.Figures(key="summary-figures", figures=[*_of_rows(figures), *_of_follow_up(figures)])


def _of_rows(figures: Figures) -> list[b.Figure]:
    totals, project = figures["totals"], figures["project"]["id"]
    before, after, achieved = totals["ap"], totals["ap_after"], totals["rpn_index_achieved"]
    withheld = sum(each["totals"]["ap"] is None for each in figures["worksheets"])
    rows = [b.Fact(_("Rows"), totals["rows"]), b.Fact(_("Rows that have S, O and D"), totals["rated_rows"])]
    return [
        b.Figure(
            "action_required",
            _("Rows that require action"),
            totals["action_required"],
            b.Derivation(_("AP is H, or S is at least the AP table's limit (9 in the built-in tables)."), rows, _PAPER),
            note=_("Worksheets left out for want of an AP table: %(count)s") % {"count": withheld}
            if withheld
            else _("Of %(count)s rows") % {"count": f"{totals['rows']:,}"},
            tone="bad" if totals["action_required"] else None,
            link=address("dashboard-rows", project, show="required"),
        ),
        b.Figure(
            "ap_high",
            _("Rows at AP H"),
            before["H"] if before else None,
            b.Derivation(_("By each worksheet's AP table, from the initial ratings."), rows, _PAPER),
            note=_("%(count)s after action") % {"count": f"{after['H']:,}"} if after else "",
            link=address("dashboard-rows", project, show="H"),
        ),
        b.Figure(
            "rpn_index",
            _("RPN index"),
            totals["rpn_index"],
            b.Derivation(
                _("(1 − total RPN after action ÷ total RPN before) × 100"),
                [
                    b.Fact(_("Total RPN before"), totals["rpn_sum"]),
                    b.Fact(_("All planned actions"), totals["rpn_sum_after"]),
                    b.Fact(_("Completed actions"), totals["rpn_sum_achieved"]),
                ],
                _PAPER,
            ),
            "%",
            1,
            "" if achieved is None else _("%(index)s by completed actions") % {"index": f"{achieved:.1f}%"},
            link=address("dashboard-rows", project, show="planned"),
        ),
    ]


def _of_follow_up(figures: Figures) -> list[b.Figure]:
    project, actions, production = figures["project"]["id"], figures["actions"], figures["production"]
    assessed = production["rows"] - production["unassessed"]
    return [
        b.Figure(
            "overdue",
            _("Overdue actions"),
            actions["overdue"],
            b.Derivation(_("Open actions that were due before this date."), [b.Fact(_("Date"), figures["as_of"])]),
            note=_("Of %(count)s open") % {"count": f"{actions['open']:,}"},
            tone="bad" if actions["overdue"] else None,
            link=actions_address(project, "overdue"),
        ),
        b.Figure(
            "production_high",
            _("High production risks"),
            production["risks"]["H"] if assessed else None,
            b.Derivation(_("By the latest evidence. A forecast after action does not count."), [], "Lee et al. 2014"),
            note=_("Of %(count)s rows") % {"count": f"{assessed:,}"} if assessed else "",
            tone="bad" if production["risks"]["H"] else None,
            link=address("dashboard-risks", project, risk="H"),
        ),
        b.Figure(
            "stale",
            _("Results out of date"),
            len(figures["stale"]),
            b.Derivation(_("Saved studies, runs and plans whose inputs have changed.")),
            tone="warning" if figures["stale"] else None,
            link=f"{address('dashboard', project)}#stale",
        ),
    ]
