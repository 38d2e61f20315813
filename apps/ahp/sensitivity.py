"""The job that resamples a worksheet's experts, and whether its stored result still holds."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.failures.models import Row, Worksheet
from apps.failures.rows import shown_severity
from apps.failures.services.worksheets import find_worksheet
from apps.jobs.models import Job
from apps.jobs.running import Progress
from apps.jobs.services import start
from apps.projects import access
from apps.projects.ledger import writing
from apps.projects.models import Role
from apps.projects.records import plain
from apps.web.errors import Conflict

from .methods.weighted import Triple, turns
from .models import Sensitivity, Weighting
from .results import counted, results_of
from .weighting import ranked_rows, rating_of, require_open, weighting_of

JOB = "weighting.sensitivity"
DEFAULTS = {"draws": 2000, "seed": 1, "top": 10}
MOST_DRAWS = 10_000


def start_sensitivity(user: User, worksheet: Worksheet, *, draws: int, seed: int, top: int) -> Job:
    access.require(user, worksheet.project_id, Role.EDITOR)
    if worksheet.project.archived:
        raise Conflict(_("This project is archived. An owner can reopen it in the settings."))
    _inputs(worksheet)
    parameters = {"worksheet": str(worksheet.pk), "draws": draws, "seed": seed, "top": top}
    return start(user, worksheet.project, JOB, parameters, role=Role.EDITOR)


def _inputs(worksheet: Worksheet) -> tuple[Weighting, list[list[float]]]:
    if (weighting := weighting_of(worksheet)) is None:
        raise Conflict(_("Apply a survey's weights to this worksheet first."))
    judges = [each["judgements"] for each in counted(results_of(weighting.survey)["answers"])]
    if len(judges) < 2:
        raise Conflict(_("Resampling needs at least two experts whose answers count."))
    return weighting, judges


def run(job: Job, progress: Progress) -> dict[str, Any]:
    worksheet = find_worksheet(job.user, job.parameters["worksheet"])
    analyse(job.user, worksheet, **{name: job.parameters[name] for name in DEFAULTS}, progress=progress)
    return {"worksheet": str(worksheet.pk)}


def analyse(
    user: User, worksheet: Worksheet, *, draws: int, seed: int, top: int, progress: Progress = lambda share: None
) -> None:
    """Takes the project's lock last. An edit that lands meanwhile leaves the result out of date, which it then says."""
    from .methods.resampling import draw_weights, spreads  # numpy is slow to import

    weighting, judges = _inputs(worksheet)
    rows = Row.objects.filter(worksheet=worksheet).values_list(
        shown_severity(), "cause__occurrence", "cause__detection"
    )
    counts: Counter[Triple] = Counter(sorted(each for each in rows if all(each)))
    if not counts:
        raise Conflict(_("No row has S, O and D yet, so there is nothing to rank."))
    survey = weighting.survey
    drawn = draw_weights(judges, survey.method, survey.aggregation, rounded=weighting.rounded, draws=draws, seed=seed)
    found = spreads(drawn, counts, top, lambda share: progress(0.1 + 0.8 * share))
    ratings = [{"rating": rating, "rows": counts[rating], "spread": asdict(each)} for rating, each in found.items()]
    turning = plain([asdict(each) for each in turns(weighting.weights, list(counts))])
    with writing(worksheet.project_id, user, JOB) as writer:
        require_open(writer, worksheet)
        _inputs(worksheet)
        stored = Sensitivity.objects.filter(worksheet=worksheet).first() or writer.create(
            Sensitivity(worksheet=worksheet)
        )
        writer.update(stored, survey_id=survey.pk, rounded=weighting.rounded, draws=draws, seed=seed, top=top)
        writer.update(stored, ran_at=timezone.now(), ratings=ratings, turns=turning)
        writer.detail = {"name": worksheet.name}


@dataclass(frozen=True)
class Ranking:
    """A worksheet under its weights."""

    worksheet: Worksheet
    weighting: Weighting
    #: Each has the `spread` of its rating, if the analysis met it.
    rows: list[dict[str, Any]]
    sensitivity: Sensitivity | None
    #: Why the analysis is out of date.
    outdated: list[str]


def read_ranking(worksheet: Worksheet) -> Ranking | None:
    """Call it under `ledger.consistent_read`."""
    if (weighting := weighting_of(worksheet)) is None:
        return None
    rows = ranked_rows(worksheet, weighting.weights)
    stored = Sensitivity.objects.select_related("survey").filter(worksheet=worksheet).first()
    found = {tuple(each["rating"]): each["spread"] for each in stored.ratings} if stored else {}
    for row in rows:
        row["spread"] = found.get(rating_of(row))
    now = Counter(rating_of(row) for row in rows if row["rpn"])
    return Ranking(worksheet, weighting, rows, stored, why_outdated(stored, weighting, now) if stored else [])


def why_outdated(stored: Sensitivity, weighting: Weighting, now: Counter[Any]) -> list[str]:
    """`now` counts the worksheet's fully rated rows by their S, O and D."""
    reasons = []
    if stored.survey_id != weighting.survey_id:
        reasons.append(_("It used the weights of another survey, “%(name)s”.") % {"name": stored.survey.name})
    if stored.rounded != weighting.rounded:
        reasons.append(_("The rounding of the weights has changed."))
    then = Counter({tuple(each["rating"]): each["rows"] for each in stored.ratings})
    if changed := max((now - then).total(), (then - now).total()):
        reasons.append(_("Rows that were rated anew, added or deleted since: at least %(count)d.") % {"count": changed})
    return reasons
