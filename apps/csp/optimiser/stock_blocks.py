"""A run of the best stock as report blocks. They show the inputs that it had, whatever the plan has now."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from apps.reports import blocks as b

from ..models import Run
from . import wording
from .inputs import opened
from .shapes import RunLine, RunPart
from .wording import SOURCE, money, per_cent, percent_text, places, titled


def stock_blocks(run: Run, most_lines: int | None) -> list[b.Block]:
    inputs, lines = opened(run)
    pairs = list(zip(inputs.parts, lines, strict=True))
    return [
        _figures(run),
        *_proof(run),
        *wording.gaps(run),
        _curve(run),
        _comparison(run),
        _lines(run, pairs, most_lines),
        *_lacking(pairs, most_lines),
        *wording.bases_table(run),
    ]


def _figures(run: Run) -> b.Figures:
    results, systems = run.results, run.basis["systems"]
    best, ranked = results["optimum"], results["ranking"]

    def availability(key: str, label: str, outcome: dict[str, Any], note: str) -> b.Figure:
        inputs = [b.Fact("N", systems), b.Fact("Σ EBO", outcome["backorders"])]
        formula = _("A = Π (1 − EBO / (N Z))^Z over the items, for N systems with Z pieces each.")
        how = b.Derivation(formula, inputs, SOURCE)
        return b.Figure(key, label, per_cent(outcome["availability"]), how, "%", 2, note)

    difference = _("The difference of the two availabilities.")
    gain = round(per_cent(best["availability"]) - per_cent(ranked["availability"]), 2)
    proof = _("Proven to be the best") if results["proven"] else _("The best found in the time")
    counts = {"items": f"{best['items']:,}", "units": f"{best['units']:,}"}
    spent = [b.Fact(_("Required quantities only"), money(run, results["required"]["cost"]))]
    if run.settings["goal"] != "target":
        spent.append(b.Fact(_("Budget"), money(run, results["money"])))
    saving = ""
    if ranked["availability"] >= 1e-4 and results["matching_cost"] < float(ranked["cost"]) * (1 - 1e-9):
        saving = _("%(cost)s is enough to match the ranking") % {"cost": money(run, results["matching_cost"])}
    return b.Figures(
        key="stock-figures",
        figures=[
            availability("optimum", _("Availability of the optimum"), best, proof),
            b.Figure(
                *("cost", _("Cost of the optimum"), float(best["cost"])),
                derivation=b.Derivation(_("The sum of unit price × quantity."), spent),
                unit=run.basis["currency"],
                decimals=places(run) if "." in best["cost"] else 0,
                note=_("Items: %(items)s · units: %(units)s") % counts,
            ),
            availability("ranking", _("Availability by Cr ranking"), ranked, _("For the same money")),
            b.Figure(
                *("gain", _("Gain over the ranking"), gain),
                derivation=b.Derivation(f"{difference} {wording.ranking_rule(run)}"),
                unit=_("percentage points"),
                decimals=2,
                note=saving,
                tone="good" if gain > 0 else None,
            ),
        ],
    )


def _proof(run: Run) -> Iterator[b.Block]:
    results, bound = run.results, run.results["bound"]
    if not results["optimum"]["availability"]:
        text = _("With this money, some item's backorders fill every place for it, so no system is available.")
        yield b.Text(key="stock-grounded", text=text, tone="bad")
    if results["proven"]:
        return
    if run.settings["goal"] == "target":
        limit = _("No stock reaches the target for less than %(cost)s.") % {"cost": money(run, bound)}
    elif run.settings["objective"] == "availability":
        limit = _("No stock within the budget passes %(bound)s.") % {"bound": f"{bound * 100:.4f} %"}
    else:
        limit = _("No stock within the budget has fewer backorders than %(bound)s.") % {"bound": f"{bound:,.6g}"}
    stopped = _("The solver stopped at its limit, with a proven gap of %(gap)s.") % {
        "gap": f"{results['gap'] * 100:.2g} %"
    }
    yield b.Text(key="stock-gap", text=f"{stopped} {limit}", tone="warning")


def _curve(run: Run) -> b.Plot:
    results, currency = run.results, run.basis["currency"]
    top = max(results["curve"][-1]["cost"], float(results["money"]))
    units = ((1e9, _("billions")), (1e6, _("millions")), (1e3, _("thousands")))
    size, unit = next(((size, f", {name}") for size, name in units if top >= 2 * size), (1, ""))

    def point(each: dict[str, Any]) -> b.Point:
        detail = f"{money(run, each['cost'])} · {percent_text(each['availability'])}"
        return b.Point(float(each["cost"]) / size, each["availability"] * 100, detail=detail)

    rule = b.Rule("x", float(results["money"]) / size, _("Budget"))
    if run.settings["goal"] == "target":
        rule = b.Rule("y", run.settings["target_percent"])
    return b.Plot(
        key="stock-curve",
        title=_("Cost and availability"),
        description=_("The availability that each sum buys, by marginal analysis and by going down the Cr ranking."),
        x_axis=b.Scale(_("Cost") + f" ({currency}{unit})", 0),
        y_axis=b.Scale(f"{_('Availability')} (%)", 0, 100),
        traces=[
            b.Trace(_("Marginal analysis"), [point(each) for each in results["curve"]]),
            b.Trace(_("Cr ranking"), [point(each) for each in results["ranking_curve"]], "warning", dashed=True),
            b.Trace(_("Optimum"), [point(results["optimum"])], "good", "points"),
            b.Trace(_("Cr ranking, same money"), [point(results["ranking"])], "warning", "points"),
        ],
        rules=[rule],
        half=True,
    )


def _comparison(run: Run) -> b.Table:
    names = {
        "optimum": _("Optimum"),
        "ranking": _("Cr ranking, same money"),
        "listed": _("Whole stage 1 list"),
        "required": _("Required quantities only"),
    }
    columns = [
        b.Column("stock", _("Choice of stock")),
        b.Column("cost", titled(run, _("Cost")), "number", decimals=places(run)),
        b.Column("availability", "A (%)", "number", decimals=2),
        b.Column("backorders", "EBO", "number", decimals=3),
        b.Column("units", _("Units bought"), "number"),
    ]
    rows: list[list[b.Value]] = [
        [name, float(each["cost"]), per_cent(each["availability"]), each["backorders"], each["units"]]
        for key, name in names.items()
        if (each := run.results[key])
    ]
    meaning = _(
        "Both first pay for the planned, minimum and fixed quantities. A is the share of systems that are not waiting "
        "for a spare, and EBO the expected backorders. Neither knows how severe a failure is, which Cr does."
    )
    note = f"{wording.ranking_rule(run)} {meaning}"
    return b.Table(
        key="stock-compared", title=_("What the money buys"), note=note, columns=columns, rows=rows, half=True
    )


def line_columns(run: Run) -> list[b.Column]:
    sites = [_("Depot"), *(each["name"] for each in run.settings["bases"])] if run.settings["bases"] else []
    return [
        b.Column("name", _("Item")),
        b.Column("part_number", _("Part number")),
        b.Column("unit_price", titled(run, _("Unit price")), "number", decimals=places(run)),
        b.Column("pipeline", _("Pipeline"), "number", decimals=2),
        b.Column("criticality", "Cr", "number", decimals=2),
        b.Column("required", _("Required units"), "number"),
        b.Column("quantity", _("Quantity"), "number"),
        b.Column("cost", titled(run, _("Cost")), "number", decimals=places(run)),
        b.Column("backorders", "EBO", "number", decimals=4),
        b.Column("ranking_quantity", _("By Cr ranking"), "number"),
        *(b.Column(f"site{at}", name, "number", _("Stock points")) for at, name in enumerate(sites)),
    ]


def line_values(run: Run, part: RunPart, line: RunLine) -> list[b.Value]:
    price, cost = (None if each is None else float(each) for each in (part.unit_price, line.cost))
    bases = len(run.settings["bases"])
    unplaced: list[b.Value] = [None] * bases
    return [
        *(part.name, part.part_number, price, part.pipeline, part.criticality, part.required(run.settings["insure"])),
        *(line.quantity, cost, line.backorders, line.ranking_quantity),
        *([line.depot, *(line.bases or unplaced)] if bases else []),
    ]


def _lines(run: Run, pairs: list[tuple[RunPart, RunLine]], most: int | None) -> b.Table:
    ordered = sorted(
        (pair for pair in pairs if pair[1].cost is not None),
        key=lambda pair: (-Decimal(pair[1].cost or 0), -(pair[1].backorders or 0)),
    )
    columns, best = line_columns(run), run.results["optimum"]
    sums = {
        "name": _("Total"),
        "quantity": best["units"],
        "cost": float(best["cost"]),
        "backorders": best["backorders"],
    }
    sums["ranking_quantity"] = run.results["ranking"]["units"]
    return b.Table(
        key="stock-lines",
        title=_("The optimum, item by item"),
        columns=columns,
        rows=[line_values(run, *pair) for pair in ordered[:most]],
        totals=[sums.get(each.key, "") for each in columns],
        omitted=len(ordered) - len(ordered[:most]),
        selection=_("The costliest lines. The run's own Excel and CSV files have them all."),
    )


def lacks(part: RunPart) -> str:
    missing = ((_("Unit price"), part.unit_price), (_("Failure rate"), part.failure_rate))
    return ", ".join(label for label, value in missing if value is None)


def _lacking(pairs: list[tuple[RunPart, RunLine]], most: int | None) -> Iterator[b.Block]:
    if rows := [[part.name, part.part_number, lacks(part), line.quantity] for part, line in pairs if not part.complete]:
        columns = [b.Column("name", _("Item")), b.Column("part_number", _("Part number"))]
        columns += [b.Column("lacks", _("Missing figure")), b.Column("required", _("Required units"), "number")]
        shown: Any = rows[:most]
        title = _("Not optimised")
        yield b.Table(key="stock-lacking", title=title, columns=columns, rows=shown, omitted=len(rows) - len(shown))
