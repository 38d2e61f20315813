"""The top of the report: what needs action, and did the actions help?"""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.reports.blocks import Block, Derivation, Fact, Figure, Figures, Text
from apps.reports.wording import show

from ..methods.priority import TABLES
from ..methods.ratings import rpn_index
from .source import Line, Source

_PAPER = "Seo, Oh, Kim and Kim 2022"
_MOST_NAMED = 12


def blocks(source: Source) -> Iterator[Block]:
    if source.table is None:
        yield Text(key="ap_withheld", text=source.ap_withheld or "", tone="warning")
    elif source.rated or source.required:
        yield _need(source)
    if source.rated:
        yield _help(source)
    if source.unrated_count:
        yield _unrated(source)
    if source.rated:
        yield Figures(key="figures", figures=[*_need_figures(source), *_rpn_figures(source)])


def _naming(lines: Sequence[Line]) -> dict[str, str]:
    numbers = ", ".join(str(line.number) for line in lines[:_MOST_NAMED])
    if len(lines) > _MOST_NAMED:
        numbers = _("%(numbers)s and others") % {"numbers": numbers}
    return {"count": show(len(lines)), "numbers": numbers}


def _need(source: Source) -> Text:
    if not source.required:
        return Text(key="need", text=_("No rated row requires action."), tone="good")
    required = ngettext(
        "%(count)s row requires action: row %(numbers)s.",
        "%(count)s rows require action: rows %(numbers)s.",
        len(source.required),
    ) % _naming(source.required)
    if not source.lacking:
        covered = _("None lacks an action.")
        return Text(key="need", text=f"{required} {covered}", tone="good")
    lacking = ngettext(
        "Of these, %(count)s has no action yet: row %(numbers)s.",
        "Of these, %(count)s have no action yet: rows %(numbers)s.",
        len(source.lacking),
    ) % _naming(source.lacking)
    reference = source.page(_("Show in the worksheet"), "?filter=needs-action")
    return Text(key="need", text=f"{required} {lacking}", tone="bad", reference=reference)


def _help(source: Source) -> Text:
    before, after, achieved = source.totals.values()
    sums = {"before": show(before), "after": show(after), "achieved": show(achieved)}
    if not any(line.row["rerated"] for line in source.rated):
        text = _("No action has been rated yet, so the total RPN stays at %(before)s.")
        return Text(key="help", text=text % sums, tone="neutral")
    if after < before:
        planned = _("The planned actions lower the total RPN from %(before)s to %(after)s.")
    elif after > before:
        planned = _("The planned actions raise the total RPN from %(before)s to %(after)s.")
    else:
        planned = _("The planned actions leave the total RPN at %(before)s.")
    if achieved == before:
        done = _("Completed actions have not changed it.")
    else:
        done = _("Completed actions have brought it to %(achieved)s.")
    return Text(key="help", text=f"{planned % sums} {done % sums}", tone="accent" if after < before else "warning")


def _unrated(source: Source) -> Text:
    if source.rated:
        text = ngettext(
            "%(count)s row of %(rows)s lacks S, O or D. It has no RPN or AP, and is left out of the sums.",
            "%(count)s rows of %(rows)s lack S, O or D. They have no RPN or AP, and are left out of the sums.",
            source.unrated_count,
        ) % {"count": show(source.unrated_count), "rows": show(len(source.rows))}
    else:
        text = _("No row has all of S, O and D yet. Rate a row, and its RPN and the charts appear here.")
    reference = source.page(_("Open the worksheet"), "?filter=unrated")
    return Text(key="unrated_notice", text=text, tone="warning", reference=reference)


def _need_figures(source: Source) -> Iterator[Figure]:
    if source.table is None:
        return
    rows = [line.row for line in source.required]
    severe, high = sum(source.table.is_severe(row["severity"]) for row in rows), sum(row["ap"] == "H" for row in rows)
    required, lacking = len(rows), len(source.lacking)
    rule, inputs = _("Rows with AP H"), [Fact("AP H", high)]
    if severity := source.table.action_severity:
        rule = _("Rows with S ≥ %(severity)d or AP H") % {"severity": severity}
        inputs = [Fact(f"S ≥ {severity}", severe), *inputs, Fact(_("Both, counted once"), severe + high - required)]
    inputs.append(Fact(_("AP table"), source.table.name))
    origin = _PAPER if source.table.key in TABLES else _("The project's own AP table")
    yield Figure(
        "action_required",
        _("Rows that require action"),
        required,
        Derivation(rule, inputs, origin),
        note=_("Rows in all: %(rows)s") % {"rows": show(len(source.rows))},
    )
    inputs = [Fact(_("Rows that require action"), required), Fact(_("With an action"), required - lacking)]
    rule = _("An action counts if it has text and is not marked as not implemented.")
    yield Figure(
        "action_lacking",
        _("Lacking an action"),
        lacking,
        Derivation(_("Rows that require action − those with an action"), inputs, rule),
        note=_("Of those that require one"),
        tone="bad" if lacking else "good",
    )


def _rpn_figures(source: Source) -> Iterator[Figure]:
    before, after, achieved = source.totals.values()
    counts = [Fact(_("Rated rows"), len(source.rated)), Fact(_("Unrated rows"), source.unrated_count)]
    initial, planned = _("Total RPN before"), _("Total RPN after")
    yield Figure(
        "rpn_sum",
        initial,
        before,
        Derivation("Σ S × O × D", counts, _PAPER),
        note=_("Rated rows: %(rows)s") % {"rows": show(len(source.rated))},
    )
    again = Fact(_("Rows rated again"), sum(bool(line.row["rerated"]) for line in source.rated))
    formula = _("Σ S × O × D after action. A rating that is not given again keeps its initial value.")
    yield Figure("rpn_sum_after", planned, after, Derivation(formula, [counts[0], again], _PAPER), note=_("As planned"))
    formula = _("(1 − sum after / sum before) × 100")
    yield Figure(
        "rpn_index",
        _("RPN index, planned"),
        rpn_index(before, after),
        Derivation(formula, [Fact(initial, before), Fact(planned, after)], _PAPER),
        unit="%",
        decimals=3,
        note=f"{show(before)} → {show(after)}",
        tone="bad" if after > before else "accent",
    )
    inputs = [Fact(initial, before), Fact(_("Total RPN after completed actions"), achieved)]
    ours = _("Completed only; our own measure")
    yield Figure(
        "rpn_index_achieved",
        _("RPN index, achieved"),
        rpn_index(before, achieved),
        Derivation(
            formula,
            inputs,
            _("Counts completed actions only. This measure is Faultsheet's own, and is not in the paper."),
        ),
        unit="%",
        decimals=3,
        note=ours,
        tone="bad" if achieved > before else None,
    )
