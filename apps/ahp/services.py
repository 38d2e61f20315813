"""Writes to a survey and its experts."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.projects import access
from apps.projects.ledger import Writer, writing
from apps.projects.models import Project
from apps.web.errors import Conflict

from .methods.judgements import MOST_CRITERIA, on_scale, pairs
from .models import Channel, Expert, Survey
from .results import results_of

MOST_EXPERTS = 500
LONGEST_NAME = 100


def find_survey(user: User, pk: UUID) -> Survey:
    return access.find(Survey.objects.select_related("project"), user, pk)


def find_expert(user: User, pk: UUID) -> Expert:
    return access.find(Expert.objects.select_related("survey__project"), user, pk, via="survey__project")


def key_of(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


@contextmanager
def changing(user: User, survey: Survey, action: str) -> Iterator[tuple[Writer, Survey]]:
    """A change to an open survey, which is read again under the lock."""
    with writing(survey.project_id, user, action) as writer:
        survey = writer.fresh(survey)
        if survey.closed_at:
            raise Conflict(_("This survey is closed, and its answers and weights are frozen."))
        yield writer, survey
        if writer.operations():
            writer.detail.setdefault("name", survey.name)


def create_survey(user: User, project: Project, **values: Any) -> Survey:
    with writing(project.pk, user, "survey.create") as writer:
        return _checked(writer.create(Survey(project=project, **values)))


def update_survey(user: User, survey: Survey, **values: Any) -> Survey:
    with changing(user, survey, "survey.update") as (writer, survey):
        if values.get("criteria", survey.criteria) != survey.criteria and survey.experts.exists():
            raise ValidationError({"criteria": _("The criteria cannot change once the survey has experts.")})
        return _checked(writer.update(survey, **values))


def _checked(survey: Survey) -> Survey:
    survey.clean_fields(exclude=["project"])
    if survey.criteria:
        if not 2 <= len(survey.criteria) <= MOST_CRITERIA:
            raise ValidationError({"criteria": _("Give 2 to 10 criteria, or none for S, O and D.")})
        _check_names("criteria", survey.criteria, [])
    return survey


def _check_names(field: str, names: Sequence[str], others: Sequence[str]) -> None:
    taken = set(map(key_of, others))
    for name in names:
        if not 0 < len(name.strip()) <= LONGEST_NAME:
            raise ValidationError({field: _("A name has 1 to 100 characters: “%(name)s”.") % {"name": name[:40]}})
        if key_of(name) in taken:
            raise ValidationError({field: _("“%(name)s” is in this survey already.") % {"name": name}})
        taken.add(key_of(name))


def close_survey(user: User, survey: Survey) -> Survey:
    with changing(user, survey, "survey.close") as (writer, survey):
        results = results_of(survey)
        if results["weights"] is None:
            raise Conflict(_("No answer counts yet, so there are no weights to freeze."))
        return writer.update(survey, closed_at=timezone.now(), frozen=results)


def delete_survey(user: User, survey: Survey) -> None:
    with changing(user, survey, "survey.delete") as (writer, survey):
        for record in (*survey.experts.all(), survey):
            writer.delete(record)


def new_experts(writer: Writer, survey: Survey, names: Sequence[str]) -> list[Expert]:
    others = list(survey.experts.values_list("name", flat=True))
    if len(others) + len(names) > MOST_EXPERTS:
        raise ValidationError({"names": too_many()})
    _check_names("names", names, others)
    return [writer.create(Expert(survey=survey, name=name)) for name in names]


def too_many() -> str:
    return _("A survey has at most %(most)d experts.") % {"most": MOST_EXPERTS}


def update_expert(user: User, expert: Expert, **values: Any) -> Expert:
    """Takes `name`, `exclusion`, and `judgements` typed from paper, or None to withdraw the answer."""
    with changing(user, expert.survey, "survey.expert") as (writer, survey):
        expert = writer.fresh(expert)
        if "name" in values:
            _check_names("name", [values["name"]], [each.name for each in survey.experts.exclude(pk=expert.pk)])
        if values.get("judgements") is not None:
            record(writer, expert, checked_judgements(survey, values.pop("judgements")), Channel.TYPED)
        elif "judgements" in values:
            values |= {"channel": "", "answered_at": None}
        writer.update(expert, **values)
        if writer.operations():
            writer.detail = {"name": f"{survey.name}: {expert.name}"}
        return expert


def remove_expert(user: User, expert: Expert) -> None:
    with changing(user, expert.survey, "survey.remove") as (writer, _survey):
        writer.delete(writer.fresh(expert))


def enter_answers(
    user: User, survey: Survey, answers: Mapping[str, Sequence[float]], source: dict[str, Any] | None = None
) -> None:
    """Paper answers by the expert's name. A new name adds an expert. `source` describes the file, if any."""
    with changing(user, survey, "survey.import" if source else "survey.enter") as (writer, survey):
        experts = {key_of(each.name): each for each in survey.experts.all()}
        added = new_experts(writer, survey, [name for name in answers if key_of(name) not in experts])
        experts |= {key_of(each.name): each for each in added}
        for name, judgements in answers.items():
            channel = Channel.FILE if source else Channel.TYPED
            record(writer, experts[key_of(name)], checked_judgements(survey, judgements), channel)
        if source and writer.operations():
            writer.detail = dict(source)


def record(writer: Writer, expert: Expert, judgements: list[float], channel: Channel) -> None:
    if judgements != expert.judgements:
        writer.update(expert, judgements=judgements, channel=channel.value, answered_at=timezone.now())


def checked_judgements(survey: Survey, judgements: Sequence[float]) -> list[float]:
    if len(judgements) != (count := len(pairs(len(survey.names)))):
        raise ValidationError({"judgements": _("Answer all %(count)d comparisons.") % {"count": count}})
    steps = [on_scale(each) for each in judgements]
    if None in steps:
        raise ValidationError({"judgements": off_scale(f"{judgements[steps.index(None)]:g}")})
    return [each for each in steps if each]


def off_scale(text: str) -> str:
    return _("“%(text)s” is not on the scale. Use 1 to 9, or 1/2 to 1/9 where the second matters more.") % {
        "text": text
    }
