"""What a survey's answers come to. An open survey's results are derived when read; a closed one's are frozen."""

from collections.abc import Sequence
from typing import TypedDict

from django.utils.translation import gettext as _

from .methods.judgements import ODD_SCALE, clash, nearest, pairs, ratios
from .models import Aggregation, Method, Survey


class Answer(TypedDict):
    id: str
    name: str
    judgements: list[float]
    weights: list[float]
    cr: float
    #: "", "inconsistent" or "facilitator".
    excluded: str
    reason: str


class Variant(TypedDict):
    method: str
    aggregation: str
    weights: list[float]


class Results(TypedDict):
    method: str
    aggregation: str
    cr_limit: float
    #: None until an answer counts.
    weights: list[float] | None
    consensus: float | None
    answers: list[Answer]
    #: The same experts by every method.
    variants: list[Variant]


class Consistency(TypedDict):
    cr: float
    consistent: bool
    explanation: list[str]
    #: Indexes of the judgements that the explanation names.
    conflicting: list[int]


def results_of(survey: Survey) -> Results:
    if survey.frozen:
        return survey.frozen
    from .methods.priorities import consensus, group_weights, priorities  # numpy is slow to import

    experts = [each for each in survey.experts.all() if each.judgements]
    judges: list[list[float]] = [each.judgements or [] for each in experts]
    answers = [
        Answer(
            id=str(expert.pk),
            name=expert.name,
            judgements=judgements,
            weights=own.weights,
            cr=own.cr,
            excluded="facilitator" if expert.exclusion else "inconsistent" if own.cr >= survey.cr_limit else "",
            reason=expert.exclusion,
        )
        for expert, judgements, own in zip(experts, judges, priorities(judges, survey.method), strict=True)
    ]
    panel = [each["judgements"] for each in counted(answers)]
    ways = {
        (method, aggregation): group_weights(panel, method, aggregation)
        for aggregation in Aggregation.values
        for method in Method.values
        if panel
    }
    return Results(
        method=survey.method,
        aggregation=survey.aggregation,
        cr_limit=survey.cr_limit,
        weights=ways.get((survey.method, survey.aggregation)),
        consensus=consensus([each["weights"] for each in counted(answers)]),
        answers=answers,
        variants=[Variant(method=way[0], aggregation=way[1], weights=weights) for way, weights in ways.items()],
    )


def counted(answers: Sequence[Answer]) -> list[Answer]:
    return [each for each in answers if not each["excluded"]]


def why_excluded(answer: Answer, limit: float) -> str:
    if answer["excluded"] == "inconsistent":
        return _("CR %(cr).3f is not under the limit of %(limit)s.") % {"cr": answer["cr"], "limit": limit}
    return answer["reason"]


def consistency(survey: Survey, judgements: Sequence[float]) -> Consistency:
    """One expert's CR and, where it is too high, which answers conflict."""
    from .methods.priorities import priorities

    [own] = priorities([judgements], survey.method)
    if own.cr < survey.cr_limit:
        return Consistency(cr=own.cr, consistent=True, explanation=[], conflicting=[])
    names, given, found = survey.names, ratios(judgements), clash(judgements, own.weights)

    def said(first: int, second: int, ratio: float | None = None) -> str:
        ratio = ratio or given[first, second]
        more, less = (first, second) if ratio >= 1 else (second, first)
        values = {"more": names[more], "less": names[less], "times": round(max(ratio, 1 / ratio))}
        return (_("%(more)s = %(less)s") if ratio == 1 else _("%(more)s > %(less)s (%(times)d times)")) % values

    x, y, z = found.chain
    values = {"one": said(x, y), "two": said(y, z), "implied": said(x, z, found.implied), "answered": said(x, z)}
    lines = [_("“%(one)s” and “%(two)s” together mean “%(implied)s”, but the answer given is “%(answered)s”.") % values]
    if found.answered < 1 < min(given[x, y], given[y, z]):
        lines.append(_("These three answers go round in a circle, so none of the three comes first."))
    elif found.implied > ODD_SCALE[0] == found.answered:
        lines.append(_("The scale ends at 9, so one of the first two answers may be too strong."))
    if found.suspect and found.proposed and (step := nearest(found.proposed, ODD_SCALE)) != given[found.suspect]:
        values = {"answered": said(*found.suspect), "proposed": said(*found.suspect, step)}
        lines.append(_("“%(answered)s” fits your other answers least. They point to “%(proposed)s”.") % values)
    else:
        lines.append(_("No one answer is to blame. Change the one that you are least sure of."))
    conflicting = [at for at, pair in enumerate(pairs(len(names))) if set(pair) <= set(found.chain)]
    return Consistency(cr=own.cr, consistent=False, explanation=lines, conflicting=conflicting)
