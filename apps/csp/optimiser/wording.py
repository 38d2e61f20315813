"""Words and small parts that the two kinds of run share."""

from collections.abc import Iterator
from decimal import Decimal
from math import floor

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.reports import blocks as b

from ..models import Run, RunKind
from ..money import format_money
from .shapes import PROTECTION

GOALS = {
    "contract": gettext_lazy("Best stock for the contract sum"),
    "delivery": gettext_lazy("Best stock for the first delivery's sum"),
    "budget": gettext_lazy("Best stock for another budget"),
    "target": gettext_lazy("Least cost for an availability"),
}
OBJECTIVES = {"availability": gettext_lazy("Highest availability"), "backorders": gettext_lazy("Fewest backorders")}
SOURCE = "Sherbrooke, Optimal Inventory Modeling of Systems"


def per_cent(share: float) -> float:
    """Rounded down to the two decimals that are shown, so that no stock seems to promise 100 %."""
    return min(floor(share * 1e4 + 1e-9), 9999 if share < 1 else 10_000) / 100


def percent_text(share: float) -> str:
    return f"{per_cent(share):.2f} %"


def money(run: Run, amount: str | float) -> str:
    exact = Decimal(amount) if isinstance(amount, str) else round(Decimal(amount), places(run))
    return format_money(exact, run.basis["currency"])


def places(run: Run) -> int:
    return 0 if run.basis["currency"] in ("KRW", "JPY") else 2


def titled(run: Run, label: str) -> str:
    return f"{label} ({run.basis['currency']})"


def question(run: Run) -> str:
    """What was asked, in a few words."""
    if run.kind == RunKind.SENSITIVITY:
        return f"{len(run.settings['shares'])} × {len(run.settings['rate_factors'])}"
    if run.settings["goal"] == "target":
        return f"A ≥ {run.settings['target_percent']:.10g} %"
    return money(run, run.results["money"])


def facts(run: Run) -> list[b.Fact]:
    bases = len(run.settings["bases"])
    stock = run.kind == RunKind.STOCK
    found = [b.Fact(str(GOALS[run.settings["goal"]]), question(run))] if stock else []
    if not stock or run.settings["goal"] != "target":
        found.append(b.Fact(_("What is sought"), str(OBJECTIVES[run.settings["objective"]])))
    sites = _("Bases with one depot: %(count)s") % {"count": bases} if bases else _("One site")
    return [
        *found,
        b.Fact(_("Stock points"), sites),
        b.Fact(_("Candidates weighed"), run.results["coverage"]["weighed"]),
        b.Fact(_("Method version"), run.method_version),
        b.Fact(_("Computed"), str(run)),
    ]


def ranking_rule(run: Run) -> str:
    if run.results["coverage"]["has_list"]:
        return _(
            "The Cr ranking buys each item's whole quantity in the stage 1 list, highest Cr first, as stage 2 does."
        )
    return _(
        "There was no stage 1 list, so the Cr ranking buys %(share)s protection of each item, highest Cr first."
    ) % {"share": f"{PROTECTION * 100:.0f} %"}


def gaps(run: Run) -> Iterator[b.Block]:
    coverage = run.results["coverage"]
    sentences = {
        "no_price": _("Without a price, and so neither costed nor counted in the availability: %(count)s."),
        "no_rate": _("Without a failure rate, and so not counted in the availability: %(count)s."),
        "no_criticality": _("Without a Cr, and so never chosen by the ranking: %(count)s."),
    }
    if found := [text % {"count": f"{coverage[name]:,}"} for name, text in sentences.items() if coverage[name]]:
        link = b.Reference(_("Go to the candidates"), reverse("csp-candidates", args=[run.plan_id]))
        yield b.Text(key=f"{run.kind}-missing", text=" ".join(found), tone="warning", reference=link)


def bases_table(run: Run) -> Iterator[b.Block]:
    if bases := run.settings["bases"]:
        labels = base_labels()
        columns = [b.Column("name", labels.pop("name")), b.Column("systems", labels.pop("systems"), "number")]
        columns += [b.Column(name, label, "number", decimals=2) for name, label in labels.items()]
        rows = [[each[column.key] for column in columns] for each in bases]
        yield b.Table(key=f"{run.kind}-bases", title=_("Bases"), columns=columns, rows=rows)


def base_labels() -> dict[str, str]:
    return {
        "name": _("Name of the base"),
        "systems": _("Systems at the base"),
        "shipping_days": _("Order and ship time (days)"),
        "repair_percent": _("Repaired at the base, per cent"),
        "repair_days": _("Base repair time (days)"),
    }
