"""A survey's results as a report."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.reports.blocks import (
    Axis,
    Block,
    Category,
    Chart,
    Column,
    Derivation,
    Fact,
    Figure,
    Figures,
    Heading,
    Report,
    Series,
    Table,
    Text,
    Value,
)

from ..exporting import pair_labels
from ..methods.judgements import written
from ..methods.weighted import TIE
from ..models import Aggregation, Method, Survey
from ..results import Results, consistency, counted, results_of, why_excluded
from .ternary import favourite, ternary

SOURCE = "Lee 2022"
#: Inputs listed under a figure.
_MOST_INPUTS = 30


def survey_report(survey: Survey) -> Report:
    closed = timezone.localdate(survey.closed_at) if survey.closed_at else _("Still open: the figures may change")
    return Report(
        title=survey.name,
        subtitle=_("AHP survey"),
        title_block=[Fact(_("Project"), survey.project.name), Fact(_("Frozen on"), closed), *method_facts(survey)],
        marking=survey.project.marking,
        blocks=list(survey_blocks(survey)),
    )


def method_facts(survey: Survey) -> list[Fact]:
    return [
        Fact(_("Weighting method"), str(Method(survey.method).label)),
        Fact(_("Group weights"), str(Aggregation(survey.aggregation).label)),
        Fact(_("CR limit"), survey.cr_limit),
    ]


def survey_blocks(survey: Survey) -> Iterator[Block]:
    results, names = results_of(survey), survey.names
    if weights := results["weights"]:
        yield Figures(key="group", figures=list(_figures(names, results, weights)))
        yield from _camps(names, results)
        yield ternary(names, results) if len(names) == 3 else _bars(names, weights)
        yield _variants(names, results)
    else:
        yield Text(key="group", text=_("No answer counts yet."), tone="warning")
    if results["answers"]:
        yield Heading(key="experts-section", title=_("Experts"))
        yield _experts(survey, results)
        yield _answers(survey, results)


def _figures(names: Sequence[str], results: Results, weights: Sequence[float]) -> Iterator[Figure]:
    panel = counted(results["answers"])
    formula = f"{Aggregation(results['aggregation']).label} · {Method(results['method']).label}"
    papers = (results["method"], results["aggregation"]) == (Method.COLUMN_MEAN, Aggregation.MEAN_OF_WEIGHTS)
    for at, (name, weight) in enumerate(zip(names, weights, strict=True)):
        inputs = [Fact(each["name"], round(each["weights"][at], 4)) for each in panel[:_MOST_INPUTS]]
        yield Figure(f"weight_{at + 1}", name, weight, Derivation(formula, inputs, SOURCE * papers), decimals=2)
    agreed = results["consensus"]
    yield Figure(
        "consensus",
        _("Consensus"),
        None if agreed is None else 100 * agreed,
        Derivation(
            "S* = (exp(−Hβ) − c) / (1 − c); Hβ = H(mean w) − mean H(w); c = exp H((9, 1, …, 1) / (n + 8)) / n",
            source="Goepel",
        ),
        unit="%",
        note=_("100 % where all give the same weights"),
    )
    inputs = [Fact(_("Answers"), len(results["answers"])), Fact(_("CR limit"), results["cr_limit"])]
    rule = Derivation(_("An answer counts if its CR is under the limit, unless the facilitator excludes it."), inputs)
    note = _("%(count)d excluded") % {"count": len(results["answers"]) - len(panel)}
    yield Figure("counted", _("Answers that count"), len(panel), rule, note=note)


def _camps(names: Sequence[str], results: Results) -> Iterator[Text]:
    camps = defaultdict(list)
    for each in counted(results["answers"]):
        second, first = sorted(each["weights"])[-2:]
        if first - second > TIE:
            camps[favourite(each)].append(each["name"])
    if len(camps) > 1:
        listed = "; ".join(
            _("%(name)s first") % {"name": names[at]} + f": {', '.join(members[:12])}" + ", …" * (len(members) > 12)
            for at, members in sorted(camps.items(), key=lambda camp: -len(camp[1]))
        )
        text = _("The experts differ on what matters most. %(camps)s.") % {"camps": listed}
        yield Text(key="camps", text=text, tone="warning")


def _bars(names: Sequence[str], weights: Sequence[float]) -> Chart:
    return Chart(
        key="weights",
        title=_("Group weights"),
        description=_("Group weights"),
        category_title=_("Criterion"),
        categories=[Category(name) for name in names],
        series=[Series(_("Weight"), weights, "accent", decimals=3)],
        axis=Axis(_("Weight")),
    )


def _weight_columns(names: Sequence[str]) -> list[Column]:
    return [Column(f"weight_{at}", name, "number", _("Weight"), 3) for at, name in enumerate(names, 1)]


def _variants(names: Sequence[str], results: Results) -> Table:
    def label(method: str, aggregation: str) -> str:
        used = (method, aggregation) == (results["method"], results["aggregation"])
        return f"{Aggregation(aggregation).label} · {Method(method).label}" + (" " + _("(in use)")) * used

    return Table(
        key="methods",
        title=_("Group weights by each method"),
        note=_("The same experts count in every line."),
        columns=[Column("method", _("Weighting method")), *_weight_columns(names)],
        rows=[[label(each["method"], each["aggregation"]), *each["weights"]] for each in results["variants"]],
        half=len(names) == 3,
    )


def _experts(survey: Survey, results: Results) -> Table:
    counts, excluded = _("Counts"), _("Excluded")
    rows: list[list[Value]] = []
    for each in results["answers"]:
        why = [why_excluded(each, results["cr_limit"])]
        if each["excluded"] == "inconsistent":
            why += consistency(survey, each["judgements"])["explanation"][:1]
        rows.append(
            [each["name"], *each["weights"], each["cr"], excluded if each["excluded"] else counts, " ".join(why)]
        )
    return Table(
        key="experts",
        title=_("Weights and consistency"),
        note="CR = (λmax − n) / (n − 1) / RI",
        columns=[
            Column("expert", _("Expert")),
            *_weight_columns(survey.names),
            Column("cr", "CR", "number", decimals=2),
            Column("state", _("Status"), tones={counts: "good", excluded: "bad"}),
            Column("reason", _("Excluded because")),
        ],
        rows=rows,
    )


def _answers(survey: Survey, results: Results) -> Table:
    note, answers = (
        _("5 means that the first matters five times as much, and 1/5 that the second does."),
        results["answers"],
    )
    labels = pair_labels(survey)
    if len(labels) <= 6:
        columns = [Column(f"pair_{at}", label) for at, label in enumerate(labels, 1)]
        rows = [[each["name"], *map(written, each["judgements"])] for each in answers]
    else:  # 45 columns fit no page
        columns = [Column("pair", _("Criteria pair")), Column("judgement", _("Answers"))]
        rows = [
            [each["name"], label, written(value)]
            for each in answers
            for label, value in zip(labels, each["judgements"], strict=True)
        ]
    return Table(
        key="answers", title=_("Answers"), note=note, columns=[Column("expert", _("Expert")), *columns], rows=rows
    )
